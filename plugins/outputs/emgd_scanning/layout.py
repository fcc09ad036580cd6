"""Finding a layout: a shipped one by its name, or a file."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import emgd
from emgd import EmgdError, local_path
from emgd import translate as _
from emgd.boards import Layout, read_layout
from emgd.writing import Language, find_language

SHIPPED = {path.stem: path for path in sorted(Path(__file__).with_name("layouts").glob("*.toml"))}
_USUAL = {"en": "en", "ja": "kana"}
CROSSHAIR = "crosshair"
"""The source that the commands `point` and `drag` open."""
BESIDE_POINT = ("controls", "programs")
"""The sources that come with Point on the first page, unless the layout gives them places of its own."""

Offered = Callable[[str], Mapping[str, Any]]


def named_layouts(offered: Offered = emgd.offered) -> dict[str, Path]:
    """Those that come with the keyboard, and those that languages bring."""
    brought = {name: path for each in offered("languages").values() for name, path in each.layouts.items()}
    return dict(sorted((brought | SHIPPED).items()))


def layout_of_each_language(offered: Offered) -> dict[str, str]:
    """By the code of each installed language that has one."""
    firsts = {code: next(iter(each.layouts), _USUAL.get(code)) for code, each in offered("languages").items()}
    return {code: name for code, name in firsts.items() if name}


def load_layout(name: str, folder: Path, offered: Offered = emgd.offered) -> Layout:
    """A file's path starts from `folder`."""
    named = named_layouts(offered)
    path = named.get(name) or local_path(folder, name)
    if not path.suffix and not os.path.exists(path):  # noqa: PTH110 (Path's raises for too long a name)
        remedy = _("choose from {shipped}, or name a .toml file.", shipped=", ".join(named))
        raise EmgdError(_("no layout is called '{name}'", name=name), remedy=remedy)
    return read_layout(path, named)


def rules_of(layout: Layout, offered: Offered) -> Language:
    """Its language. A layout that has another language's marks as well needs the rules of all."""
    language, every = find_language(layout.language, offered, required=False), find_language("none", offered)
    foreign = every.marks.keys() - language.marks.keys()
    mixed = any(cell.does(*foreign) for page in layout.pages.values() for cell in page.cells)
    return every if mixed else language


def sources_in(layout: Layout) -> list[str]:
    """The names of the sources that its cells open."""
    return sorted({*_placed_sources(layout), *beside_point(layout)})


def beside_point(layout: Layout) -> list[str]:
    points = any(cell.does("point") for cell in layout.home.cells)
    placed = _placed_sources(layout)
    return [name for name in BESIDE_POINT if points and name not in placed]


def _placed_sources(layout: Layout) -> set[str]:
    cells = [cell for page in layout.pages.values() for cell in page.cells]
    names = {CROSSHAIR if cell.does("point", "drag") else cell.value_of("source") for cell in cells}
    return set(filter(None, names))
