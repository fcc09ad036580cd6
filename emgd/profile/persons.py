"""The persons on this computer: their profiles, and all that is stored about them."""

import shutil
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from emgd.errors import EmgdError, InvalidValue
from emgd.i18n import translate as _
from emgd.profile import store
from emgd.profile.tables import read_tables
from emgd.system.files import write_atomically
from emgd.system.person import LONGEST_NAME, Person, folders_of, root_of, stored_persons
from emgd.system.text import read_text

# Built from packages, and so nobody's own.
_CACHE = "prediction/models/"
_PASSING = (".lock", "-journal")


def valid_name(name: object) -> str:
    if not (isinstance(name, str) and len(name) <= LONGEST_NAME and " ".join(name.split()).isprintable()):
        remedy = _("use a text of up to {most} characters", most=LONGEST_NAME)
        raise InvalidValue(_("{name!r:.70} cannot name a person", name=name), remedy=remedy)
    return " ".join(name.split())


PersonName = Annotated[str, Field(strict=True), AfterValidator(valid_name)]


def person_of(profile: str | None = None) -> Person:
    """The person of the profile with this name or path, or else of the last one run, or else the owner."""
    path = store.find(profile, or_template=True) if profile else store.current()
    return named_in(read_text(path), path) if path else Person()


def named_in(text: str, path: Path) -> Person:
    """A profile that never says "person" is the owner's, even if it is broken."""
    try:
        if "person" not in text:
            return Person()
        return Person(valid_name(read_tables(text, path).get("person", "")))
    except InvalidValue as error:
        raise error.at(path) from None


def everyone() -> dict[Person, list[Path]]:
    """With their profiles, the owner first. A profile whose person cannot be read is nobody's."""
    found: dict[Person, list[Path]] = {Person(): []}
    for path in store.profiles().values():
        with suppress(EmgdError):
            found.setdefault(named_in(read_text(path), path), []).append(path)
    for person in stored_persons():
        found.setdefault(_as_enrolled(person), [])
    return found


def enrol(person: Person) -> None:
    """Keep their name as it is written, so that they are listed before they have a profile."""
    write_atomically(person.folder("notes") / "name.txt", person.name)


def _as_enrolled(person: Person) -> Person:
    with suppress(EmgdError):
        if (written := Person(read_text(person.folder("notes") / "name.txt").strip())) == person:
            return written
    return person


def unused(name: str) -> Person:
    """A new person of this name, with a number after it if a namesake is here."""
    taken = everyone()
    names = (
        name[:LONGEST_NAME] if number == 1 else f"{name[: LONGEST_NAME - 5]} {number}" for number in count(1)
    )
    return next(person for person in map(Person, names) if person not in taken)


def files_of(person: Person) -> dict[str, Path]:
    """By their places, such as "prediction/learned.sqlite"."""
    files = {
        f"{kind}/{file.relative_to(folder).as_posix()}": file
        for kind, folder in folders_of(person).items()
        for file in sorted(folder.rglob("*"))
        if file.is_symlink() or not file.is_dir()
    }
    return {place: file for place, file in files.items() if not place.startswith(_CACHE)}


def is_worth_sending(place: str) -> bool:
    return not (place.startswith(_CACHE) or place.endswith(_PASSING) or "/." in f"/{place}")


def snapshot(file: Path) -> bytes:
    """A database is read in one transaction, since a running keyboard may be adding to it."""
    content = file.read_bytes()
    if content.startswith(b"SQLite format 3\0"):
        with suppress(sqlite3.Error), closing(sqlite3.connect(file, timeout=20)) as database:
            return database.serialize()
    return content


@contextmanager
def adding(person: Person, files: Mapping[str, bytes]) -> Iterator[None]:
    """They are taken back if the block fails. None of the person's own is replaced, or mixed with them."""
    from emgd.boards.permission import hold  # only here, since the smallest command asks whose a profile is

    kinds = {place.partition("/")[0] for place in files}
    if kinds & {place.partition("/")[0] for place in files_of(person)}:
        cause = _("'{name}' has private files here already, and none is ever replaced", name=person.name)
        raise EmgdError(cause, remedy=_("import this as a new person, or export it without the person"))
    written = []
    try:
        for place, content in files.items():
            kind, __, rest = place.partition("/")
            write_atomically(file := person.folder(kind) / rest, content)
            written.append(file)
            written += hold(file)
        yield
    except BaseException:
        for file in written:
            file.unlink()
        if not files_of(person):
            shutil.rmtree(root_of(person), ignore_errors=True)
        raise


def erase_files(person: Person) -> None:
    for file in files_of(person).values():
        file.unlink()
    if root_of(person).exists():
        shutil.rmtree(root_of(person))
