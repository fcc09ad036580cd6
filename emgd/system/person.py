"""Whose the private files are."""

import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from emgd.system.folders import data_folder

LONGEST_NAME = 60

# emgd 0.2 had no persons. What it stored is the owner's, and stays where it is, so no upgrade can lose it.
_BEFORE_PERSONS = ("prediction", "scanning")
_NAMED = "of-"


@dataclass(frozen=True)
class Person:
    """The user of a profile, who owns all that is private. Names that differ only in case are one person."""

    name: str = field(default="", compare=False)
    """Empty for the computer's owner."""
    home: Path | None = None
    """For a test: a folder in place of the user's own."""
    _key: str = field(init=False, repr=False)

    def __post_init__(self) -> None:
        key = unicodedata.normalize("NFC", " ".join(self.name.casefold().split()))
        object.__setattr__(self, "_key", key)

    def folder(self, name: str) -> Path:
        """For this person's files of one kind. It may not exist yet. It is exported and erased with them."""
        if not (self._key or self.home) and name in _BEFORE_PERSONS:
            return data_folder(name)
        return root_of(self) / name


def root_of(person: Person) -> Path:
    escaped = re.sub(r"[^\w\x80-\U0010ffff -]", lambda match: f"%{ord(match[0]):02x}", person._key)
    return person.home or data_folder("persons") / (_NAMED + escaped if escaped else "owner")


def folders_of(person: Person) -> dict[str, Path]:
    """Those that exist, by kind."""
    kinds = {*_BEFORE_PERSONS, *(folder.name for folder in root_of(person).glob("*"))}
    return {kind: person.folder(kind) for kind in sorted(kinds) if person.folder(kind).is_dir()}


def stored_persons() -> list[Person]:
    """All but the owner who have files here. Their names are in small letters."""
    folders = sorted(data_folder("persons").glob(f"{_NAMED}*"))
    return [Person(unquote(folder.name.removeprefix(_NAMED))) for folder in folders]
