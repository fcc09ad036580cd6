"""A page that a plugin adds to the editor."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from typing import Any, Literal, Protocol, TypeVar

from pydantic import BaseModel
from PySide6.QtWidgets import QWidget

from emgd.system.person import Person

T = TypeVar("T")


class Editor(Protocol):
    """What the editor lends to a page. A place is a path of tables, such as ("outputs", "lamp"). Provisional."""

    @property
    def person(self) -> Person:
        """The user of the profile that is open."""

    def tables(self, kind: str, plugin: str) -> list[tuple[str, str]]:
        """The places of a plugin's tables among the "devices", "interpreters" or "outputs"."""

    def table(self, place: Sequence[str]) -> dict[str, Any]:
        """As it is written now, saved or not. It is empty if there is none."""

    def set(self, place: Sequence[str], values: Mapping[str, Any]) -> None:
        """One step that can be undone. It makes the table if need be, and None removes a key."""

    def form(
        self, model: type[BaseModel], keys: Sequence[str], place: Callable[[], Sequence[str]]
    ) -> QWidget:
        """The usual rows for these settings, which the editor fills in and stores."""

    def say(self, text: str, tone: Literal["plain", "good", "warning", "problem"] = "plain") -> None:
        """Show a line above the page, in place of the last. "" removes it."""

    def in_background(self, work: Callable[[], T], then: Callable[["Future[T]"], object]) -> None:
        """Do `work` in a thread. `then` gets its outcome in the window's, unless the page has been left."""

    def guarded(self, work: Callable[[], object]) -> Callable[..., None]:
        """For a signal to be connected to: it does `work`, and shows any error."""


class Page(QWidget):
    """Make its widgets in `__init__`, and keep no copy of the profile's values. Provisional."""

    title = ""
    """Set it, translated, in `__init__`."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self.editor = editor

    def enter(self) -> None:
        """It is about to be shown."""

    def refresh(self) -> None:
        """It has been entered, or the profile has changed."""

    def leave(self) -> None:
        """Stop whatever is under way."""
