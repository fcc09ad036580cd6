"""What to draw, as plain values, so that two pictures can be compared and only their difference painted."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from emgd.ui import Face
from emgd_scanning.overlay.themes import Colours

SEGMENTS = 16
"""Of the level meter: so few that a resting muscle repaints nothing."""

Style = Literal["plain", "bold", "left", "message"]
"""`message` shows the lines around the caret."""


class Area(NamedTuple):
    """In pixels of the desktop."""

    x: int
    y: int
    width: int
    height: int

    @property
    def right(self) -> int:
        return self.x + self.width

    @property
    def bottom(self) -> int:
        return self.y + self.height

    def grown(self, by: int) -> "Area":
        return Area(self.x - by, self.y - by, self.width + 2 * by, self.height + 2 * by)

    def within(self, other: "Area") -> "Area":
        x, y = max(self.x, other.x), max(self.y, other.y)
        right, bottom = min(self.right, other.right), min(self.bottom, other.bottom)
        return Area(x, y, max(right - x, 0), max(bottom - y, 0))

    def shared(self, other: "Area") -> int:
        """Pixels in both."""
        both = self.within(other)
        return both.width * both.height

    def without(self, hole: "Area") -> list["Area"]:
        """What is left of it, in up to four parts."""
        if not self.shared(hole):
            return [self]
        hole = hole.within(self)
        parts = [
            self._replace(height=hole.y - self.y),
            self._replace(y=hole.bottom, height=self.bottom - hole.bottom),
            hole._replace(x=self.x, width=hole.x - self.x),
            hole._replace(x=hole.right, width=self.right - hole.right),
        ]
        return [part for part in parts if part.width and part.height]

    def columns(self, weights: Iterable[float]) -> list["Area"]:
        return [self._replace(x=self.x + at, width=size) for at, size in _shares(self.width, weights)]

    def rows(self, weights: Iterable[float]) -> list["Area"]:
        return [self._replace(y=self.y + at, height=size) for at, size in _shares(self.height, weights)]

    def edges(self, thickness: int) -> list["Area"]:
        """Just inside its four sides."""
        return [
            self._replace(height=thickness),
            self._replace(y=self.bottom - thickness, height=thickness),
            self._replace(width=thickness),
            self._replace(x=self.right - thickness, width=thickness),
        ]


class Box(NamedTuple):
    area: Area
    fill: str
    text: str = ""
    ink: str = ""
    size: int = 0
    """The largest type, in pixels. It shrinks to fit, but only so far."""
    style: Style = "plain"
    radius: int = 0
    icon: str = ""
    """It is drawn before the text or above it, in `accent`."""
    accent: str = ""
    marks: tuple[int, int, int] | None = None
    """Of a message: where the earlier ones, drawn in `accent`, end; and the selection's two ends."""
    face: Face | None = None
    """It is a cell of a picture board, and this is all that is drawn."""
    key: tuple[int, ...] | None = None
    """Of a key: its group and its place there, or nothing for the way back."""
    lens: Area | None = None
    """It shows this part of the desktop, enlarged."""


class ClockFace(NamedTuple):
    """A clock. It covers its whole square, so that nothing behind it need be painted again."""

    area: Area
    ground: str
    fill: str
    ink: str
    noon: float
    period: float


class Scene(NamedTuple):
    window: Area
    boxes: list[Box]
    """From the back to the front."""
    colours: Colours
    meter: Area
    timer: Area | None = None
    shaped: bool = False
    """The window is only its boxes, and the desktop shows between them."""
    faces: tuple[ClockFace, ...] = ()
    dock: Area | None = None
    """The band of the screen that maximised windows are to leave free."""


class Screen(NamedTuple):
    whole: Area
    free: Area
    """What the desktop's panels leave."""

    def clear_of(self, area: Area) -> "Screen":
        """Free only above the area or below it, whichever has more room."""
        above = self.free._replace(height=area.y - self.free.y)
        below = self.free._replace(y=area.bottom, height=self.free.bottom - area.bottom)
        return self._replace(free=max(above, below, key=lambda side: side.height))


class Level(NamedTuple):
    segments: int
    pressed: bool

    @classmethod
    def of(cls, level: float, pressed: bool) -> "Level":
        return cls(int(min(level, 1) * SEGMENTS), pressed)


def moving(scene: Scene, levels: list[Level], time_left: float | None) -> list[Box]:
    """The parts that change between views. `time_left` is a share of the whole."""
    boxes = [*_meter(scene.meter, tuple(levels), scene.colours)]
    if scene.timer and time_left:
        left = scene.timer._replace(width=round(scene.timer.width * time_left))
        boxes.append(Box(left, scene.colours.lit_ink))
    return boxes


def timer_in(lit: Area, unit: int) -> Area:
    """Along the foot of what is lit, where the user is looking."""
    thickness, corner = max(unit // 14, 3), unit // 8
    return lit._replace(x=lit.x + corner, width=lit.width - 2 * corner, height=lit.height - 1).edges(
        thickness
    )[1]


def _shares(length: int, weights: Iterable[float]) -> Iterator[tuple[int, int]]:
    weights = list(weights)
    start, so_far = 0, 0.0
    for weight in weights:
        so_far += weight
        end = round(length * so_far / sum(weights))
        yield start, end - start
        start = end


@lru_cache(maxsize=32)
def _meter(area: Area, levels: tuple[Level, ...], colours: Colours) -> tuple[Box, ...]:
    boxes = []
    for row, (segments, pressed) in zip(area.rows([1] * len(levels)), levels, strict=True):
        # A contraction that counts is told by the meter's height as well as its colour.
        thin = row._replace(y=row.y + row.height // 4, height=row.height // 2)
        strip, fill = (row, colours.lit) if pressed else (thin, colours.ink)
        for number, segment in enumerate(strip.columns([1] * SEGMENTS)):
            boxes.append(Box(segment.grown(-1), fill if number < segments else colours.roles["letter"].fill))
    return tuple(boxes)
