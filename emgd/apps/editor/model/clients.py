"""The clients on this computer, and what is kept about each."""

from pathlib import Path

from emgd.apps.editor.model.document import Document
from emgd.apps.editor.model.wording import part_title
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.registry import Registry
from emgd.profile import persons, store
from emgd.system.files import write_atomically
from emgd.system.person import Person
from emgd.system.text import read_text

SHEETS = (".pdf", ".html")


def everyone(*also: Path) -> dict[Person, list[Path]]:
    """By name, with their profiles. The owner is last, and left out if nothing is theirs.

    `also` are profiles that may lie outside the usual folder. One whose person cannot be read is listed as the
    owner's, so that it can be opened and mended.
    """
    found = persons.everyone()
    listed = {path for paths in found.values() for path in paths}
    for path in dict.fromkeys([*store.profiles().values(), *filter(Path.is_file, also)]):
        if path not in listed:
            try:
                found.setdefault(persons.named_in(read_text(path), path), []).append(path)
            except EmgdError:
                found[Person()].append(path)
    if not (found[Person()] or persons.files_of(Person())):
        del found[Person()]
    return dict(sorted(found.items(), key=lambda item: (not item[0].name, item[0].name.casefold())))


def title(person: Person) -> str:
    return person.name or _("This computer's owner")


def file_name(name: str) -> str:
    """As much of a client's name as every system allows in a file's."""
    return "".join(letter for letter in name if letter.isalnum() or letter in " -'")[:30].strip()


def outline(path: Path, registry: Registry) -> str:
    """A profile in one line: its muscles, and what they work."""
    try:
        document = Document.open(path, registry)
    except EmgdError as error:
        return error.cause
    if document.parsed.problem:
        return _("It needs mending: open it to see why")
    sources = [
        part_title(document, kind, name)
        for kind in ("sites", "interpreters")
        for name in document.table(kind)
    ]
    outputs = [part_title(document, "outputs", name) for name in document.table("outputs")]
    return f"{', '.join(sources)}  →  {', '.join(outputs)}"


def add(name: str) -> Person:
    if not (person := Person(persons.valid_name(name))).name:
        raise EmgdError(_("Type a name, or initials."))
    if person in persons.everyone():
        raise EmgdError(_("There is a client '{name}' already. Add an initial or a number.", name=name))
    persons.enrol(person)
    return person


def notes(person: Person) -> str:
    return read_text(file) if (file := _notes_file(person)).exists() else ""


def keep_notes(person: Person, text: str) -> None:
    write_atomically(_notes_file(person), text)


def sheets(person: Person) -> list[Path]:
    """The newest first."""
    files = [file for file in person.folder("sheets").glob("*") if file.suffix.lower() in SHEETS]
    return sorted(files, key=lambda file: file.lstat().st_mtime, reverse=True)


def _notes_file(person: Person) -> Path:
    return person.folder("notes") / "notes.txt"
