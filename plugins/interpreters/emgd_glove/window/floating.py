"""Keeps the bars in step with the engine, and in sight."""

import time
from typing import Any

from PySide6.QtCore import QRect, Qt, QTimerEvent
from PySide6.QtGui import QGuiApplication, QPainter, QPaintEvent
from PySide6.QtWidgets import QStyle

from emgd import translate as _
from emgd.ui import FloatingWindow, Link
from emgd_glove.hand import Flag
from emgd_glove.view import Bar, View
from emgd_glove.window.drawing import Drawing

LOOK_MS = 250
STALE_S = 0.6
"""An angle that is older than this is no longer shown."""
UNITS_HIGH = 54


class Bars(FloatingWindow):
    _drawing: Drawing | None = None

    def present(self, view: View, message: str) -> None:
        screen = QGuiApplication.primaryScreen()
        if view["place"] == "hidden" or not screen or not (view["bars"] or message):
            self.hide()
            return
        room, align = screen.availableGeometry(), Qt.AlignmentFlag
        unit = max(room.height() // UNITS_HIGH, 14)
        drawing = Drawing(view["bars"], message, unit)
        corner = (align.AlignTop if "top" in view["place"] else align.AlignBottom) | (
            align.AlignLeft if "left" in view["place"] else align.AlignRight
        )
        # Inside the edge, to leave windows' own buttons in view.
        inside: QRect = room.adjusted(unit, 3 * unit, -unit, -unit)
        self.setGeometry(QStyle.alignedRect(Qt.LayoutDirection.LeftToRight, corner, drawing.size(), inside))
        if drawing != self._drawing or not self.isVisible():
            self._drawing = drawing
            self.show()
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._drawing:
            with QPainter(self) as painter:
                self._drawing.paint(painter)


class PostureWindow(Bars):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._name, self._link = name, Link(name, of="interpreter")
        self._view, self._viewed_at = View(place="top-right", bars=[]), 0.0
        self._status: dict[str, Any] = {}

    def start(self) -> None:
        self._link.heard.connect(self.hear)
        self._link.ended.connect(QGuiApplication.instance().quit)  # type: ignore[union-attr]
        self._link.start()
        self.startTimer(LOOK_MS)

    def hear(self, topic: str, data: Any) -> None:
        if topic == "status":
            self._status = data
        else:
            self._view, self._viewed_at = data, time.monotonic()
        self._refresh()

    def timerEvent(self, event: QTimerEvent) -> None:
        self._refresh()
        self.stay_in_sight()

    def _refresh(self) -> None:
        bars, message = self._view["bars"], ""
        if time.monotonic() - self._viewed_at > STALE_S:
            bars = [Bar(**{**bar, "degrees": None, "flag": Flag.MISSING.words}) for bar in bars]
            parts = [self._status.get("interpreters", {}).get(self._name, {})]
            parts += self._status.get("devices", {}).values()
            message = next((part["fault"] for part in parts if part.get("fault")), "")
        if not message and bars and self._status.get("state") == "paused":
            message = _("Paused")
        self.present(View(place=self._view["place"], bars=bars), message)
