"""What a method shows, and what it picks."""

from dataclasses import dataclass

from emgd.selection.menu import Menu, Route


@dataclass
class Frame:
    """One picture for the window to paint. It lasts until the method shows another."""

    id: int
    menu: Menu
    lit: Route
    since: float
    seconds: float | None
    """How long it will last, or None if it waits for the user."""
    painted: bool = False
    """The window has said that the user could see it."""


@dataclass(frozen=True)
class Choice:
    """Any target of a frame's menu, or the way back. It counts only if that frame was painted."""

    frame: Frame
    route: Route
    reaction: float | None = None
    """The seconds that the user took, if they are a fair measure for tuning the step."""
