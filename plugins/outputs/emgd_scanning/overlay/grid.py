"""A picture board: its cells where they were drawn, its sentence strip, and the light."""

from emgd.ui import Face
from emgd_scanning.overlay.frame import gap_of
from emgd_scanning.overlay.keys import face_of, keys
from emgd_scanning.overlay.scene import Area, Box
from emgd_scanning.overlay.themes import colours_of
from emgd_scanning.view import Cell, GridView, PageView, View

STRIP, URGENT, TOOL, WORD = 1.6, 1.1, 1.7, 1.6
"""In units: the heights of the strip and of an urgent row, and the widths of what is in the strip."""


def grid(view: View, page: PageView, board: GridView, area: Area, unit: int) -> tuple[list[Box], Area | None]:
    """The boxes, and where the timer goes."""
    groups, boxes, lit = page["groups"], list[Box](), None
    places: dict[int, Area] = {}
    if page["urgent"]:
        places[0], area = _cut(area, round(URGENT * unit))
    if board["strip"] is not None:
        strip, area = _cut(area, round(STRIP * unit))
        if "area" not in groups[-1][0]:
            tools = places[len(groups) - 1] = strip.edges(round(TOOL * unit * len(groups[-1])))[3]
            strip = strip._replace(width=strip.width - tools.width)
        boxes += _strip(view, board["strip"], strip.grown(-gap_of(unit)), unit)
    for number, cells in enumerate(groups):
        if number in places:
            more, here = _plain_keys(view, page, number, places[number], unit)
        else:
            more, here = _cells(view, page, number, cells, area, unit)
        boxes, lit = [*boxes, *more], lit or here
    return boxes, lit


def _cut(area: Area, height: int) -> tuple[Area, Area]:
    return area._replace(height=height), area._replace(y=area.y + height, height=area.height - height)


def _cells(
    view: View, page: PageView, number: int, cells: list[Cell], area: Area, unit: int
) -> tuple[list[Box], Area | None]:
    entered, index = page["entered"], view["lit"]["index"] if view["lit"] else None
    colours, boxes, timer = colours_of(view["look"]), [], None
    for position, cell in enumerate(cells):
        left, top, width, height = cell["area"]
        x, y = round(left * area.width), round(top * area.height)
        right, bottom = round((left + width) * area.width), round((top + height) * area.height)
        place = Area(area.x + x, area.y + y, right - x, bottom - y)
        lit = index == number if entered is None else (number, position) == (entered, index)
        face = face_of(cell, view, lit=lit, dimmed=entered not in (None, number))
        if lit:
            boxes.append(Box(place, colours.lit, radius=unit // 8))
            # Along the light's lower edge, where it covers no label.
            below = place._replace(height=place.height - 1)
            timer = (
                timer._replace(width=below.right - timer.x)
                if timer and timer.bottom == below.bottom
                else below
            )
        boxes.append(Box(place.grown(-gap_of(unit)), "", face=face, key=(number, position)))
    return boxes, timer


def _plain_keys(
    view: View, page: PageView, number: int, area: Area, unit: int
) -> tuple[list[Box], Area | None]:
    """One group, drawn as the keyboard's rows are."""
    entered, lit = page["entered"], view["lit"]
    if lit and entered is None:
        lit = lit | {"index": 0 if lit["index"] == number else None}
    own = None if entered is None else 0 if entered == number else 1
    alone = page | {"groups": [page["groups"][number]], "scan": "rows", "entered": own}
    boxes, timer = keys(view | {"lit": lit}, alone, area, unit)
    return [box._replace(key=(number, box.key[1])) if box.key else box for box in boxes], timer


def _strip(view: View, words: list[tuple[str, str]], area: Area, unit: int) -> list[Box]:
    colours, gap = colours_of(view["look"]), gap_of(unit)
    field = Box(area, colours.field, view["text"], colours.ink, unit * 11 // 20, "message", unit // 7)
    if not any(picture for __, picture in words):
        return [field._replace(accent=colours.faint, marks=(view["finished"], *view["selection"]))]
    width = round(WORD * unit)
    return [
        Box(area, colours.field, radius=field.radius),
        *(
            Box(area._replace(x=area.x + n * width, width=width).grown(-gap), "", face=Face(*word))
            for n, word in enumerate(words[-max(area.width // width, 1) :])
        ),
    ]
