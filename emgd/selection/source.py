"""The contract of a source of targets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from emgd.plugin.base import Finding
from emgd.plugin.output import OutputContext
from emgd.selection.focus import Focus
from emgd.selection.menu import Menu
from emgd.selection.target import Action, Rectangle, Target

Outcome = Menu | Sequence[Action]
"""A menu to offer, or actions to run."""


@dataclass(frozen=True, kw_only=True)
class Request:
    """How things stand when a source is asked for its targets."""

    text: str = ""
    """The message so far. It is empty while the user writes in private."""
    monitors: Sequence[Rectangle] = ()
    accuracy: int = 8
    """The smallest thing that the pointer must be able to hit, in pixels."""
    focus: Focus = field(default_factory=Focus)
    grouping: bool = True
    """False if the method picks among any number at once, so that groups on the desktop only cost presses."""


class Source:
    """It lives as long as the keyboard whose layout names it, in that thread, so no call may block."""

    works_programs: ClassVar[bool] = False
    """It acts on other programs, so it is not offered while the user talks or practises."""

    @classmethod
    def check(cls) -> Sequence[Finding]:
        """For `emgd doctor`. This may block."""
        return ()

    def __init__(self, context: OutputContext) -> None:
        self.context = context

    @property
    def available(self) -> bool:
        """While it is False, the keys that open it are left out."""
        return True

    def prepare(self) -> None:
        """The user has entered the row of a key that opens it, so slow work may begin."""

    def menu(self, request: Request) -> Outcome | None:
        """What is on offer, or what to do instead. None, while a helper process is at work, is asked again.

        Each time that the user opens it there is a new `request`.
        """
        raise NotImplementedError

    def choose(self, target: Target) -> Outcome | Callable[[], Outcome | None]:
        """What comes of choosing one of its targets.

        A function is first called when the press is known to be no pattern, and again while it gives None.
        """
        return target.actions

    def outdated(self, menu: Menu) -> bool:
        """Whether this menu of its own, which is on show, should give way to what `menu` gives now."""
        return False

    def focus(self) -> Focus | None:
        """The latest that it knows. A source that has this is always opened, and asked while the user may type."""
        return None

    def current(self, target: Target) -> Target:
        """One of its targets as it should be shown now, such as a lamp that has come on. It keeps its place."""
        return target

    def question(self) -> Menu | None:
        """What to put to the user unasked, given only once. A source that has this is always opened."""
        return None

    def close(self) -> None:
        """End whatever it started."""
