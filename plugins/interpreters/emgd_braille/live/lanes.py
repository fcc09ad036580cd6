"""Each finger's effort, the strokes found, the last cell and the text."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from emgd_braille.live.reader import SHOWN_S, Reader
from emgd_braille.settings import FINGERS

WIDTH, HEIGHT = 900, 470
"""It is drawn at this size, and scaled to the window."""
LEFT, TOP, LANES, SPAN = 150, 46, 288, 730
PAPER, INK, TRACE, STROKE, DIM = map(QColor, ("#ffffff", "#1a1a1a", "#0b5cad", "#fbdcb8", "#d8d8d8"))


class Lanes(QWidget):
    def __init__(self, about: str) -> None:
        super().__init__()
        self.about = about
        self.reader: Reader | None = None

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), PAPER)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            scale = min(self.width() / WIDTH, self.height() / HEIGHT)
            painter.scale(scale, scale)
            _write(painter, QRectF(20, 0, WIDTH, TOP), 16, self.about)
            if not (reader := self.reader):
                return
            for lane in range(len(reader.names)):
                _draw_lane(painter, reader, lane)
            if reader.order:
                _draw_cell(painter, reader.dots)
                _write(painter, QRectF(LEFT, 350, SPAN, 100), 30, reader.text, Qt.TextElideMode.ElideLeft)


def _draw_lane(painter: QPainter, reader: Reader, lane: int) -> None:
    high, per_s = LANES / len(reader.names), SPAN / SHOWN_S
    top, since = TOP + lane * high, reader.seconds - len(reader.levels) * reader.frame_s
    _write(
        painter,
        QRectF(20, top, LEFT - 24, high),
        15,
        f"{reader.order[lane : lane + 1]}  {reader.names[lane]}",
    )
    for stroke in reader.strokes:
        if (lane + 1 in stroke.fingers or not reader.order) and stroke.onset_s >= since:
            left = LEFT + (stroke.onset_s - since) * per_s
            painter.fillRect(QRectF(left, top + 3, stroke.duration_s * per_s, high - 6), STROKE)
    if not len(reader.levels):
        return
    # One scale for all, so that a weak sensor looks weak, and never so fine that rest looks like effort.
    most = max(reader.levels.max(), 10 * reader.levels.mean(axis=1).min()) or 1
    painter.setPen(QPen(TRACE, 1))
    painter.drawPolyline(
        [
            QPointF(LEFT + n * reader.frame_s * per_s, top + 3 + (high - 6) * (1 - level / most))
            for n, level in enumerate(reader.levels[:, lane].tolist())
        ]
    )


def _draw_cell(painter: QPainter, dots: str) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    for dot in range(FINGERS):
        painter.setBrush(INK if str(dot + 1) in dots else DIM)
        painter.drawEllipse(QPointF(40 + 32 * (dot // 3), 368 + 32 * (dot % 3)), 12, 12)


def _write(
    painter: QPainter,
    place: QRectF,
    pixels: int,
    text: str,
    elide: Qt.TextElideMode = Qt.TextElideMode.ElideRight,
) -> None:
    font = painter.font()
    font.setPixelSize(pixels)
    painter.setFont(font)
    painter.setPen(INK)
    painter.drawText(
        place,
        Qt.AlignmentFlag.AlignVCenter,
        painter.fontMetrics().elidedText(text, elide, int(place.width())),
    )
