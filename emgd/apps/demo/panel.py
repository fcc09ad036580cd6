"""The demo's own window, which leads the visitor through the tour."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from emgd.apps.demo.parts import Part
from emgd.apps.demo.simulated_user import SimulatedUser
from emgd.apps.demo.widgets import ACCENT, GROUND, INK, KEY, LIT, Stage, Trace
from emgd.i18n import translate as _

LINGER_MS = 3000
"""What the simulated user achieved stays for so long before the next part."""
WIDTH, HEIGHT, GAP = 530, 355, 12
STYLE = f"""
QWidget {{ color: {INK}; font-size: 11pt }}
Panel {{ background: {GROUND} }}
QPushButton {{ background: {KEY}; border: none; border-radius: 6px; padding: 8px 10px }}
QPushButton:checked {{ background: {ACCENT}; color: {GROUND} }}
QPushButton:pressed {{ background: {LIT}; color: {GROUND} }}
"""


class Panel(QWidget):
    heard = Signal(str, object)
    """For any thread: `tick`, `signal`, `view`, `said`, `click` or `notice`, and its value."""
    ended = Signal()
    """For any thread: close the window."""
    opened = Signal(object)
    """The `Part` that is to begin."""

    def __init__(self, parts: Sequence[Part], tense: Callable[[bool], None]) -> None:
        super().__init__()
        self.stage, self._trace = Stage(), Trace()
        self._parts, self._tense, self._at = parts, tense, 0
        self._onward = QTimer(self, singleShot=True, interval=LINGER_MS)
        self._onward.timeout.connect(lambda: self._open(self._at + 1))
        self.heard.connect(self._hear, Qt.ConnectionType.QueuedConnection)
        self.ended.connect(self.close, Qt.ConnectionType.QueuedConnection)
        self.stage.reached.connect(self._achieved)

        self._tabs = [
            _button(f"{n + 1}  {part.title}", partial(self._open, n)) for n, part in enumerate(parts)
        ]
        for tab in self._tabs:
            tab.setCheckable(True)
        self._muscle = _button(_("Tense (Space)"), lambda: None)
        self._muscle.pressed.connect(lambda: self._by_hand(True))
        self._muscle.released.connect(lambda: self._by_hand(False))
        self._watching = _button(_("Watch"), self._toggle_watching)
        self._watching.setCheckable(True)
        self._watching.setChecked(True)
        self._advice = QLabel(wordWrap=True)
        self._remark = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self._arrange()

    def begin(self, user: SimulatedUser) -> None:
        self._user = user
        self._open(0)
        self.show()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() - Qt.Key.Key_1 in range(len(self._parts)) and not event.isAutoRepeat():
            self._open(event.key() - Qt.Key.Key_1)
        self._key(event, down=True)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self._key(event, down=False)

    def changeEvent(self, event: QEvent) -> None:
        # The key's release will go to another window.
        if (
            event.type() == QEvent.Type.ActivationChange
            and self._muscle.isDown()
            and not self.isActiveWindow()
        ):
            self._muscle.setDown(False)
            self._tense(False)

    def _arrange(self) -> None:
        self.setWindowTitle(_("emgd demo"))
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setStyleSheet(STYLE)
        again = _button(_("Repeat"), lambda: self._open(self._at))
        skip = _button(_("Next part"), lambda: self._open((self._at + 1) % len(self._parts)))
        column = QVBoxLayout(self)
        column.addLayout(_row(self._tabs))
        column.addWidget(self._advice)
        column.addWidget(self.stage, 1)
        column.addWidget(self._trace)
        column.addWidget(self._remark)
        column.addLayout(_row([self._muscle, self._watching, again, skip]))
        self.resize(max(WIDTH, self.minimumSizeHint().width()), HEIGHT)
        # The keyboard takes the right half of the screen.
        free = self.screen().availableGeometry()
        self.move(max(free.center().x() - self.width() - GAP, free.left()), free.top())

    def _open(self, index: int) -> None:
        self._at, part = index, self._parts[index]
        for tab in self._tabs:
            tab.setChecked(tab is self._tabs[index])
        self._advice.setText(part.advice)
        self.stage.reset(part.buttons, _("The aim: “{goal}”", goal=part.goal))
        self._watch(self._watching.isChecked())
        self.opened.emit(part)

    def _watch(self, watching: bool) -> None:
        self._onward.stop()
        self._watching.setChecked(watching)
        self._user.attempt(self._parts[self._at] if watching else None)
        self._remark.setText(
            _("A simulated user tenses this muscle. Press Space to take over.")
            if watching
            else _("Your turn: Space tenses the muscle.")
        )

    def _toggle_watching(self) -> None:
        if self._watching.isChecked():
            self._open(self._at)
        else:
            self._watch(False)

    def _key(self, event: QKeyEvent, *, down: bool) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._muscle.setDown(down)
            self._by_hand(down)

    def _by_hand(self, tense: bool) -> None:
        if self._watching.isChecked():
            self._watch(False)
        self._tense(tense)

    def _hear(self, topic: str, data: Any) -> None:
        match topic:
            case "tick":
                self.stage.measure()
            case "signal":
                self._trace.add(*data)
            case "view":
                self._user.see(data)
            case "said":
                self.stage.tell(_("Said aloud: “{words}”", words=data.strip()))
                self._achieved(data.strip())
            case "click":
                self.stage.click_at(*data)
            case "notice":
                self._remark.setText(data)

    def _achieved(self, result: str) -> None:
        last = self._at == len(self._parts) - 1
        if self._watching.isChecked() and result != self._parts[self._at].goal:
            return  # a slip, and it tries again
        self._user.attempt(None)
        if last:
            self._watch(False)
            self._remark.setText(_("That is the tour. Now try a part yourself, with Space."))
        elif self._watching.isChecked():
            self._onward.start()
        else:
            self._remark.setText(_("Try more, or go on to the next part."))


def _button(text: str, clicked: Callable[[], None]) -> QPushButton:
    button = QPushButton(text)
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # so that Space is always the muscle
    button.clicked.connect(lambda: clicked())
    return button


def _row(buttons: Sequence[QPushButton]) -> QHBoxLayout:
    row = QHBoxLayout()
    for button in buttons:
        row.addWidget(button)
    return row
