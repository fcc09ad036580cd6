"""The window's size and place, its edge, and the banners that stand beside it."""

from typing import NamedTuple

from emgd_scanning.overlay.scene import Area, Box, Screen
from emgd_scanning.overlay.themes import colours_of
from emgd_scanning.view import Look, View

UNITS_ACROSS = 16
"""Everything is measured in units, the height of a row, so it looks the same at any resolution."""
NARROWEST = 544
"""Pixels. Any less, and the labels could not be read."""
MESSAGE, FOOT, BANNER = 1.7, 0.8, 1.2


class Framed(NamedTuple):
    window: Area
    inside: Area
    unit: int
    boxes: list[Box]

    @property
    def gap(self) -> int:
        return gap_of(self.unit)


def gap_of(unit: int) -> int:
    return max(round(unit / 22), 1)


def framed(
    view: View, screen: Screen, trouble: str, *, high: float, wide: float | None = UNITS_ACROSS
) -> Framed:
    """A window of so many units, or with no `wide` across the screen.

    Banners go on the side away from the screen's edge, so that they move no key.
    """
    look, colours = view["look"], colours_of(view["look"])
    banners = [BANNER] * (bool(view["call"]) + bool(trouble))
    across = min(max(round(look["size"] * screen.whole.width), NARROWEST), screen.free.width)
    unit = int(
        min(look.get("type_size", 1) * across / UNITS_ACROSS, screen.free.height / (high + sum(banners)))
    )
    gap, banner = gap_of(unit), round(unit * BANNER)
    width = round(across * wide / UNITS_ACROSS) if wide else screen.free.width
    body = _placed(width, round(unit * high), look, screen)
    below = look["place"].startswith("top")
    window = body._replace(
        y=body.y - banner * len(banners) * (not below), height=body.height + banner * len(banners)
    )
    window = window.within(screen.free)
    strips = [
        Area(
            body.x,
            body.bottom + n * banner - gap if below else body.y - (n + 1) * banner + gap,
            width,
            banner,
        )
        for n in range(len(banners))
    ]
    edge = colours.alarm.fill if view["call"] else colours.talking if view["talking"] else colours.typing
    boxes = [Box(window, edge), Box(body.grown(-gap), colours.ground)]
    if view["call"]:
        fill, ink, accent = colours.alarm
        strip = strips.pop(0).grown(-gap)
        boxes.append(
            Box(strip, fill, view["call"], ink, unit * 7 // 10, "bold", icon="alarm-light", accent=accent)
        )
    if trouble:
        strip, ink = strips[0].grown(-gap), colours.ground
        boxes.append(Box(strip, colours.ink, trouble, ink, unit * 2 // 5, "bold", icon="alert", accent=ink))
    return Framed(window, body.grown(-2 * gap), unit, boxes)


def _placed(width: int, height: int, look: Look, screen: Screen) -> Area:
    free, place = screen.free, look["place"]
    share = 0 if place.endswith("left") else 1 if place.endswith("right") else 0.5
    top = free.y if place.startswith("top") else free.bottom - height
    return Area(free.x + round(share * (free.width - width)), top, width, height)
