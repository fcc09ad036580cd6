"""The pointer's crosshair: lines with the desktop showing between them, and a panel with its keys.

No line is drawn on the lit band, nor anywhere on an area so small that a line could hide what is in it.
"""

from emgd_scanning.overlay.magnifier import can_magnify
from emgd_scanning.overlay.scene import Area, Box, Scene, Screen, timer_in
from emgd_scanning.overlay.themes import Colours, colours_of
from emgd_scanning.view import PointerView, View

UNITS_ACROSS = 32
PANEL_WIDTH, LENS_HEIGHT = 9, 5
"""In those units."""
MOST_ZOOM = 5
NOTHING = Area(0, 0, 0, 0)


def pointer_scene(view: View, pointer: PointerView, screens: list[Screen], trouble: str) -> Scene:
    colours, area, axis = colours_of(view["look"]), Area(*pointer["area"]), pointer["axis"]
    places = [Area(*band) for band in pointer["bands"]]
    index = view["lit"]["index"] if view["lit"] else None
    focus = area if index is None else places[index]
    monitor = max((screen.whole for screen in screens), key=lambda whole: whole.shared(focus.grown(1)))
    unit = monitor.width // UNITS_ACROSS
    line = max(unit // 40, 1)
    lit = focus if index is not None and not pointer["keys"][index] else None
    aim = _middle(focus) if any(pointer["keys"]) and not lit else None
    bands = [place for place in places if place.width]
    if axis == "monitor":
        area, bands = monitor, []

    lens, zoom = _lens(area, monitor, unit)
    lines = _rails(area, "y" if axis == "x" else "x", monitor, line) if bands else []
    if lit:
        lines += _rails(lit, axis, monitor, 5 * line)
        lines += lit.grown(7 * line).within(monitor).edges(6 * line) if axis == "monitor" else []
    elif aim:
        lines += _cross(aim, monitor, line, gap=unit // 4)
    # Clocks light no band. Otherwise ticks show where the light will go, and leave the rest in view.
    has_clocks, dividers = view["clocks"] is not None, _dividers(bands, axis)
    if not has_clocks:
        inner = area.within(monitor.grown(-unit // 3))
        dividers = [tick for each in dividers for tick in _ticks(each, axis, inner, unit // 4)]
    lines += [] if lens else dividers
    # A monitor's frame has nowhere else to go.
    clear = lens or (lit if lit and axis != "monitor" else NOTHING)
    boxes = _edged(lines, monitor, clear, colours)

    keys_height = (4 if has_clocks else 3) * unit // 2 * any(pointer["keys"])
    heights = [unit * LENS_HEIGHT * (zoom > 1), keys_height, unit * (6 if trouble else 5) // 4]
    size = Area(0, 0, unit * (16 if trouble else PANEL_WIDTH), sum(heights))
    # The clocks of upright bands stand above them or below.
    panel = _beside(lens or area, monitor, size, unit, sideways=has_clocks and axis == "x")
    panel = panel or _far_from(focus, monitor, size, unit)
    glass, keys, tag = panel.grown(-2 * line).rows(heights)
    meter, words = tag.columns([2.5, tag.width / unit - 2.5])
    boxes += [Box(panel, colours.lit), Box(panel.grown(-line), colours.ground)]
    if lens and zoom > 1:
        boxes += _magnified(lens, zoom, glass, lit or aim, dividers, colours)
    boxes += _keys(pointer["keys"], index, keys, colours, unit)
    boxes.append(_caption(view, pointer, words, colours, trouble)._replace(size=unit // 2))
    return Scene(
        monitor, boxes, colours, meter.grown(-3 * line), timer_in(words.grown(-line), unit), shaped=True
    )


def aimed_at(view: View) -> Area | None:
    """Where the pointer may be about to go. Wayland tells no window where it really is."""
    if not (pointer := view["pointer"]) or not (lit := view["lit"]):
        return None
    # A late selection goes to what was lit before, so the caller keeps the last answer.
    if view["clocks"] or (lit["index"] is not None and pointer["keys"][lit["index"]]):
        return _middle(Area(*pointer["area"])).grown(20)
    return None


def _lens(area: Area, monitor: Area, unit: int) -> tuple[Area | None, int]:
    """The part of the desktop to leave quite clear, if the area is small, and how much to enlarge it."""
    if 2 * max(area.width, area.height) > (LENS_HEIGHT - 0.25) * unit:
        return None, 1
    if not can_magnify():
        return area.grown(max(unit // 10, 2)).within(monitor), 1
    width, height = max(area.width + 4, 3 * unit // 2), max(area.height + 2, unit - 2)
    middle = _middle(area)
    lens = Area(middle.x - width // 2, middle.y - height // 2, width, height).within(monitor)
    room = min((PANEL_WIDTH * unit - 4) // width, (LENS_HEIGHT * unit - 4) // height)
    return lens, min(room, MOST_ZOOM)


def _magnified(
    lens: Area, zoom: int, glass: Area, marked: Area | None, dividers: list[Area], colours: Colours
) -> list[Box]:
    width, height = zoom * lens.width, zoom * lens.height
    shown = Area(glass.x + (glass.width - width) // 2, glass.y + (glass.height - height) // 2, width, height)

    def enlarged(area: Area) -> Area:
        x, y = shown.x + zoom * (area.x - lens.x), shown.y + zoom * (area.y - lens.y)
        return Area(x, y, zoom * area.width, zoom * area.height)

    lines = [enlarged(each) for each in dividers]
    lines = [each._replace(width=1) if each.width == zoom else each._replace(height=1) for each in lines]
    clear = NOTHING
    if marked and marked.width:
        clear = enlarged(marked)
        lines += clear.grown(4).edges(3)
    elif marked:
        lines += _cross(_middle(enlarged(marked._replace(width=1, height=1))), shown, 1, gap=2 * zoom)
    return [Box(shown, colours.field, lens=lens), *_edged(lines, shown, clear, colours)]


def _keys(labels: list[str], index: int | None, row: Area, colours: Colours, unit: int) -> list[Box]:
    keys = {number: label for number, label in enumerate(labels) if label}
    areas = row.columns([1 if len(label) == 1 else 3 for label in keys.values()])
    boxes = []
    for (number, label), area in zip(keys.items(), areas, strict=True):
        fill, ink = (colours.lit, colours.lit_ink) if number == index else colours.roles["pointer"][:2]
        boxes.append(Box(area.grown(-3), fill, label, ink, unit // 2, radius=unit // 8, key=(number, 0)))
    return boxes


def _caption(view: View, pointer: PointerView, area: Area, colours: Colours, trouble: str) -> Box:
    going_back = bool(view["lit"] and view["lit"]["index"] is None)
    if trouble:
        text = f"⚠ {trouble}"
    elif going_back:
        text = f"↩ {view['back']}"
    else:
        text = "  ·  ".join(filter(None, ["+".join(view["modifiers"]), pointer["prompt"]]))
    return Box(area, colours.lit, text, colours.lit_ink, style="bold")


def _edged(lines: list[Area], bounds: Area, clear: Area, colours: Colours) -> list[Box]:
    """Each line has a contrasting edge, so that it shows on any ground."""
    return [
        Box(part, fill)
        for edge, fill in ((1, colours.lit_ink), (0, colours.lit))
        for line in lines
        for part in line.grown(edge).within(bounds).without(clear)
        if part.width and part.height
    ]


def _dividers(bands: list[Area], axis: str) -> list[Area]:
    return [band.edges(1)[2 if axis == "x" else 0] for band in bands[1:]]


def _ticks(divider: Area, axis: str, inner: Area, length: int) -> list[Area]:
    if axis == "x":
        return [divider._replace(y=y, height=length) for y in (inner.y - length, inner.bottom)]
    return [divider._replace(x=x, width=length) for x in (inner.x - length, inner.right)]


def _rails(band: Area, axis: str, monitor: Area, line: int) -> list[Area]:
    """Outside a band's two long sides, carried right across the monitor."""
    outer = band.grown(line + 1)
    if axis == "x":
        return outer._replace(y=monitor.y, height=monitor.height).edges(line)[2:]
    return outer._replace(x=monitor.x, width=monitor.width).edges(line)[:2]


def _cross(point: Area, bounds: Area, line: int, gap: int) -> list[Area]:
    """Through a point, which is left open."""
    upright = Area(point.x - line // 2, bounds.y, line, bounds.height)
    level = Area(bounds.x, point.y - line // 2, bounds.width, line)
    return [part for each in (upright, level) for part in each.without(point.grown(gap))]


def _middle(area: Area) -> Area:
    return Area(area.x + area.width // 2, area.y + area.height // 2, 0, 0)


def _beside(area: Area, monitor: Area, size: Area, unit: int, *, sideways: bool) -> Area | None:
    """Near what is left of the desktop and off it, if there is room."""
    x = min(max(area.x + (area.width - size.width) // 2, monitor.x), monitor.right - size.width)
    y = min(max(area.y + (area.height - size.height) // 2, monitor.y), monitor.bottom - size.height)
    stacked = [
        (x, top) for gap in (unit, unit // 4) for top in (area.bottom + gap, area.y - gap - size.height)
    ]
    abreast = [(left, y) for left in (area.right + 3 * unit, area.x - unit - size.width)]
    places = [size._replace(x=x, y=y) for x, y in (abreast + stacked if sideways else stacked + abreast)]
    return next((place for place in places if place.within(monitor) == place), None)


def _far_from(lit: Area, monitor: Area, size: Area, margin: int) -> Area:
    """In the corner that the light is not coming to."""
    here, middle = _middle(lit), _middle(monitor)
    if here.x + here.y > middle.x + middle.y:
        return size._replace(x=monitor.x + margin, y=monitor.y + margin)
    return size._replace(x=monitor.right - margin - size.width, y=monitor.bottom - margin - size.height)
