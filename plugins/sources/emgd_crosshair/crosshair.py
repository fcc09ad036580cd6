"""Aiming the pointer: choose a monitor, then ever narrower bands, across and down in turn."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

from emgd import translate as _
from emgd.selection import Action, Menu, Request, Source, Target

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
        """The fewest bands that reach a stop in the fewest selections. A pixel goes to its nearest stop."""
        stops = self.stops
        selections = next(n for n in range(1, 9) if MOST_BANDS**n >= len(stops))
        bands = next(n for n in range(1, MOST_BANDS + 1) if n**selections >= len(stops))
        cuts = [n * len(stops) // bands for n in range(bands + 1)]
        edges = [self.start, *((stops[cut - 1] + stops[cut]) // 2 + 1 for cut in cuts[1:-1]), self.end]
        return [Span(*edge, stops[a:b]) for edge, (a, b) in zip(pairwise(edges), pairwise(cuts), strict=True)]


@dataclass(frozen=True, kw_only=True)
class Band(Target):
    x: Span
    y: Span


class Crosshair(Source):
    """Moves the pointer to any point, by ever narrower bands."""

    def menu(self, request: Request) -> Menu:
        areas = [
            (Span.across(x, width, request.accuracy), Span.across(y, height, request.accuracy))
            for x, y, width, height in request.monitors
        ]
        return _split(*areas[0]) if len(areas) == 1 else Menu(_bands(areas), "free", _("Which screen?"))

    def choose(self, target: Target) -> Menu | Sequence[Action]:
        assert isinstance(target, Band)
        x, y = target.x, target.y
        if len(x.stops) == len(y.stops) == 1:
            return [Action("mouse.move_to", {"x": x.stops[0], "y": y.stops[0]})]
        return _split(x, y)


def _split(x: Span, y: Span) -> Menu:
    if len(x.stops) >= len(y.stops):
        return Menu(_bands([(part, y) for part in x.split()]), "columns", _("Point where?"))
    return Menu(_bands([(x, part) for part in y.split()]), "rows", _("Point where?"))


def _bands(areas: Sequence[tuple[Span, Span]]) -> list[Band]:
    return [
        Band(str(number), place=(x.start, y.start, x.end - x.start, y.end - y.start), x=x, y=y)
        for number, (x, y) in enumerate(areas, 1)
    ]
