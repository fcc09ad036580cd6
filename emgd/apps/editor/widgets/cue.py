"""An instruction that can be read from across the room."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QAccessibleEvent
from PySide6.QtWidgets import QProgressBar, QWidget

from emgd.apps.editor.widgets.basics import column, label, restyle
from emgd.i18n import translate as _


class Cue(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.words = label("", "cue")
        self.words.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.words.setMinimumHeight(150)
        self._progress = QProgressBar(textVisible=False, maximum=200)
        self._progress.setFixedHeight(8)
        self._progress.setAccessibleName(_("Progress"))
        self.setLayout(column((self.words, 1), self._progress))

    @property
    def lit(self) -> bool:
        return bool(self.words.property("lit"))

    def say(self, text: str, done: float = 0.0, *, lit: bool = False) -> None:
        """`lit` means contract, and `done` runs from 0 to 1."""
        if text != self.words.text():
            self.words.setText(text)
            QAccessible.updateAccessibility(QAccessibleEvent(self.words, QAccessible.Event.Alert))
        restyle(self.words, "lit", lit)
        self._progress.setValue(round(200 * min(done, 1)))
