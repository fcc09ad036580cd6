"""The demo's window: each finger's IEMG, the strokes found, the last cell and the text."""

from PySide6.QtCore import QElapsedTimer, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from emgd import translate as _
from emgd_braille.demo.hands import SIGNAL, STROKE_MV
from emgd_braille.demo.performance import ORDER, Performance

WIDTH, HEIGHT = 900, 470
"""It is drawn at this size, and scaled to the window."""
LEFT, TOP, LANE, SPAN = 130, 46, 48, 750
SHOWN_S, FRAME_MS = 4.0, 33
PAPER, INK, TRACE, STROKE, DIM = map(QColor, ("#ffffff", "#1a1a1a", "#0b5cad", "#fbdcb8", "#d8d8d8"))


class Stage(QWidget):
    def __init__(self, performance: Performance) -> None:
        super().__init__()
        self.performance = performance
        self.setWindowTitle(_("Finger Braille demo"))
        self.resize(WIDTH, HEIGHT)
        self._clock, self._timer = QElapsedTimer(), QTimer(self, interval=FRAME_MS)
        self._timer.timeout.connect(self._advance)
        self._clock.start()
        self._timer.start()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), PAPER)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            scale = min(self.width() / WIDTH, self.height() / HEIGHT)
            painter.scale(scale, scale)
            about = _("Six simulated fingers. A shaded stroke is one that the finger took part in.")
            _write(painter, QRectF(20, 0, WIDTH, TOP), 16, about)
            for finger in range(len(ORDER)):
                self._draw_lane(painter, finger)
            self._draw_cell(painter)
            _write(painter, QRectF(LEFT, 350, SPAN, 100), 30, self.performance.text)

    def _advance(self) -> None:
        if self.performance.over:
            self.performance.rewind()
        self.performance.advance(min(self._clock.restart() / 1000, 0.2))
        self.update()

    def _draw_lane(self, painter: QPainter, finger: int) -> None:
        show, top, per_s = self.performance, TOP + finger * LANE, SPAN / SHOWN_S
        since = max(show.seconds - SHOWN_S, 0)
        _write(painter, QRectF(20, top, LEFT, LANE), 15, f"{ORDER[finger]}  {SIGNAL.channels[finger]}")
        for stroke in show.strokes:
            if finger + 1 in stroke.fingers and stroke.onset_s >= since:
                left = LEFT + (stroke.onset_s - since) * per_s
                painter.fillRect(QRectF(left, top + 3, stroke.duration_s * per_s, LANE - 6), STROKE)
        levels = show.iemg[round(since / show.frame_s) :, finger].tolist()
        painter.setPen(QPen(TRACE, 1))
        painter.drawPolyline(
            [
                QPointF(
                    LEFT + n * show.frame_s * per_s, top + 3 + (LANE - 6) * (1 - min(level / STROKE_MV, 1))
                )
                for n, level in enumerate(levels)
            ]
        )

    def _draw_cell(self, painter: QPainter) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        for dot in range(len(ORDER)):
            painter.setBrush(INK if str(dot + 1) in self.performance.cells[-1] else DIM)
            painter.drawEllipse(QPointF(40 + 32 * (dot // 3), 368 + 32 * (dot % 3)), 12, 12)


def _write(painter: QPainter, place: QRectF, pixels: int, text: str) -> None:
    font = painter.font()
    font.setPixelSize(pixels)
    painter.setFont(font)
    painter.setPen(INK)
    painter.drawText(place, Qt.AlignmentFlag.AlignVCenter, text)
