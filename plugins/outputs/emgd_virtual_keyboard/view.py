"""The JSON between the output and its guide. The guide decides nothing: it draws a `View`.

Labels are the user's own words: draw them as plain text, and never log them.
"""

from typing import Literal, TypedDict

from emgd import translate as _

Place = Literal["bottom", "bottom-left", "top-left", "top", "top-right", "bottom-right"]
Theme = Literal["dark", "light", "yellow-on-black", "black-on-yellow"]


class Cell(TypedDict):
    event: str
    label: str
    """What the gesture would type or do now. Empty for nothing."""
    kind: Literal["text", "word", "control"]
    on: bool
    """Its row or modifier is waiting."""


class Board(TypedDict):
    title: str
    """The live row, or what is being chosen."""
    flags: list[str]
    """Whatever else is in force, such as Shift."""
    panels: list[list[list[Cell]]]
    """Side by side, one for each arm. Each is lines of cells."""


class Look(TypedDict):
    theme: Theme
    size: float
    place: Place
    monitor: int
    opacity: float


class View(TypedDict):
    status: Literal["hidden", "paused", "locked", "live"]
    look: Look
    board: Board
    made: str
    """The event of a gesture that was made a moment ago."""
    sources: list[str]


def label_of(key: str) -> str:
    if len(key) <= 1:
        return key
    names = {
        "left": "←",
        "right": "→",
        "up": "↑",
        "down": "↓",
        "space": _("Space"),
        "enter": _("Enter"),
        "backspace": _("Backspace"),
        "capital": _("Capital"),
        "private": _("Private"),
    }
    return names.get(key) or key.replace("_", " ").title()
