"""A page that a plugin adds to the editor."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Literal, Protocol, TypeVar

from pydantic import BaseModel
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFrame,
    QLabel,
    QPushButton,
    QScrollArea,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from emgd.plugin.device import Samples, Signal
from emgd.plugin.event import Event
from emgd.system.person import Person

T = TypeVar("T")
Group = Literal["client", "signal", "control", "assessment", "research"]


@dataclass(frozen=True)
class Feed:
    """What the page's `device` has sent since the last frame. Provisional."""

    signal: Signal | None
    """None until samples come at a rate that can be trusted."""
    samples: Samples
    """NaN marks a break."""
    events: tuple[Event, ...]
    """Those of its sites and pairs."""
    fault: str | None
    simulated: bool
    gap: bool = False
    """The stream broke during this frame."""


class Editor(Protocol):
    """What the editor lends to a page. A place is a path of tables, such as ("outputs", "lamp"). Provisional."""

    @property
    def person(self) -> Person:
        """The user of the profile that is open."""

    @property
    def profile_file(self) -> Path:
        """Relative paths in settings start from its folder."""

    @property
    def models_folder(self) -> Path:
        """Beside the profile, for what is trained or calibrated. It may not exist yet."""

    @property
    def feed(self) -> Feed:
        """Read it in `tick`."""

    @property
    def status(self) -> Mapping[str, Any] | None:
        """As `emgd status --json` gives it, or None while emgd is not running."""

    def tell(self, message: dict[str, Any]) -> None:
        """A message for the `hear` of the page's `device`."""

    def hold_off(self, wanted: bool) -> None:
        """Keep contractions off the desktop: for five minutes from now, or until the page is left."""

    def save(self) -> bool:
        """As the Save button. False if the user thought better of it."""

    def turn_to(self, title: str) -> None:
        """Show another page."""

    def settings(self, place: Sequence[str]) -> Any:
        """A plugin's table as its `Settings`, or None if it has a fault."""

    def tables(self, kind: str, plugin: str) -> list[tuple[str, str]]:
        """The places of a plugin's tables among the "devices", "interpreters" or "outputs"."""

    def table(self, place: Sequence[str]) -> dict[str, Any]:
        """As it is written now, saved or not. It is empty if there is none."""

    def set(self, place: Sequence[str], values: Mapping[str, Any]) -> None:
        """One step that can be undone. It makes the table if need be, and None removes a key."""

    def form(
        self, model: type[BaseModel], keys: Sequence[str] | None, place: Callable[[], Sequence[str]]
    ) -> QWidget:
        """The usual rows for these settings, or for all, which the editor fills in and stores."""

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
    about = ""
    """One line under the title."""
    group: Group = "control"
    """The heading that it is listed under."""
    order = 50
    """Its place there. The editor's own pages have 10, 20 and so on."""
    wizard: ClassVar[Literal["", "step", "end"]] = ""
    """Where it applies, the wizard ends on it. With "step" it is also one of the wizard's steps."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self.editor = editor

    @property
    def device(self) -> str | None:
        """The profile's device that `Editor.feed` should come from while it shows."""
        return None

    def applies(self) -> bool:
        """False hides it. It is asked after each change of the profile."""
        return True

    def ready(self) -> bool:
        """As a step of the wizard, whether its work is done and Next can be pressed. It is asked each frame."""
        return True

    def enter(self) -> None:
        """It is about to be shown."""

    def refresh(self) -> None:
        """It has been entered, or the profile has changed."""

    def tick(self) -> None:
        """A frame, while it shows."""

    def leave(self) -> None:
        """Stop whatever is under way."""

    def make_button(self, text: str, work: Callable[[], object], *, primary: bool = False) -> QPushButton:
        """Any error in `work` is shown above the page."""
        made = QPushButton(text)
        made.setAccessibleName(text)
        made.setProperty("primary", primary)
        made.clicked.connect(self.editor.guarded(work))
        return made

    def make_label(self, text: str = "", role: Literal["", "heading", "help", "title"] = "") -> QLabel:
        """Plain text that wraps."""
        made = QLabel()
        made.setTextFormat(Qt.TextFormat.PlainText)
        made.setText(text)
        made.setWordWrap(True)
        made.setProperty("role", role)
        return made

    def make_card(self, content: QWidget) -> QWidget:
        """A frame in which something long, such as a form, scrolls."""
        rows = QVBoxLayout(inner := QWidget())
        rows.addWidget(content)
        rows.addStretch()
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setWidget(inner)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # Tab goes to the fields, not to what holds them
        QVBoxLayout(card := QWidget()).addWidget(area)
        card.setObjectName("card")
        return card

    def make_tabs(self, parts: Mapping[str, QWidget]) -> QWidget:
        """By title."""
        bar, stack = QTabBar(), QStackedWidget()
        bar.setAccessibleName(self.title)
        bar.setExpanding(False)
        for title, part in parts.items():
            bar.addTab(title)
            stack.addWidget(part)
        bar.currentChanged.connect(stack.setCurrentIndex)
        rows = QVBoxLayout(made := QWidget())
        rows.setContentsMargins(0, 0, 0, 0)
        rows.addWidget(bar)
        rows.addWidget(stack, 1)
        return made
