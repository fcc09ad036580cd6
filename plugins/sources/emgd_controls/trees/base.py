"""What every system's tree answers, and the check that comes before any click."""

from abc import ABC, abstractmethod
from typing import Literal

from emgd import EmgdError, Finding
from emgd import translate as _
from emgd.selection import Focus
from emgd_controls.control import Control, Listing, Point, points

CONTEXT = 300
"""Characters before the caret that are read, for prediction."""
TALLEST_FIELD = 120
"""Pixels. Of a taller one, only the caret's line is kept in sight."""

Reached = Point | Literal["done", "changed", "covered"]


class NoAnswer(EmgdError):
    def __init__(self) -> None:
        super().__init__(
            _("the focused program does not answer"), remedy=_("wait for it, or use the pointer")
        )


class Tree(ABC):
    """Places are in desktop coordinates. A call raises `NoAnswer` if the program is hung."""

    @abstractmethod
    def listing(self) -> Listing:
        """Empty if the focused program has no tree."""

    @abstractmethod
    def focus(self) -> Focus:
        """Asked several times a second, so it must be cheap. It never reads a password."""

    @abstractmethod
    def is_at(self, control: Control, point: Point) -> bool:
        """Whether a click there would reach this control of the last listing."""

    @abstractmethod
    def activate(self, control: Control) -> bool:
        """Have the program press the control or focus the field, with no pointer."""

    def listing_for(self, control: Control) -> Listing:
        """One that is up to date for this control, at least."""
        return self.listing()

    def check(self) -> list[Finding]:
        """What is amiss, although the tree could be opened."""
        return []

    def reach(self, chosen: Control, window: str, activate: bool, click: bool = True) -> Reached:
        """Where to click what the user chose, if it is still as they saw it.

        A real click is preferred, since programs report success for actions that did nothing. Where none can
        reach it, the program may be asked to `activate` it.
        """
        listing = self.listing_for(chosen)
        now = next((control for control in listing.controls if control.id == chosen.id), None)
        if not now or (listing.window, now.role, now.place) != (window, chosen.role, chosen.place):
            return "changed"
        if chosen.name not in ("", now.name):
            return "changed"
        for point in points(now.place) if now.place and click else ():
            if self.is_at(now, point):
                return point
        return "done" if activate and self.activate(now) else "covered"
