"""An instruction that can be read from across the room."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QAccessibleEvent
from PySide6.QtWidgets import QLabel, QProgressBar, QVBoxLayout, QWidget

from emgd.i18n import translate as _


class Cue(QWidget):
    """Large words that turn green for a contraction, over a smaller line and a bar of progress. Provisional."""

    def __init__(self) -> None:
        super().__init__()
        self.words, self.detail = QLabel(), QLabel()
        self.words.setProperty("role", "cue")
        self.words.setMinimumHeight(110)
        self.detail.setStyleSheet("font-size: 15pt")
        for each in (self.words, self.detail):
            each.setTextFormat(Qt.TextFormat.PlainText)
            each.setWordWrap(True)
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._progress = QProgressBar(textVisible=False, maximum=200)
        self._progress.setFixedHeight(8)
        self._progress.setAccessibleName(_("Progress"))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for part, share in ((self.words, 1), (self.detail, 0), (self._progress, 0)):
            layout.addWidget(part, share)

    @property
    def lit(self) -> bool:
        """Whether it asks for a contraction."""
        return bool(self.words.property("lit"))

    def say(self, text: str, done: float = 0.0, *, lit: bool = False, detail: str = "") -> None:
        """`lit` means contract, and `done` runs from 0 to 1."""
        if text != self.words.text():
            self.words.setText(text)
            QAccessible.updateAccessibility(QAccessibleEvent(self.words, QAccessible.Event.Alert))
        self.detail.setText(detail)
        self.detail.setVisible(bool(detail))
        if lit != self.lit:
            self.words.setProperty("lit", lit)
            self.words.style().unpolish(self.words)
            self.words.style().polish(self.words)
        self._progress.setValue(round(200 * min(done, 1)))
