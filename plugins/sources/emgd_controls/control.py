"""A window's controls, in the same terms on every system."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from emgd.selection import Rectangle

Point = tuple[int, int]
Role = Literal[
    "button", "link", "text", "password", "checkbox", "radio", "combo", "menu item", "tab", "item", "slider"
]
FIELDS = ("text", "password")
SMALLEST = 4
"""Pixels each way. Pages hide links for screen readers in less."""
LONGEST_NAME = 80


@dataclass(frozen=True)
class Control:
    id: str
    """The same as its `Focus.id`."""
    name: str
    role: Role
    place: Rectangle | None
    """The part that is in view. None if the desktop does not tell, as on Wayland."""
    focused: bool = field(default=False, compare=False)
    default: bool = field(default=False, compare=False)
    """Enter would press it."""
    multiline: bool = False
    in_toolbar: bool = False


@dataclass(frozen=True)
class Listing:
    """The visible, enabled controls of the focused window, or only those of its open menu."""

    controls: tuple[Control, ...] = ()
    """In the program's own order."""
    window: str = ""
    kind: Literal["window", "dialog", "menu"] = "window"
    area: Rectangle | None = None
    """The part that scrolls, or else the whole."""
    complete: bool = True
    """False while the program is still filling in its tree."""


def tidy(name: object) -> str:
    """A name as one short line, without the marks that stand for pictures and inner controls."""
    return " ".join(
        "".join(c if c.isprintable() and c != "\ufffc" else " " for c in str(name or "")[:500]).split()
    )[:LONGEST_NAME]


def within(place: Rectangle, clip: Rectangle | None) -> Rectangle | None:
    """None if too little of it is left to see."""
    x, y, width, height = place
    left, top, clip_width, clip_height = clip or place
    right, bottom = min(x + width, left + clip_width), min(y + height, top + clip_height)
    x, y = max(x, left), max(y, top)
    return (x, y, right - x, bottom - y) if min(right - x, bottom - y) >= SMALLEST else None


def around(places: Iterable[Rectangle | None]) -> Rectangle | None:
    corners = [(x, y, x + width, y + height) for x, y, width, height in filter(None, places)]
    if not corners:
        return None
    lefts, tops, rights, bottoms = zip(*corners, strict=True)
    return min(lefts), min(tops), max(rights) - min(lefts), max(bottoms) - min(tops)


def points(place: Rectangle) -> list[Point]:
    """Where to try a click. A link that wraps may have nothing at its centre."""
    x, y, width, height = place
    across, down = min(8, width // 2), min(8, height // 2)
    left, right, top, bottom = x + across, x + width - across, y + down, y + height - down
    return [
        (x + width // 2, y + height // 2),
        (left, y + height // 2),
        (left, bottom),
        (right, top),
        (left, top),
    ]
