"""The first lesson's picture and its notes."""

import math
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPainterPath, QPen

from emgd.assessment.garden import POTS, Garden
from emgd.audio import Audio, Player, write_wav

WIDTH, HEIGHT, GROUND = 1000, 440, 372
GROW_S = 0.7
PETALS = ("#e0393e", "#ff9f1c", "#8e4fd0", "#f25fa4", "#2f6fe0", "#ffffff")
SEMITONES = (0, 2, 4, 7, 9, 12)
"""A pentatonic scale, whose notes suit each other in any order."""
RATE = 22_050


class Notes:
    """A computer with no sound plays nothing, and the lesson goes on."""

    def __init__(self) -> None:
        self._player = Player(time.monotonic, lambda: None, brief=True)
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)

    def play(self, number: int) -> None:
        if not (file := Path(self._folder.name, f"{number}.wav")).exists():
            t = np.arange(RATE * 7 // 10) / RATE
            phase = 2 * np.pi * 392 * 2 ** (SEMITONES[number] / 12) * t
            wave = (np.sin(phase) + 0.3 * np.sin(2 * phase)) * np.exp(-7 * t) * np.minimum(t / 0.005, 1)
            write_wav(file, [Audio((10_000 * wave).astype(np.int16), RATE)])
        self._player.play([file], 4)

    def tick(self) -> None:
        self._player.busy()

    def close(self) -> None:
        self._player.stop()
        self._folder.cleanup()


def paint_garden(
    painter: QPainter, width: int, height: int, garden: Garden, now: float, effort: float
) -> None:
    """The sun swells with the effort, so that even a try that does not press is seen to do something."""
    sky = QLinearGradient(0, 0, 0, height)
    sky.setColorAt(0, QColor("#7cc0ee"))
    sky.setColorAt(1, QColor("#e3f4ff"))
    painter.fillRect(0, 0, width, height, sky)
    scale = min(width / WIDTH, height / HEIGHT)
    painter.translate((width - scale * WIDTH) / 2, height - scale * HEIGHT)
    painter.scale(scale, scale)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    effort = min(max(effort, 0), 1)
    _disc(painter, QColor(255, 236, 150, 130), 930, 60, 42 + 70 * effort)
    _disc(painter, QColor("#ffd23f"), 930, 60, 32 + 26 * effort)
    painter.fillRect(QRectF(-WIDTH, GROUND + 30, 3 * WIDTH, HEIGHT), QColor("#6fb558"))
    for pot in range(POTS):
        if pot in garden.flowers:
            _flower(painter, _x(pot), now - garden.flowers[pot], PETALS[(pot + garden.gardens) % len(PETALS)])
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor("#b5582f"))
        corners = ((-38, 0), (38, 0), (27, 56), (-27, 56))
        painter.drawPolygon([QPointF(_x(pot) + x, GROUND + y) for x, y in corners])
        painter.setBrush(QColor("#cc6c3e"))
        painter.drawRoundedRect(QRectF(_x(pot) - 44, GROUND - 8, 88, 18), 5, 5)
    if (under := garden.cloud_at(now)) is not None and garden.lesson != "any":
        for x, y, radius in ((-38, 8, 24), (-10, -8, 32), (22, 0, 27), (42, 12, 20), (0, 12, 22)):
            _disc(painter, QColor("#3d5273"), _x(under) + x, 105 + y, radius)
        painter.setPen(QPen(QColor("#3d5273"), 4, Qt.PenStyle.DotLine, Qt.PenCapStyle.RoundCap))
        for x in (-30, 0, 30):
            painter.drawLine(QPointF(_x(under) + x, 152), QPointF(_x(under) + x, 185))


def _x(pot: int) -> float:
    return 110 + 145 * pot


def _disc(painter: QPainter, colour: QColor, x: float, y: float, radius: float) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawEllipse(QPointF(x, y), radius, radius)


def _flower(painter: QPainter, x: float, age: float, colour: str) -> None:
    grown = 1 - 0.8 * (1 - min(age / GROW_S, 1)) ** 2
    painter.save()
    painter.translate(x, GROUND)
    painter.scale(grown, grown)
    painter.rotate(2 * math.sin(age * 1.3))
    painter.setPen(QPen(QColor("#2e7d32"), 7, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
    painter.drawLine(0, 0, 0, -125)
    for side, y in ((1, -30), (-1, -50)):
        leaf = QPainterPath(QPointF(0, y))
        leaf.quadTo(side * 14, y - 34, side * 48, y - 28)
        leaf.quadTo(side * 34, y + 4, 0, y)
        painter.fillPath(leaf, QColor("#3f9b45"))
    painter.translate(0, -130)
    painter.setPen(QPen(QColor(0, 0, 0, 90), 1.5))
    painter.setBrush(QColor(colour))
    for __ in range(8):
        painter.rotate(45)
        painter.drawEllipse(QPointF(0, -32), 14, 24)
    _disc(painter, QColor("#ffd23f"), 0, 0, 17)
    painter.restore()
