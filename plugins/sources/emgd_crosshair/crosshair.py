"""Aiming the pointer: choose a monitor, then ever narrower bands, across and down in turn, then nudge."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil

from emgd import OutputContext
from emgd import translate as _
from emgd.selection import Action, Menu, Rectangle, Request, Source, Target

MOST_BANDS = 8


@dataclass(frozen=True)
class Span:
    """Pixels along one axis, and those among them at which the pointer can stop."""

    start: int
    end: int
    stops: tuple[int, ...]

    @classmethod
    def across(cls, start: int, length: int, accuracy: int) -> "Span":
        """Stops at both edges, and never more than `accuracy` apart."""
        gaps = ceil((length - 1) / accuracy)
        stops = tuple(start + n * (length - 1) // max(gaps, 1) for n in range(gaps + 1))
        return cls(start, start + length, stops)

    def split(self) -> list["Span"]:
        """As many bands as may be, so that it is soon close enough. A pixel goes to its nearest stop."""
        stops = self.stops
        bands = min(MOST_BANDS, len(stops))
        cuts = [n * len(stops) // bands for n in range(bands + 1)]
        edges = [self.start, *((stops[cut - 1] + stops[cut]) // 2 + 1 for cut in cuts[1:-1]), self.end]
        return [Span(*edge, stops[a:b]) for edge, (a, b) in zip(pairwise(edges), pairwise(cuts), strict=True)]


@dataclass(frozen=True, kw_only=True)
class Band(Target):
    x: Span
    y: Span
    splits: int = 0
    """How many choices of a band have narrowed the monitor to this."""


class Crosshair(Source):
    """Moves the pointer to any point, by ever narrower bands."""

    def __init__(self, context: OutputContext) -> None:
        super().__init__(context)
        self._request = Request()
        self._last: Rectangle | None = None

    def menu(self, request: Request) -> Menu:
        self._request = request
        areas = [
            (Span.across(x, width, request.accuracy), Span.across(y, height, request.accuracy))
            for x, y, width, height in request.monitors
        ]
        menu = _split(*areas[0], 0) if len(areas) == 1 else Menu(_bands(areas, 0), "free", _("Which screen?"))
        if self._last and self._reaches(*self._last[:2]):
            return replace(menu, targets=[*menu.targets, Target(_("Last place"), place=self._last)])
        return menu

    def choose(self, target: Target) -> Menu | Sequence[Action]:
        assert target.place
        if target.actions:
            self._last = target.place
            return target.actions
        if not isinstance(target, Band):
            return self._nudges(*target.place[:2])
        if len(target.x.stops) == len(target.y.stops) == 1:
            return self._nudges(target.x.stops[0], target.y.stops[0])
        return _split(target.x, target.y, target.splits)

    def _nudges(self, x: int, y: int) -> Menu:
        """One that would leave the desktop keeps its turn, and stays where it is."""
        step, nudges = max(self._request.accuracy // 2, 1), []
        ways = [("←", _("left"), -step, 0), ("→", _("right"), step, 0)]
        for arrow, cue, dx, dy in [*ways, ("↑", _("up"), 0, -step), ("↓", _("down"), 0, step)]:
            to = (x + dx, y + dy) if self._reaches(x + dx, y + dy) else (x, y)
            nudges.append(Target(arrow, cue=cue, place=(*to, 0, 0)))
        return Menu([_click(x, y), *nudges, _close_enough(x, y)], "columns", _("Point where?"))

    def _reaches(self, x: int, y: int) -> bool:
        return any(0 <= x - left < w and 0 <= y - top < h for left, top, w, h in self._request.monitors)


def _split(x: Span, y: Span, splits: int) -> Menu:
    across = len(x.stops) >= len(y.stops)
    parts = [(part, y) for part in x.split()] if across else [(x, part) for part in y.split()]
    middle = (x.start + x.end) // 2, (y.start + y.end) // 2
    # Until both axes are narrowed the middle is seldom the place, and Click would only cost a step.
    first = [_click(*middle)] if splits >= 2 else []
    targets = [*first, *_bands(parts, splits + 1), _close_enough(*middle)]
    return Menu(targets, "columns" if across else "rows", _("Point where?"))


def _bands(areas: Sequence[tuple[Span, Span]], splits: int) -> list[Band]:
    return [
        Band(str(n), place=(x.start, y.start, x.end - x.start, y.end - y.start), x=x, y=y, splits=splits)
        for n, (x, y) in enumerate(areas, 1)
    ]


def _close_enough(x: int, y: int) -> Target:
    return Target(_("Close enough"), (Action("mouse.point_at", {"x": x, "y": y}),), place=(x, y, 0, 0))


def _click(x: int, y: int) -> Target:
    point = _close_enough(x, y)
    return replace(point, label=_("Click here"), actions=(*point.actions, Action("click")))
