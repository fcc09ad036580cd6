"""Painting a clock. Its face is drawn once and kept, since dozens are painted many times a second."""

import math
from functools import lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap

from emgd_scanning.overlay.scene import ClockFace


def paint_face(painter: QPainter, face: ClockFace, now: float) -> None:
    x, y, side, __ = face.area
    ratio = painter.device().devicePixelRatioF()
    painter.drawPixmap(x, y, _dial(side, ratio, face.ground, face.fill, face.ink))
    angle, radius = 2 * math.pi * (now - face.noon) / face.period, side / 2
    reach = 0.74 * radius
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(_pen(face.ink, side / 11))
    middle = QPointF(x + radius, y + radius)
    painter.drawLine(QLineF(middle, middle + QPointF(reach * math.sin(angle), -reach * math.cos(angle))))


@lru_cache(maxsize=128)
def _dial(side: int, ratio: float, ground: str, fill: str, ink: str) -> QPixmap:
    pixmap = QPixmap(math.ceil(side * ratio), math.ceil(side * ratio))
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(QColor(ground))
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(_pen(ink, max(side / 36, 1)))
        painter.setBrush(QColor(fill))
        painter.drawEllipse(QRectF(1, 1, side - 2, side - 2))
        # Noon is a wedge, which cannot be mistaken for the hand.
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(ink))
        corners = ((0.36, 0.05), (0.5, 0.02), (0.64, 0.05), (0.5, 0.27))
        painter.drawPolygon([QPointF(side * across, side * down) for across, down in corners])
    return pixmap


@lru_cache(maxsize=32)
def _pen(ink: str, width: float) -> QPen:
    return QPen(QColor(ink), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap)
