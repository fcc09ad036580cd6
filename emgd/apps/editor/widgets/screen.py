"""What pages and the wizard's steps have in common."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from itertools import pairwise
from typing import TYPE_CHECKING, Protocol, TypeVar, cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QPushButton, QScrollArea, QWidget

from emgd.apps.editor.model.document import Document
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import button
from emgd.i18n import translate as _
from emgd.ui.page import Group

if TYPE_CHECKING:
    from emgd.apps.editor.window import Window

T = TypeVar("T")


class History(Protocol):
    @property
    def can_undo(self) -> bool: ...
    @property
    def can_redo(self) -> bool: ...
    def undo(self) -> object: ...
    def redo(self) -> object: ...


class Screen(QWidget):
    """The window calls these on the one screen that shows. None keeps a copy of the document's values."""

    title = ""
    about = ""
    """This and the next two are for pages, and mean what they do in `emgd.ui.Page`."""
    group: Group = "control"
    order = 50

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session

    @property
    def document(self) -> Document:
        return self.session.document

    @property
    def shell(self) -> "Window":
        """The editor's window, for what reaches beyond one screen. Not yet there in `__init__`."""
        return cast("Window", self.window())

    @property
    def history(self) -> History:
        """What Undo and Redo work on."""
        return self.document

    @property
    def device(self) -> str | None:
        """The device whose signal it needs."""
        return None

    def applies(self) -> bool:
        """False hides a page."""
        return True

    def enter(self) -> None:
        """It is about to be shown."""

    def refresh(self) -> None:
        """It has been entered, or the document has changed."""

    def tick(self) -> None:
        """A frame."""

    def leave(self) -> None:
        """Stop whatever is under way."""


def tense_button(session: Session, site: Callable[[], str | None]) -> QPushButton:
    """Stands in for the muscle while the simulator is the sensor."""
    made = button(_("Hold to tense the simulator"))
    made.pressed.connect(lambda: session.tense(True, site()))
    made.released.connect(lambda: session.tense(False))
    made.hide()
    return made


def in_background(work: Callable[[], T]) -> "Future[T]":
    """For what would freeze the window. Look at the result in `tick`."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def order_tabs(root: QWidget) -> None:
    """Have Tab go through the controls as they are laid out, not as they happened to be made."""
    for first, second in pairwise(_controls(root)):
        QWidget.setTabOrder(first, second)


def _controls(part: QWidget | QLayout) -> Iterator[QWidget]:
    if isinstance(part, QLayout):
        for item in filter(None, map(part.itemAt, range(part.count()))):
            if inner := item.widget() or item.layout():
                yield from _controls(inner)
    elif part.focusPolicy() & Qt.FocusPolicy.TabFocus:
        yield part
    elif held := part.widget() if isinstance(part, QScrollArea) else part.layout():
        yield from _controls(held)
