"""The templates, as the wizard offers them."""

from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from emgd.profile import store
from emgd.profile.tables import read_tables
from emgd.system.text import read_text


class Template(NamedTuple):
    name: str
    title: str
    text: str
    sites: tuple[str, ...]
    interpreted: bool

    @property
    def names_a_muscle(self) -> bool:
        """Then its hint says where the electrodes go. One for any muscle calls its site `muscle`."""
        return len(self.sites) == 1 and "muscle" not in self.sites


def templates() -> list[Template]:
    """The simplest first: for a named muscle, which is the wizard's default, and then for any one muscle."""
    found = map(_read, store.templates().values())
    return sorted(found, key=lambda t: (not t.names_a_muscle, t.interpreted or len(t.sites) > 1, t.title))


def _read(path: Path) -> Template:
    tables = read_tables(text := read_text(path), path)
    sites = tuple(tables.get("sites", ()))
    return Template(path.stem, tables.get("name", path.stem), text, sites, "interpreters" in tables)


def hint(text: str) -> str:
    """A profile's opening comment, which says what it does and where the electrodes go."""
    lines = takewhile(lambda line: line.startswith("#"), text.splitlines())
    return " ".join(line.lstrip("# ") for line in lines)


def free_name(wanted: str) -> str:
    """A name that no profile has."""
    taken = {name.casefold() for name in store.profiles()}
    names = (wanted if number == 1 else f"{wanted} {number}" for number in range(1, len(taken) + 2))
    return next(name for name in names if name.casefold() not in taken)
