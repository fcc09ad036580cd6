"""A live picture of a small part of the desktop. It is only shown, and never kept."""

import os
import shutil
import sys
from functools import cache

from PySide6.QtCore import QObject, QPoint, QProcess, QRect, QTimer
from PySide6.QtGui import QGuiApplication, QImage, QPainter
from PySide6.QtWidgets import QWidget

from emgd_scanning.overlay.scene import Area, Scene

FIRST_LOOK_MS = 60
"""Programs must first repaint what the crosshair's last lines covered."""
LOOK_MS = 250


@cache
def can_magnify() -> bool:
    """macOS, GNOME and KDE would first ask for consent to record the screen, in a dialogue."""
    if _compositor():
        refuses = any(name in os.environ.get("XDG_CURRENT_DESKTOP", "") for name in ("GNOME", "KDE"))
        return bool(shutil.which("grim")) and not refuses
    return sys.platform != "darwin"


def _compositor() -> str:
    return os.environ.get("EMGD_WAYLAND_DISPLAY", "")


class Magnifier(QObject):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._lens: Area | None = None
        self._asked: Area | None = None
        self._shown_in = QRect()
        self._picture = QImage()
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._look)
        self._grim = QProcess(self)
        self._grim.finished.connect(self._read_grim)

    def show(self, scene: Scene) -> None:
        box = next((box for box in scene.boxes if box.lens), None)
        if box:
            self._shown_in = QRect(*box.area).translated(-scene.window.x, -scene.window.y)
        if (lens := box.lens if box else None) != self._lens:
            self._lens, self._picture = lens, QImage()
            self._timer.start(FIRST_LOOK_MS)

    def paint(self, painter: QPainter, place: QRect) -> None:
        painter.drawImage(place, self._picture)

    def _look(self) -> None:
        if not (self._lens and self._window.isVisible()):
            self._lens, self._picture = None, QImage()
            return
        self._timer.start(LOOK_MS)
        x, y, width, height = self._lens
        if not _compositor():
            if screen := QGuiApplication.screenAt(QPoint(x, y)):
                corner = screen.geometry().topLeft()
                self._take(screen.grabWindow(0, x - corner.x(), y - corner.y(), width, height).toImage())
        elif self._grim.state() == QProcess.ProcessState.NotRunning:  # Xwayland has no picture of the desktop
            environment = self._grim.processEnvironment().systemEnvironment()
            environment.insert("WAYLAND_DISPLAY", _compositor())
            self._grim.setProcessEnvironment(environment)
            self._asked = self._lens
            self._grim.start("grim", ["-t", "ppm", "-g", f"{x},{y} {width}x{height}", "-"])

    def _read_grim(self) -> None:
        picture = QImage.fromData(self._grim.readAllStandardOutput())
        if self._asked == self._lens:
            self._take(picture)

    def _take(self, picture: QImage) -> None:
        if picture != self._picture:
            self._picture = picture
            self._window.update(self._shown_in)
