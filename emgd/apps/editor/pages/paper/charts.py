"""A small plot for each figure over the visits, on the screen and on paper."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from emgd.assessment.figures import Trend, day_title, percent
from emgd.report.axis import Axis
from emgd.report.plot import COLOURS

ACROSS, PLOT, KEY = 2, 142, 16
DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)
MOST_LINES = 5
"""Those that were tested last."""
INK = QColor("#1a1a1a")
_Align = Qt.AlignmentFlag


def height_of(trends: Sequence[Trend]) -> int:
    return sum(_row_height(trends[at : at + ACROSS]) for at in range(0, len(trends), ACROSS))


def _row_height(row: Sequence[Trend]) -> int:
    return PLOT + 8 + KEY * max(min(len(trend.lines), MOST_LINES) for trend in row)


def paint_trends(painter: QPainter, room: QRectF, trends: Sequence[Trend]) -> None:
    painter.fillRect(room, QColor("white"))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    width = room.width() / ACROSS
    for number, trend in enumerate(trends):
        top = height_of(trends[: number - number % ACROSS])
        _plot(painter, QRectF(room.x() + width * (number % ACROSS), room.y() + top, width, PLOT), trend)


def _plot(painter: QPainter, room: QRectF, trend: Trend) -> None:
    def write(x: float, y: float, width: float, text: str, align: _Align, bold: bool = False) -> None:
        (font := painter.font()).setPixelSize(13 if bold else 11)
        font.setBold(bold)
        painter.setFont(font)
        painter.setPen(INK)
        text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, round(width))
        painter.drawText(QRectF(x, y - 9, width, 18), align | _Align.AlignVCenter, text)

    lines = dict(sorted(trend.lines.items(), key=lambda line: max(line[1]))[-MOST_LINES:])
    lines = {way: points for way, points in trend.lines.items() if way in lines}
    days = sorted({day for points in lines.values() for day in points})
    plot, shares = room.adjusted(52, 30, -14, -22), trend.figure.text is percent
    first, span = days[0], (days[-1] - days[0]).days
    inner = plot.adjusted(26, 0, -26, 0)
    xs = {day: inner.x() + inner.width() * ((day - first).days / span if span else 0.5) for day in days}
    highest = max(0.1 if shares else 0.5, *(value for points in lines.values() for value in points.values()))
    y = Axis([np.array([0, highest])], plot.bottom(), plot.top(), margin=0.15)
    write(room.x() + 8, room.y() + 14, room.width() - 8, trend.figure.title, _Align.AlignLeft, bold=True)
    for value in y.ticks(4):
        painter.setPen(QColor("#d8d8d8"))
        painter.drawLine(QPointF(plot.left(), float(y(value))), QPointF(plot.right(), float(y(value))))
        write(room.x(), float(y(value)), 46, trend.figure.text(value), _Align.AlignRight)
    dated: list[float] = []
    for day in (days[-1], *days):  # the last and the first come before those between
        if all(abs(xs[day] - x) >= 78 for x in dated):
            write(xs[day] - 40, plot.bottom() + 11, 80, day_title(day), _Align.AlignHCenter)
            dated.append(xs[day])
    for style, (way, points) in enumerate(lines.items()):
        key = QPointF(plot.left() + 12, room.bottom() + KEY * (style + 0.4))
        places = [QPointF(xs[day], float(y(value))) for day, value in points.items()]
        painter.setPen(QPen(QColor(COLOURS[style]), 1.8, DASHES[style % len(DASHES)]))
        painter.drawPolyline(places)
        painter.drawLine(key - QPointF(12, 0), key + QPointF(12, 0))
        for place in (*places, key):
            _mark(painter, place, style)
        write(key.x() + 18, key.y(), room.right() - key.x() - 20, way, _Align.AlignLeft)


def _mark(painter: QPainter, place: QPointF, style: int) -> None:
    """Lines differ in shape as well as colour, since notes are photocopied."""
    corners, turn = ((16, 0), (3, -90), (4, 45), (4, 0), (3, 90))[style]
    angles = (math.radians(turn + 360 * n / corners) for n in range(corners))
    radius = 3.6 if style == 0 else 5
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(COLOURS[style]))
    painter.drawPolygon([place + QPointF(math.cos(angle), math.sin(angle)) * radius for angle in angles])
