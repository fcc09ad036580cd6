"""The demo's own small window, from which the visitor or a simulated user tenses the muscle."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QProgressBar, QPushButton, QWidget

from emgd.i18n import translate as _
from emgd.selection import Selector

PHRASE = "Hello how are you "
REACTION_MS, CONTRACTION_MS = 250, 200


class Panel(QWidget):
    heard = Signal(str, object)
    """For any thread: `level`, `view` or `notice`, and its value."""
    ended = Signal()
    """For any thread: close the window."""

    def __init__(self, tense: Callable[[bool], None], selector: type[Selector]) -> None:
        super().__init__()
        self._tense, self._selector = tense, selector
        self._view: dict[str, Any] | None = None
        self._start, self._written = 0, False
        self._react, self._relax = QTimer(self, singleShot=True), QTimer(self, singleShot=True)
        self._react.timeout.connect(self._contract)
        self._relax.timeout.connect(lambda: tense(False))
        self.heard.connect(self._hear, Qt.ConnectionType.QueuedConnection)
        self.ended.connect(self.close, Qt.ConnectionType.QueuedConnection)

        self._muscle = QPushButton(_("Tense the muscle (Space)"))
        self._muscle.pressed.connect(lambda: self._by_hand(True))
        self._muscle.released.connect(lambda: self._by_hand(False))
        self._itself = QPushButton(_("Let it talk by itself"))
        self._itself.setCheckable(True)
        self._itself.setChecked(True)
        self._itself.toggled.connect(self._hand_over)
        self._level = QProgressBar(textVisible=False)
        self._remark = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self._arrange()
        self._hand_over(True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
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
        font = self.font()
        font.setPointSize(12)
        self.setFont(font)
        lines = (
            _("Tense a simulated muscle when the row you want is lit, and again for the key."),
            _("It speaks, but types only into its own practice pad. Close this window to end."),
        )
        grid = QGridLayout(self)
        grid.addWidget(QLabel("\n".join(lines)), 0, 0, 1, 3)
        grid.addWidget(QLabel(_("Muscle")), 1, 0)
        grid.addWidget(self._level, 1, 1, 1, 2)
        grid.addWidget(self._muscle, 2, 0, 1, 2)
        grid.addWidget(self._itself, 2, 2)
        grid.addWidget(self._remark, 3, 0, 1, 3)
        grid.setColumnStretch(1, 1)
        for button in (self._muscle, self._itself):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # so that Space is always the muscle
            button.setMinimumHeight(2 * self.fontMetrics().height())
        self.adjustSize()
        free = self.screen().availableGeometry()
        self.move(free.center().x() - self.width() // 2, free.bottom() - self.height() - free.height() // 12)

    def _key(self, event: QKeyEvent, *, down: bool) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._muscle.setDown(down)
            self._by_hand(down)

    def _by_hand(self, tense: bool) -> None:
        self._itself.setChecked(False)
        self._relax.stop()
        self._tense(tense)

    def _hand_over(self, itself: bool) -> None:
        self._react.stop()
        self._start = len(self._selector.text_in(self._view)) if self._view else 0
        self._remark.setText(
            _("A simulated user is writing a greeting. Press Space to take over.")
            if itself
            else _("Your turn. Try Yes, or Phrases.")
        )
        if self._view:
            self._consider(self._view)

    def _hear(self, topic: str, data: Any) -> None:
        if topic == "level":
            self._level.setValue(round(100 * min(data, 1)))
        elif topic == "notice":
            self._remark.setText(data)
        else:
            self._view = data
            self._consider(data)

    def _consider(self, view: dict[str, Any]) -> None:
        self._react.stop()
        if not self._itself.isChecked():
            return
        text = self._selector.text_in(view)
        self._start = min(self._start, len(text))
        typed = text[self._start :].lstrip()
        spoken, self._written = self._written and not text, typed.rstrip() == PHRASE.rstrip()
        if spoken:
            self._itself.setChecked(False)
        elif self._selector.would_press(view, typed, PHRASE):
            self._react.start(REACTION_MS)

    def _contract(self) -> None:
        self._tense(True)
        self._relax.start(CONTRACTION_MS)
