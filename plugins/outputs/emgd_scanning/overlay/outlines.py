"""Targets outlined where they stand, and a bar with the question, the other keys and the way back."""

from emgd_scanning.overlay.scene import Area, Box, ClockFace, Scene, Screen, timer_in
from emgd_scanning.overlay.themes import Colours, colours_of
from emgd_scanning.view import OutlinesView, View

UNITS_ACROSS = 36
METER, PROMPT, KEY = 2.0, 8.0, 3.2
"""Widths in the bar, in units. A unit is its height."""
UNLIT = "#2f7de1"
"""It has a contrast of 4:1 on a white window and on a black one."""


def outlines_scene(view: View, outlines: OutlinesView, screens: list[Screen], trouble: str) -> Scene:
    colours, clear = colours_of(view["look"]), [Area(*place) for place in outlines["keep_clear"]]
    screen = max(screens, key=lambda screen: sum(screen.whole.shared(area) for area in clear))
    unit = screen.whole.width // UNITS_ACROSS
    line, lit = max(unit // 30, 1), view["lit"]["index"] if view["lit"] else -1
    items = [[Area(*place) for place in item["places"]] for item in outlines["items"]]
    boxes, spots = list[Box](), dict[tuple[int, ...], Area]()

    for index, areas in enumerate(items):
        for area in areas if index != lit else ():
            boxes += [Box(edge, UNLIT) for edge in area.grown(2 * line).edges(2 * line)]
        if len(areas) > 1 and index != lit:
            boxes += _outline(_around(areas).grown(3 * line), line, colours.ground, colours.ink)
        if areas and view["clocks"] is not None:
            spots[(index,)] = _clock_spot(areas[0], unit, screen.whole, clear)
    for areas in items[lit : lit + 1] if lit is not None and lit >= 0 else ():
        for area in areas if len(areas) > 1 else ():
            boxes += _outline(area, 2 * line, colours.lit, colours.lit_ink)
        if areas:
            boxes += _outline(
                _around(areas).grown(3 * line), 5 * line, colours.lit, colours.lit_ink, screen.whole
            )

    keys: list[tuple[tuple[int, ...], str]] = [
        ((index, at) if len(item["labels"]) > 1 else (index,), label)
        for index, item in enumerate(outlines["items"])
        for at, label in enumerate(item["labels"])
        if not item["places"]
    ]
    keys += [((), f"↩ {view['back']}")] * bool(outlines["items"])
    widths = [METER, PROMPT * (2 if trouble else 1), *[KEY] * len(keys)]
    bar = _bar(min(round(unit * sum(widths)), screen.free.width), unit, screen.free, clear)
    meter, caption, *cells = bar.grown(-line).columns(widths)
    boxes += [Box(bar, colours.lit), Box(bar.grown(-line), colours.ground)]
    boxes.append(
        Box(caption, colours.lit, _caption(outlines, lit, trouble), colours.lit_ink, unit * 2 // 5, "bold")
    )
    for (route, label), cell in zip(keys, cells, strict=True):
        cell, on = cell.grown(-line), (route[0] if route else None) == lit
        fill, ink = (colours.lit, colours.lit_ink) if on else colours.roles["pointer"][:2]
        if view["clocks"] is not None:
            spots[route] = cell._replace(width=cell.height)
            cell = cell._replace(x=cell.x + cell.height, width=cell.width - cell.height)
        boxes.append(Box(cell, fill, label, ink, unit * 2 // 5))

    faces = _faces(view, spots, colours)
    boxes += [Box(face.area, colours.ground) for face in faces]  # the window is cut to the shape of its boxes
    window = _around([each.whole for each in screens if each is screen or any(map(each.whole.shared, clear))])
    # What lies outside the window is never painted, so the keyboard would count as unseen.
    boxes = [box._replace(area=box.area.within(window)) for box in boxes]
    timer = timer_in(caption, unit)
    return Scene(window, boxes, colours, meter.grown(-3 * line), timer, shaped=True, faces=faces)


def _caption(outlines: OutlinesView, lit: int | None, trouble: str) -> str:
    if trouble:
        return f"⚠ {trouble}"
    item = outlines["items"][lit] if lit is not None and lit >= 0 else None
    name = item["labels"][0][:30] if item and len(item["places"]) == 1 else ""
    return f"{outlines['prompt']}  {name}".strip()


def _outline(area: Area, thickness: int, fill: str, edge: str, within: Area | None = None) -> list[Box]:
    """Outside what it marks, with an edge that shows on any ground."""
    outer = area.grown(thickness + 1)
    outer = outer.within(within) if within else outer
    edges = [Box(each, edge) for each in outer.edges(thickness + 2)]
    return edges + [Box(each, fill) for each in outer.grown(-1).edges(thickness)]


def _around(areas: list[Area]) -> Area:
    x, y = min(area.x for area in areas), min(area.y for area in areas)
    return Area(x, y, max(area.right for area in areas) - x, max(area.bottom for area in areas) - y)


def _bar(width: int, height: int, free: Area, clear: list[Area]) -> Area:
    """At the foot of the screen, unless it hides less elsewhere."""
    spare = free.width - width
    tried = [
        Area(free.x + x, y, width, height)
        for y in (free.bottom - height, free.y)
        for x in (spare // 2, 0, spare)
    ]
    return min(
        tried, key=lambda bar: sum(bar.shared(area) / (area.width * area.height) for area in clear) // 0.2
    )


def _clock_spot(area: Area, unit: int, monitor: Area, others: list[Area]) -> Area:
    """Before it, unless it could be taken for a neighbour's there. Then it is in its own last corner."""
    side = unit * 2 // 3
    before = Area(area.x - side, area.y + min((area.height - side) // 2, 0), side, side)
    if before.within(monitor) == before and not any(
        before.shared(each) > side * side // 8 for each in others
    ):
        return before
    return Area(max(area.right - side, monitor.x), max(area.bottom - side, monitor.y), side, side)


def _faces(view: View, spots: dict[tuple[int, ...], Area], colours: Colours) -> tuple[ClockFace, ...]:
    paints = {True: (colours.lit, colours.lit_ink), False: (colours.ground, colours.ink)}
    return tuple(
        ClockFace(spot, colours.ground, *paints[clock["leading"]], clock["noon"], clock["period"])
        for clock in view["clocks"] or ()
        if (spot := spots.get(tuple(clock["route"])) or spots.get(tuple(clock["route"][:1])))
    )
