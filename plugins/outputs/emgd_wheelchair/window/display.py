"""The display that floats over everything, and tells the output truly whether it can be seen."""

from typing import Any

from PySide6.QtCore import QRect, QTimer
from PySide6.QtGui import QGuiApplication

from emgd import translate as _
from emgd.ui import FloatingWindow, Link
from emgd_wheelchair.view import View
from emgd_wheelchair.window.arena import ArenaWindow
from emgd_wheelchair.window.panel import HEIGHT, WIDTH, Panel

BEAT_MS = 150
SILENCE_MS = 1000
SHARE, MARGIN = 0.19, 0.05
"""Of the screen's height."""
LINE = 28
"""Pixels: no higher than a title bar."""


class Display(FloatingWindow):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._name, self._link = name, Link(name)
        self._panel = Panel(self)
        self._arena: ArenaWindow | None = None
        self._avoid: list[QRect] = []
        self._status: dict[str, Any] = {}
        self._beats, self._silence = QTimer(self), QTimer(self)

    def start(self) -> None:
        self._link.heard.connect(self._hear)
        self._link.ended.connect(self._leave)
        self._link.start()
        self._beats.timeout.connect(self._beat)
        self._beats.start(BEAT_MS)
        self._silence.timeout.connect(self._show_silence)

    def _leave(self) -> None:
        QGuiApplication.exit()

    def _hear(self, topic: str, data: Any) -> None:
        if topic == "status":
            self._status = data
            return
        view: View = data
        newly_arming = view["state"] == "arming" and (self._panel.view or view)["state"] == "disarmed"
        self._silence.start(SILENCE_MS)
        self._panel.present(view)
        self._place(view)
        if view["arena"]:
            if not self._arena or newly_arming:  # it may have been closed
                self._arena = self._arena or self._make_arena()
                self._arena.showNormal()
            self._arena.present(view["arena"])

    def _make_arena(self) -> ArenaWindow:
        arena = ArenaWindow(_("muscle"))
        arena.keys_changed.connect(self._beat)
        arena.next_course.connect(lambda: self._beat(next_course=True))
        on_left = self.x() > self.width()
        free = QGuiApplication.primaryScreen().availableGeometry()
        arena.move(free.left() + 10 if on_left else free.right() - arena.width() - 10, free.top() + 30)
        return arena

    def _show_silence(self) -> None:
        """Never go on saying "armed" for an output that has gone quiet."""
        if view := self._panel.view:
            fault = self._status.get("outputs", {}).get(self._name, {}).get("fault")
            message = fault or _("Connecting to the chair…")
            self._panel.present(
                {**view, "state": "disarmed", "directions": [], "lit": None, "message": message}
            )

    def _place(self, view: View) -> None:
        """In its own corner, or in another that is clear of the editor, or else as one line."""
        screen = QGuiApplication.primaryScreen().availableGeometry()
        height, margin = round(SHARE * screen.height()), round(MARGIN * screen.height())
        width = height * WIDTH // HEIGHT
        xs = sorted([screen.left() + 10, screen.right() - 10 - width], reverse="right" in view["corner"])
        ys = sorted(
            [screen.top() + margin, screen.bottom() - margin - height], reverse="bottom" in view["corner"]
        )
        places = [QRect(x, y, width, height) for y in ys for x in xs]
        if view["state"] == "disarmed":  # a driver must always have the whole display
            places.append(QRect(screen.left() + screen.width() // 4, screen.top(), screen.width() // 2, LINE))
        clear = (place for place in places if not any(map(place.intersects, self._avoid)))
        self.setGeometry(next(clear, places[-1 if view["state"] == "disarmed" else 0]))
        self._panel.resize(self.size())
        self.show()

    def _beat(self, *, next_course: bool = False) -> None:
        view, seen = self._panel.view, self.stay_in_sight()
        self._avoid = [QRect(*place) for place in self.surroundings().own]
        # A muscle is no input to the desktop, so the screen would go dark in the middle of a drive.
        tense = any(site["state"] == "pressed" for site in self._status.get("sites", {}).values())
        if (view and view["state"] != "disarmed") or (tense and not seen):
            self.wake_screen()
        keys = sorted(self._arena.directions) if self._arena else []
        self._link.beat(
            {"shown_at": self._panel.shown_at if seen else None, "keys": keys, "next_course": next_course}
        )
