"""Draws the bars. A flagged angle has no bar and no number, only a broken outline and the reason in words."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen

from emgd_glove.view import Bar, share

PAPER, INK, FAINT, FILL, WARNING = map(QColor, ("#15181d", "#ffffff", "#aab2bd", "#5db2ff", "#ffd24d"))
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
WRAPPED = int(LEFT) | int(Qt.TextFlag.TextWordWrap)
WIDTH = 22  # in units
LONGEST_MESSAGE = 300


@dataclass(frozen=True)
class Drawing:
    bars: Sequence[Bar]
    message: str
    unit: int
    """The height of the lettering, in pixels."""

    def size(self) -> QSize:
        return QSize(WIDTH * self.unit, self._message_box().bottom() + self.unit * 2 // 3)

    def paint(self, painter: QPainter) -> None:
        whole = QRect(0, 0, *self.size().toTuple())
        painter.fillRect(whole, PAPER)
        painter.setPen(FAINT)
        painter.drawRect(whole.adjusted(0, 0, -1, -1))
        painter.setFont(self._font())
        for row, bar in enumerate(self.bars):
            self._paint_bar(painter, bar, self._row(row))
        painter.setPen(WARNING)
        painter.drawText(self._message_box(), WRAPPED, self.message[:LONGEST_MESSAGE])

    def _paint_bar(self, painter: QPainter, bar: Bar, words: QRect) -> None:
        track = QRect(words.left(), words.bottom() + 2, words.width(), self.unit * 3 // 4)
        painter.setPen(INK)
        painter.drawText(words, LEFT, bar["title"])
        if bar["degrees"] is None:
            painter.setPen(QPen(WARNING, 1, Qt.PenStyle.DashLine))
            painter.drawText(words, RIGHT, bar["flag"])
        else:
            painter.drawText(words, RIGHT, f"{round(bar['degrees'])}° / {bar['high']:g}°")
            filled = round(track.width() * share(bar["degrees"], bar["low"], bar["high"]))
            painter.fillRect(track.left(), track.top(), filled, track.height(), FILL)
            # The middle is where a pointer that follows this angle stands still.
            painter.fillRect(track.center().x() - 1, track.top() - 2, 2, track.height() + 5, INK)
            painter.setPen(FAINT)
        painter.drawRect(track)

    def _row(self, row: int) -> QRect:
        unit = self.unit
        return QRect(unit, unit // 2 + row * (unit * 11 // 4), (WIDTH - 2) * unit, unit * 3 // 2)

    def _message_box(self) -> QRect:
        box = self._row(len(self.bars))
        needed = QFontMetrics(self._font()).boundingRect(box, WRAPPED, self.message[:LONGEST_MESSAGE])
        box.setHeight(needed.height() if self.message else 0)
        return box

    def _font(self) -> QFont:
        font = QFont()
        font.setPixelSize(self.unit)
        return font
