"""A copy of a keyboard that is cut off from the desktop, for the editor's tests."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from emgd.selection.frame import Choice
from emgd.selection.menu import Route
from emgd.selection.method import Method

if TYPE_CHECKING:
    from PySide6.QtGui import QPainter


class Sandbox:
    """It types only into its own `text`, says nothing and stores nothing. Every call is told the time."""

    phrases: Sequence[str] = ()
    """Short ones to copy, in its language."""

    @property
    def ready(self) -> bool:
        """False while its suggestions are loading."""
        return True

    @property
    def method(self) -> Method:
        """The one at work. It may be another after `start` or a choice."""
        raise NotImplementedError

    @property
    def text(self) -> str:
        """What has been typed since `start`."""
        raise NotImplementedError

    def start(self, now: float, delay: float = 0.0, text: str = "") -> None:
        """Offer the first page after `delay`, with this `text` typed already."""
        raise NotImplementedError

    def tick(self, now: float) -> None:
        """Let time pass."""
        raise NotImplementedError

    def select(self, began: float, now: float) -> Choice | None:
        """As `Method.select`, and the choice is carried out. A key that is not for writing does nothing."""
        raise NotImplementedError

    def release(self, at: float, now: float) -> Choice | None:
        """As `Method.release`, and the choice is carried out."""
        raise NotImplementedError

    def paint(self, painter: "QPainter", width: int, height: int, now: float, mark: Route = ()) -> None:
        """Draw it as its window would, with a ring round the key at `mark` of the page."""
        raise NotImplementedError

    def close(self) -> None:
        """End whatever it started."""
