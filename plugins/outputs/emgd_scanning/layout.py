"""Finding a layout: a shipped one by its name, or a file."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from emgd import EmgdError, local_path
from emgd import translate as _
from emgd.boards import Layout, read_layout
from emgd.writing import Language, find_language

SHIPPED = {path.stem: path for path in sorted(Path(__file__).with_name("layouts").glob("*.toml"))}
CROSSHAIR = "crosshair"
"""The source that the commands `point` and `drag` open."""


def load_layout(name: str, folder: Path) -> Layout:
    """A file's path starts from `folder`."""
    path = SHIPPED.get(name) or local_path(folder, name)
    if not path.suffix and not os.path.exists(path):  # noqa: PTH110 (Path's raises for too long a name)
        remedy = _("choose from {shipped}, or name a .toml file.", shipped=", ".join(SHIPPED))
        raise EmgdError(_("no layout is called '{name}'", name=name), remedy=remedy)
    return read_layout(path, SHIPPED)


def rules_of(layout: Layout, offered: Callable[[str], Mapping[str, Any]]) -> Language:
    """Its language. A layout that has another language's marks as well needs the rules of all."""
    language, every = find_language(layout.language, offered, required=False), find_language("none", offered)
    foreign = every.marks.keys() - language.marks.keys()
    mixed = any(cell.does(*foreign) for page in layout.pages.values() for cell in page.cells)
    return every if mixed else language


def sources_in(layout: Layout) -> list[str]:
    """The names of the sources that its cells open."""
    cells = [cell for page in layout.pages.values() for cell in page.cells]
    names = {CROSSHAIR if cell.does("point", "drag") else cell.value_of("source") for cell in cells}
    return sorted(filter(None, names))
