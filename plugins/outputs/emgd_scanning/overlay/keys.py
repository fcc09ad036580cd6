"""A page's keys, and the light."""

from emgd.ui import Face
from emgd_scanning.overlay.frame import gap_of
from emgd_scanning.overlay.scene import Area, Box, Style
from emgd_scanning.overlay.themes import Colours, Paint, colours_of
from emgd_scanning.view import Cell, PageView, View

WIDEST_COLUMN, COMMANDS_WIDE = 3.0, 1.8
LOW_VISION = ("yellow-on-black", "black-on-yellow")


def keys(view: View, page: PageView, area: Area, unit: int) -> tuple[list[Box], Area | None]:
    """The keys, and where the light is. What is lit is inverted and bold, so no colour need be told apart."""
    colours, gap, entered = colours_of(view["look"]), gap_of(unit), page["entered"]
    index = view["lit"]["index"] if view["lit"] else None
    boxes, lit = [], None
    for number, (cells, (strip, places)) in enumerate(zip(page["groups"], _places(page, area), strict=True)):
        whole = entered is None and number == index
        if whole or number == entered:
            boxes.append(Box(strip, colours.lit, radius=unit // 5))
            lit = strip if whole else lit
        if number == entered:
            boxes.append(Box(strip.grown(-gap), colours.ground, radius=unit // 6))
        for position, (cell, place) in enumerate(zip(cells, places, strict=True)):
            if not cell["label"]:
                boxes.append(Box(place.grown(-gap), colours.field, radius=unit // 7))
            else:
                alone = (number, position) == (entered, index)
                if alone:
                    lit = place
                    boxes.append(Box(place, colours.lit, radius=unit // 5))
                dimmed = entered not in (None, number)
                if "picture" in cell:
                    face = face_of(cell, view, lit=whole or alone, dimmed=dimmed)
                    boxes.append(Box(place.grown(-gap), "", face=face))
                else:
                    boxes += _key(cell, place.grown(-gap), colours, unit, lit=whole or alone, dimmed=dimmed)
                boxes[-1] = boxes[-1]._replace(key=(number, position))
        if whole:
            boxes += _dividers(cells, places, page["scan"] == "rows", colours)
    return boxes, lit


def face_of(cell: Cell, view: View, *, lit: bool, dimmed: bool) -> Face:
    colours = colours_of(view["look"])
    face = Face(
        cell["label"],
        cell.get("picture", ""),
        cell.get("fill", ""),
        cell.get("border", ""),
        cell.get("link", False),
    )
    if view["look"]["theme"] in LOW_VISION:
        face = face._replace(fill=colours.roles["letter"].fill, border="", ink=colours.ink)
    return face._replace(light=(colours.lit, colours.lit_ink) if lit else None, veil=colours.ground * dimmed)


def _dividers(cells: list[Cell], places: list[Area], by_rows: bool, colours: Colours) -> list[Box]:
    """Lit keys have the colour of the light around them, and phrases would run into each other."""
    edges = [
        place.edges(1)[2 if by_rows else 0]
        for cell, place in zip(cells[1:], places[1:], strict=True)
        if cell["label"]
    ]
    return [Box(edge, colours.lit_ink) for edge in edges]


def _key(cell: Cell, place: Area, colours: Colours, unit: int, *, lit: bool, dimmed: bool) -> list[Box]:
    paint = colours.roles[cell["role"]]
    if lit:
        paint = Paint(colours.lit, colours.lit_ink, colours.lit_ink)
    elif dimmed:
        paint = Paint(colours.field, colours.faint, colours.faint)
    label = f"✓ {cell['label']}" if cell["on"] else cell["label"]
    style: Style = "bold" if lit else "plain"
    key = Box(place, paint.fill, label, paint.ink, _size(cell, place, unit), style, unit // 7)
    key = key._replace(icon=cell["icon"], accent=paint.accent)
    if cell["role"] != "help" or dimmed or lit:
        return [key]
    # The one key with a ring, so that it stands out in any theme and to any eye.
    return [Box(place, paint.accent, radius=key.radius), key._replace(area=place.grown(-gap_of(unit)))]


def _size(cell: Cell, place: Area, unit: int) -> int:
    """Type grows with a key that has the room, but by less."""
    scale = min(place.height / unit, 2.5) ** 0.5 if place.height > unit else 1
    share = 0.52 if cell["kind"] == "suggestion" else 0.68 if len(cell["label"]) == 1 else 0.44
    return round(unit * share * (scale if not cell["icon"] else min(scale, 1.2)))


def _places(page: PageView, area: Area) -> list[tuple[Area, list[Area]]]:
    """Each group's strip and its cells. What is suggested moves no other group's."""
    groups = page["groups"]
    if page["scan"] == "rows":
        strips = area.rows([1] * len(groups))
        widths = ([cell["width"] for cell in cells] for cells in groups)
        return [(strip, strip.columns(shares)) for strip, shares in zip(strips, widths, strict=True)]
    breadths = [_breadth(column) for column in groups]
    if _is_for_suggestions(groups[0]):  # the talk page's column takes this room, and so moves no letter
        breadths[0] += COMMANDS_WIDE
    strips, rows = area.columns(breadths), max(map(len, groups))
    columns = [strip.rows([1] * rows)[: len(cells)] for strip, cells in zip(strips, groups, strict=True)]
    return [(cells[0]._replace(height=cells[-1].bottom - area.y), cells) for cells in columns]


def _is_for_suggestions(column: list[Cell]) -> bool:
    return column[0]["kind"] == "suggestion" or not column[0]["label"]


def _breadth(column: list[Cell]) -> float:
    if _is_for_suggestions(column):
        return WIDEST_COLUMN
    longest = max(len(cell["label"]) for cell in column if cell["kind"] != "suggestion")
    return 1 if longest == 1 else COMMANDS_WIDE if longest <= 4 else WIDEST_COLUMN
