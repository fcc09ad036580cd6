"""The contract of a source of targets."""

from collections.abc import Sequence
from dataclasses import dataclass

from emgd.plugin.output import OutputContext
from emgd.selection.menu import Menu
from emgd.selection.target import Action, Rectangle, Target


@dataclass(frozen=True, kw_only=True)
class Request:
    """How things stand when a source is asked for its targets."""

    text: str = ""
    """The message so far. It is empty while the user writes in private."""
    monitors: Sequence[Rectangle] = ()
    accuracy: int = 8
    """The smallest thing that the pointer must be able to hit, in pixels."""


class Source:
    """It lives as long as the keyboard whose layout names it, in that thread, so no call may block."""

    def __init__(self, context: OutputContext) -> None:
        self.context = context

    @property
    def available(self) -> bool:
        """While it is False, the keys that open it are left out."""
        return True

    def menu(self, request: Request) -> Menu | None:
        """What is on offer. Give None while a helper process is still at work, to be asked again shortly."""
        raise NotImplementedError

    def choose(self, target: Target) -> Menu | Sequence[Action]:
        """What comes of choosing one of its targets: a further menu, or the actions to run."""
        return target.actions

    def current(self, target: Target) -> Target:
        """One of its targets as it should be shown now, such as a lamp that has come on. It keeps its place."""
        return target

    def question(self) -> Menu | None:
        """What to put to the user unasked, given only once. A source that has this is always opened."""
        return None

    def close(self) -> None:
        """End whatever it started."""
