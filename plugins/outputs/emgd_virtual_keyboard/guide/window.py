"""Keeps the guide in step with the engine, and in sight."""

import time
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtGui import QGuiApplication, QPainter, QPaintEvent

from emgd import translate as _
from emgd.ui import FloatingWindow, Link
from emgd_virtual_keyboard.guide.drawing import Drawing
from emgd_virtual_keyboard.view import Board, Look, View

BEAT_MS = 500
NOTICE_S = 8.0
BLANK = View(
    status="paused",
    look=Look(theme="dark", size=0.7, place="bottom", monitor=1, opacity=1.0),
    board=Board(title="", flags=[], panels=[]),
    made="",
    sources=[],
)
"""For showing the fault of an output that has published nothing."""


class Guide(FloatingWindow):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._name, self._link = name, Link(name, "notices")
        self._view: View | None = None
        self._status: dict[str, Any] = {}
        self._notice, self._noticed_at = "", 0.0
        self._drawing: Drawing | None = None
        self._timer = QTimer(self, interval=BEAT_MS)

    def start(self) -> None:
        self._link.heard.connect(self._hear)
        self._link.ended.connect(self._leave)
        self._link.start()
        self._timer.timeout.connect(self._beat)
        self._timer.start()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._drawing:
            with QPainter(self) as painter:
                self._drawing.paint(painter)

    def _leave(self) -> None:
        QGuiApplication.exit()

    def _hear(self, topic: str, data: Any) -> None:
        if topic == "status":
            self._status = data
        elif topic == "notices":
            self._notice, self._noticed_at = data, time.monotonic()
        else:
            self._view = data
        self._draw()

    def _beat(self) -> None:
        self._draw()
        self.stay_in_sight()
        self._link.beat({})

    def _draw(self) -> None:
        view, screens = self._view or BLANK, QGuiApplication.screens()
        fault = trouble(self._name, view["sources"], self._status)
        if view["status"] == "hidden" or not screens or not (self._view or fault):
            self.hide()
            return
        notice = self._notice if time.monotonic() - self._noticed_at < NOTICE_S else ""
        number = view["look"]["monitor"]
        screen = screens[number - 1 if number <= len(screens) else 0].availableGeometry()
        call = self._status.get("call")
        drawing = Drawing(view, calling(call) if call else fault or notice, screen, calling=bool(call))
        if drawing != self._drawing or not self.isVisible():
            self._drawing = drawing
            self.setGeometry(drawing.window())
            self.setWindowOpacity(view["look"]["opacity"])
            self.show()
            self.update()


def calling(call: dict[str, str]) -> str:
    """Four gestures in a rhythm are their own confirmation."""
    hint = _("To stop the call, make its rhythm again.") if call["kind"] == "help" else ""
    return f"{call['text']}. {hint}".rstrip()


def trouble(name: str, sources: list[str], status: dict[str, Any]) -> str:
    """Why gestures or keys cannot work just now, and the remedy."""
    if status.get("stood_down"):
        return _("Stood down for the night")
    wanted = {"devices": status.get("devices", ()), "interpreters": sources, "outputs": (name, "keyboard")}
    for kind, names in wanted.items():
        for part in names:
            if fault := status.get(kind, {}).get(part, {}).get("fault"):
                return f"{part}: {fault}"
    return ""
