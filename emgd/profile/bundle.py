"""A profile with all that belongs to it: copying and renaming them together."""

import re
import shutil
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from tomlkit.exceptions import TOMLKitError

from emgd.boards.permission import hold, is_held
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile import persons, store
from emgd.profile.edit import with_strings, with_values
from emgd.profile.live import LiveFile
from emgd.profile.tables import read_tables
from emgd.system.files import write_atomically
from emgd.system.person import Person
from emgd.system.text import read_text

MAX_FILES = 500
MAX_BYTES = 100_000_000
MAX_DEPTH = 6
MAX_PRIVATE_FILES = 10_000
MAX_PRIVATE_BYTES = 1_000_000_000


@dataclass(frozen=True)
class Bundle:
    name: str
    text: str
    files: dict[str, bytes]
    """What goes in the folder `NAME.models`, by its path there."""
    private: dict[str, bytes] = field(default_factory=dict)
    """The person's files, if they were asked for."""
    foreign: bool = False
    """It came from elsewhere, so its layouts' keys wait until someone allows them."""
    others: tuple["Bundle", ...] = ()
    """The same person's other profiles."""


def models_folder(path: Path) -> Path:
    return path.with_name(f"{path.stem}.models")


def free_name(wanted: str, *reserved: str) -> str:
    """A name that no profile has."""
    taken = {name.casefold() for name in (*store.profiles(), *reserved)}
    names = (wanted if number == 1 else f"{wanted} {number}" for number in range(1, len(taken) + 2))
    return next(name for name in names if name.casefold() not in taken)


def is_plain(relative: str) -> bool:
    """Whether a path with forward slashes stays below its folder, and is not hidden, on every system."""
    parts = relative.split("/")
    return len(parts) <= MAX_DEPTH and all(
        len(part.encode(errors="replace")) <= 255
        and store.PLAIN_NAME.fullmatch(part)
        and not store.DEVICE_NAME.match(part)
        for part in parts
    )


def gather(path: Path) -> Bundle:
    """The profile and its models. A layout that it names joins them, and is named in its new place."""
    folder, sources = models_folder(path), {}
    for file in sorted(folder.rglob("*")):
        relative = file.relative_to(folder)
        if any(part.startswith(".") for part in relative.parts):
            continue
        _require_ordinary(file, relative.as_posix())
        if file.is_file():
            sources[relative.as_posix()] = file

    def adopt(value: str) -> str:
        if value.startswith(f"{folder.name}/") or not (file := _companion(path.parent, value)):
            return value
        name = file.name
        while sources.get(name, file) != file:
            name = f"_{name}"
        sources[name] = file
        return f"{folder.name}/{name}"

    text = _with_strings(read_text(path), adopt)
    _require_within(sources, MAX_FILES, MAX_BYTES, folder)
    files = {name: file.read_bytes() for name, file in sources.items()}
    return Bundle(path.stem, text, files, foreign=any(map(is_held, sources.values())))


def with_person(bundle: Bundle, path: Path) -> Bundle:
    """With all that is private to the profile's person."""
    files = persons.files_of(persons.named_in(bundle.text, path))
    files = {place: file for place, file in files.items() if persons.is_worth_sending(place)}
    for place, file in files.items():
        _require_ordinary(file, place)
    _require_within(files, MAX_PRIVATE_FILES, MAX_PRIVATE_BYTES, path)
    return replace(bundle, private={place: persons.snapshot(file) for place, file in files.items()})


def for_person(bundle: Bundle, person: Person | None = None) -> Bundle:
    """One that came from elsewhere. Unless its `person` is given, it joins nobody who is here already."""
    named = persons.named_in(bundle.text, Path(bundle.name))
    if person is None:
        person = persons.unused(named.name or bundle.name) if named.name or bundle.private else named
    # Whomever the others name, they come with this person.
    bundle = replace(bundle, others=tuple(for_person(other, person) for other in bundle.others))
    if person.name == named.name:
        return bundle
    return replace(bundle, text=with_values(bundle.text, (), {"person": person.name or None}))


def install(bundle: Bundle, name: str) -> Path:
    """As a new profile of the user's, wholly or not at all. Its others keep their names, if those are free."""
    made: list[Path] = []
    _require_free(store.path_for(name))
    try:
        for other in bundle.others:
            made.append(_install(other, free_name(other.name, name)))
        return _install(bundle, name)
    except BaseException:
        for path in made:
            remove(path)
        raise


def _install(bundle: Bundle, name: str) -> Path:
    path = store.path_for(name)
    _require_free(path)
    try:
        for relative, content in bundle.files.items():
            write_atomically(models_folder(path) / relative, content)
            if bundle.foreign:
                hold(models_folder(path) / relative)
        # Last, since a daemon that waits for set-up takes a profile as soon as it appears.
        with (
            persons.adding(persons.named_in(bundle.text, path), bundle.private)
            if bundle.private
            else nullcontext()
        ):
            write_atomically(path, _renamed(bundle.text, bundle.name, name))
    except BaseException:
        remove(path)
        raise
    return path


def rename(path: Path, name: str, switch: Callable[[Path], None]) -> Path:
    """Both profiles exist while `switch` is given the new one. If it raises, only the old one stays."""
    new = path.with_name(store.path_for(name).name)
    _require_free(new)
    try:
        if models_folder(path).is_dir():
            shutil.copytree(models_folder(path), models_folder(new), symlinks=True)
        for version in store.history(path):
            copy = Path(store.history_folder(new), version.name)
            try:
                write_atomically(copy, _renamed(read_text(version), path.stem, name))
            except EmgdError:  # a damaged version is still the user's
                write_atomically(copy, version.read_bytes())
        write_atomically(new, _renamed(read_text(path), path.stem, name))
        switch(new)
    except BaseException:
        remove(new)
        raise
    if store.chosen() == path:
        store.make_current(new)
    LiveFile(path).forget()  # or the next profile of that name would fall back on this person's
    remove(path)
    return new


def _require_ordinary(file: Path, place: str) -> None:
    if file.is_symlink() or not is_plain(place) or not (file.is_file() or file.is_dir()):
        cause = _("only ordinary files with plain names can be copied")
        raise EmgdError(cause, remedy=_("rename or remove it"), place=file)


def _require_within(files: dict[str, Path], count: int, size: int, place: Path) -> None:
    if len(files) > count or sum(file.stat().st_size for file in files.values()) > size:
        cause = _("over {count} files or {size} MB", count=count, size=size // 10**6)
        raise EmgdError(cause, remedy=_("remove what is not needed"), place=place)


def _require_free(path: Path) -> None:
    for taken in (path, models_folder(path), store.history_folder(path)):
        if taken.is_symlink() or taken.exists():
            raise EmgdError(_("{taken} exists already", taken=taken), remedy=_("choose another name"))


def remove(path: Path) -> None:
    path.unlink(missing_ok=True)
    for folder in (models_folder(path), store.history_folder(path)):
        shutil.rmtree(folder, ignore_errors=True)


def _renamed(text: str, old: str, new: str) -> str:
    pattern = re.compile(rf"^(\./)?{re.escape(old)}\.models(?=[/\\]|$)")
    with suppress(EmgdError):
        if read_tables(text, Path(old)).get("name") == old:  # the tray shows this one
            text = with_values(text, (), {"name": new})
    return _with_strings(text, lambda value: pattern.sub(lambda _: f"{new}.models", value))


def _with_strings(text: str, change: Callable[[str], str]) -> str:
    try:
        return with_strings(text, change)
    except (TOMLKitError, RecursionError):  # a broken profile travels as it is, to be mended
        return text


def _companion(folder: Path, value: str) -> Path | None:
    """The TOML file below `folder` that a setting names. Never another profile: that may be another patient's."""
    relative = value.replace("\\", "/").removeprefix("./")
    if relative.endswith(".toml") and is_plain(relative):
        with suppress(EmgdError, OSError):
            file = folder / relative
            if file.resolve() == folder.resolve() / relative:  # through no link
                return None if read_tables(read_text(file), file).keys() & {"devices", "sites"} else file
    return None
