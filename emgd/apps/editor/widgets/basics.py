"""Labels, buttons and lists that are plain, named for screen readers, and deaf to the wheel."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QListWidget,
    QPushButton,
    QScrollArea,
    QSlider,
    QVBoxLayout,
    QWidget,
)

from emgd.apps.editor.model.quality import Tone, Verdict
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.style import AMBER as AMBER
from emgd.apps.editor.widgets.style import BLUE as BLUE
from emgd.apps.editor.widgets.style import GREEN as GREEN
from emgd.apps.editor.widgets.style import GREY as GREY
from emgd.apps.editor.widgets.style import RED as RED
from emgd.i18n import translate as _

SIDE_WIDTH = 205


def label(text: str = "", role: str = "", *, wrap: bool = True) -> QLabel:
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("role", role)
    return made


def restyle(widget: QWidget, name: str, value: object) -> None:
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()


class Note(QLabel):
    """A tinted message, hidden while it has nothing to say."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setProperty("role", "note")
        self.hide()

    def say(self, text: str | None, tone: Tone = "plain") -> None:
        self.setText(text or "")
        restyle(self, "tone", tone)
        self.setVisible(bool(text))

    def give(self, verdict: Verdict) -> None:
        self.say(verdict.text, verdict.tone)


def button(text: str, do: Callable[[], object] | None = None, *, primary: bool = False) -> QPushButton:
    made = QPushButton()
    caption(made, text)
    made.setProperty("primary", primary)
    made.setAutoDefault(True)  # Enter presses it too
    if do:
        made.clicked.connect(lambda: dialogs.attempt(made, do))
    return made


def caption(control: QPushButton | QCheckBox, text: str) -> None:
    control.setText(text.replace("&", "&&"))
    control.setAccessibleName(text)


def check_box(text: str, do: Callable[[bool], object] | None = None) -> QCheckBox:
    made = QCheckBox()
    caption(made, text)
    if do:
        made.clicked.connect(lambda: dialogs.attempt(made, lambda: do(made.isChecked())))
    return made


class Choice(QComboBox):
    """`chosen` hears only of the user's own choices."""

    def __init__(self, name: str, chosen: Callable[[Any], object] = lambda value: None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(12)
        self.setMaxVisibleItems(20)
        self._items: list[tuple[str, Any]] = []
        self.activated.connect(lambda: dialogs.attempt(self, lambda: chosen(self.value)))

    @property
    def value(self) -> Any:
        return self._items[self.currentIndex()][1] if self._items else None

    def offer(self, items: Iterable[tuple[str, Any]], value: Any) -> None:
        """Show these labels with their values, at `value` or else the first."""
        if (items := list(items)) != self._items:
            self._items = items
            self.clear()
            self.addItems([text for text, _value in items])
        self.setCurrentIndex(next((index for index, item in enumerate(items) if item[1] == value), 0))

    def offer_names(self, names: Iterable[str]) -> None:
        """It stays at the present one, if that is among them."""
        self.offer(((name, name) for name in names), self.value)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Listing(QListWidget):
    """As `Choice`, with all its items in view."""

    def __init__(self, name: str, chosen: Callable[[Any], object] = lambda value: None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._items: list[tuple[str, Any]] = []
        self.currentRowChanged.connect(lambda: dialogs.attempt(self, lambda: chosen(self.value)))

    @property
    def value(self) -> Any:
        return self._items[self.currentRow()][1] if self.currentRow() >= 0 else None

    def offer(self, items: Iterable[tuple[str, Any]], value: Any) -> None:
        with QSignalBlocker(self):
            if (items := list(items)) != self._items:
                self._items = items
                self.clear()
                self.addItems([text for text, _value in items])
            self.setCurrentRow(next((index for index, item in enumerate(items) if item[1] == value), 0))

    def offer_names(self, names: Iterable[str]) -> None:
        self.offer(((name, name) for name in names), self.value)

    def select(self, value: Any) -> None:
        """Without telling `chosen`. No line is marked if it is not among them."""
        with QSignalBlocker(self):
            self.setCurrentRow(
                next((index for index, item in enumerate(self._items) if item[1] == value), -1)
            )


class Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Seconds(QDoubleSpinBox):
    def __init__(self, name: str, most: float, value: float) -> None:
        super().__init__(maximum=most, singleStep=0.1, suffix=_(" s"))
        self.setKeyboardTracking(False)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setValue(value)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


Item = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
"""With a number, it takes that share of the spare room. None is spare room."""


def row(*items: Item) -> QBoxLayout:
    return _filled(QHBoxLayout(), items)


def column(*items: Item) -> QBoxLayout:
    return _filled(QVBoxLayout(), items)


def panel(layout: QLayout, width: int = 0) -> QWidget:
    made = QWidget()
    made.setLayout(layout)
    if width:
        made.setFixedWidth(width)
    return made


def card(*items: Item) -> QWidget:
    """A column in a frame."""
    made = panel(layout := column(*items))
    layout.setContentsMargins(14, 12, 14, 12)
    made.setObjectName("card")
    return made


def side_panel(*items: Item) -> QWidget:
    """A screen's left edge."""
    made = panel(column(*items), SIDE_WIDTH)
    made.setObjectName("side")
    return made


def scrolling(layout: QLayout, width: int = 0) -> QScrollArea:
    area = QScrollArea()
    layout.setContentsMargins(0, 0, 10, 0)
    area.setWidget(panel(layout))
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # it follows the focus of what it holds
    if width:
        area.setFixedWidth(width)
    return area


def _filled(layout: QBoxLayout, items: Iterable[Item]) -> QBoxLayout:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(10)
    for item in items:
        part, share = item if isinstance(item, tuple) else (item, 0)
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, share)
        else:
            layout.addWidget(part, share)
    return layout
