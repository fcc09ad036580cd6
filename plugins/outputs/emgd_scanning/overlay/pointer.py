"""The pointer's crosshair: lines with the desktop showing between them, and a tag with the time left."""

from emgd_scanning.overlay.scene import Area, Box, Scene, Screen, timer_in
from emgd_scanning.overlay.themes import THEMES, Colours
from emgd_scanning.view import PointerView, View

UNITS_ACROSS = 32


def pointer_scene(view: View, pointer: PointerView, screens: list[Screen], trouble: str) -> Scene:
    colours, area = THEMES[view["look"]["theme"]], Area(*pointer["area"])
    bands = [Area(*band) for band in pointer["bands"]]
    index = view["lit"]["index"] if view["lit"] else None
    lit = None if index is None else bands[index]
    monitor = max((screen.whole for screen in screens), key=lambda whole: whole.shared(lit or area))
    unit = monitor.width // UNITS_ACROSS
    line = max(unit // 40, 1)
    if pointer["axis"] == "monitor":
        area, bands = monitor, []

    # Every line is outside what it marks, so that the target stays in view, and has a contrasting edge.
    lines = _rails(area, "y" if pointer["axis"] == "x" else "x", monitor, line)
    for band in bands:
        if min(band.width, band.height) >= unit // 2:
            lines += band.edges(line)[1::2]
    lines += area.grown(2 * line).within(monitor).edges(line)
    if lit:
        lines += _rails(lit, pointer["axis"], monitor, line)
        lines += lit.grown(7 * line).within(monitor.grown(-line)).edges(6 * line)
    boxes = [Box(each.grown(line).within(monitor), colours.lit_ink) for each in lines]
    boxes += [Box(each.within(monitor), colours.lit) for each in lines]

    tag = _beside(area, monitor, unit * (16 if trouble else 7), unit * (6 if trouble else 5) // 4, unit)
    meter, words = tag.grown(-2 * line).columns([2.5, tag.width / unit - 2.5])
    boxes += [Box(tag, colours.lit), Box(tag.grown(-line), colours.ground)]
    boxes.append(_caption(view, pointer, words, colours, trouble)._replace(size=unit // 2))
    return Scene(
        monitor, boxes, colours, meter.grown(-3 * line), timer_in(words.grown(-line), unit), shaped=True
    )


def _caption(view: View, pointer: PointerView, area: Area, colours: Colours, trouble: str) -> Box:
    if trouble:
        text = f"⚠ {trouble}"
    elif view["lit"] and view["lit"]["index"] is None:
        text = f"↩ {view['back']}"
    else:
        text = pointer["prompt"]
    return Box(area, colours.lit, text, colours.lit_ink, style="bold")


def _rails(band: Area, axis: str, monitor: Area, line: int) -> list[Area]:
    """A band's two long sides, carried right across the monitor."""
    outer = band.grown(2 * line)
    if axis == "x":
        return outer._replace(y=monitor.y, height=monitor.height).edges(line)[2:]
    return outer._replace(x=monitor.x, width=monitor.width).edges(line)[:2]


def _beside(area: Area, monitor: Area, width: int, height: int, margin: int) -> Area:
    """Near what is left of the desktop, and off it if there is room."""
    x = min(max(area.x + (area.width - width) // 2, monitor.x), monitor.right - width)
    for y in (area.bottom + margin, area.y - margin - height):
        if monitor.y <= y <= monitor.bottom - height:
            return Area(x, y, width, height)
    for beside in (area.right + margin, area.x - margin - width):
        if monitor.x <= beside <= monitor.right - width:
            return Area(beside, monitor.y + (monitor.height - height) // 2, width, height)
    return Area(x, monitor.bottom - 2 * margin - height, width, height)
