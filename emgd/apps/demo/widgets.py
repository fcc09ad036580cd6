"""What the demo's window shows: the muscle's signal, and what came of it."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRect, Qt, QTimer, QVariantAnimation, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from emgd.i18n import translate as _
from emgd.selection import Rectangle
from emgd.system.display import DESKTOP_IN_PIXELS

GROUND, FIELD, KEY, INK, ACCENT, LIT = "#0d1017", "#171c26", "#2d3343", "#f4f6fa", "#5fe3c8", "#ffdb57"
FAINT = "#9aa4b5"
SHOWN_S, POINTS = 4.0, 1000
FRAME_MS, RING_MS = 66, 900


class Trace(QWidget):
    """The last few seconds of the raw signal."""

    def __init__(self) -> None:
        super().__init__()
        self._samples, self._peak = np.zeros(0), 1e-12
        self.setMinimumHeight(48)
        self._frames = QTimer(self)
        self._frames.timeout.connect(self.update)
        self._frames.start(FRAME_MS)

    def add(self, samples: np.ndarray, rate: float) -> None:
        self._samples = np.append(
            self._samples, np.nan_to_num(samples[:: max(round(rate * SHOWN_S / POINTS), 1)])
        )
        self._samples = self._samples[-POINTS:]
        # Until the first contraction, leave room for one.
        quiet = 12 * float(np.median(np.abs(self._samples)))
        self._peak = max(self._peak, quiet if len(self._samples) < POINTS else 0, np.abs(self._samples).max())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(FIELD))
            painter.setPen(QPen(QColor(ACCENT), 0))  # a scaled pen is slow enough to hold up the engine
            across = self.width() * (1 - np.arange(len(self._samples))[::-1] / POINTS)
            down = self.height() / 2 * (1 - self._samples / self._peak)
            painter.drawPolyline([QPointF(x, y) for x, y in zip(across, down, strict=True)])


class Stage(QWidget):
    """What was said, or the only buttons that the demo can click."""

    reached = Signal(str)
    """The label of the button that the demo clicked."""

    def __init__(self) -> None:
        super().__init__()
        self.places: dict[str, Rectangle] = {}
        """The buttons on the desktop, as of the last `measure`. Any thread may read it."""
        self.result = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.result.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._buttons: list[QPushButton] = []
        self._row, self._ring = QHBoxLayout(), _Ring(self)
        self._row.setSpacing(24)
        column = QVBoxLayout(self)
        column.addLayout(self._row)
        column.addWidget(self.result, 1)

    def tell(self, text: str, colour: str = LIT) -> None:
        self.result.setStyleSheet(f"color: {colour}; font-size: 17pt; font-weight: bold")
        self.result.setText(text)

    def reset(self, labels: Sequence[str], aim: str) -> None:
        self.tell(aim, FAINT)
        for button in self._buttons:
            button.hide()
            button.deleteLater()
        self._buttons = [QPushButton(label) for label in labels]
        for button in self._buttons:
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.setCheckable(True)
            button.setAutoExclusive(True)
            self._row.addWidget(button)

    def measure(self) -> None:
        self.places = {button.text(): _on_desktop(button) for button in self._buttons}

    def click_at(self, x: int, y: int) -> None:
        for button in self._buttons:
            left, top, width, height = place = _on_desktop(button)
            if QRect(*place).contains(x, y):
                button.click()
                inside = QPoint((x - left) * button.width() // width, (y - top) * button.height() // height)
                self._ring.spread(button.mapTo(self, inside))
                self.tell(_("Clicked: {button}", button=button.text()))
                self.reached.emit(button.text())
                return
        self.tell(_("No button there, so nothing was clicked"))


class _Ring(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._stage, self._centre = parent, QPoint()
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._growth = QVariantAnimation(self)
        self._growth.setStartValue(4)
        self._growth.setEndValue(30)
        self._growth.setDuration(RING_MS)
        self._growth.valueChanged.connect(lambda radius: self.update())
        self._growth.finished.connect(self.hide)
        self.hide()

    def spread(self, centre: QPoint) -> None:
        self._centre = centre
        self.setGeometry(self._stage.rect())
        self.show()
        self.raise_()
        self._growth.start()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(LIT), 4))
            painter.drawEllipse(self._centre, radius := self._growth.currentValue(), radius)


def _on_desktop(widget: QWidget) -> Rectangle:
    """Qt scales each screen from its corner."""
    scale = widget.devicePixelRatioF() if DESKTOP_IN_PIXELS else 1
    corner = widget.screen().geometry().topLeft()
    at, size = corner + (widget.mapToGlobal(QPoint()) - corner) * scale, widget.size() * scale
    return at.x(), at.y(), size.width(), size.height()
