"""What a method shows, and what it picks."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from emgd.selection.menu import Menu, Route


class Dial(NamedTuple):
    """A target's clock."""

    noon: float
    """A moment at which its hand points up."""
    period: float
    leading: bool = False
    """The presses so far speak for it."""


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
    dials: Mapping[Route, Dial] = field(default_factory=dict)
    """With these, the targets have clocks, and nothing is lit."""


@dataclass(frozen=True)
class Choice:
    """Any target of a frame's menu, or the way back. It counts only if that frame was painted."""

    frame: Frame
    route: Route
    reaction: float | None = None
    """The seconds that the user took, if they are a fair measure for tuning the step."""
    pause: Literal["short", "enough", "ample"] | None = None
    """How the pause at the start of the menu suited the user, if that can be told."""
    missed: bool | None = None
    """For a target that came too late for the pause to matter: whether it had been lit before, in vain."""
