"""Keeps the window in step with the engine, and tells the keyboard truly whether it can be seen."""

import time
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QRect, QTimer
from PySide6.QtGui import QGuiApplication

from emgd import translate as _
from emgd.ui import Dock, Link, Surroundings
from emgd_scanning.overlay.canvas import Canvas
from emgd_scanning.overlay.clearing import cleared, covers_own, uncovered
from emgd_scanning.overlay.clocks import with_clocks
from emgd_scanning.overlay.lettering import has_japanese
from emgd_scanning.overlay.low_vision import magnified
from emgd_scanning.overlay.outlines import outlines_scene
from emgd_scanning.overlay.paused import badge, cue_scene, folded
from emgd_scanning.overlay.pointer import aimed_at, pointer_scene
from emgd_scanning.overlay.scene import Area, Box, Level, Scene, Screen, moving
from emgd_scanning.view import HEARTBEAT, Heartbeat, View

NOTICE_S = 8.0
FRAME_S = 0.04
SECOND_LOOK_S = 0.08
MISSED_LOOKS = 4
"""Looks that may fail, as while a menu opens over the window, before it is said to be out of sight."""


class Overlay(QObject):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._link = Link(name, "levels", "notices")
        self._canvas, self._dock = Canvas(), Dock()
        self._around = Surroundings()
        self._view: View | None = None
        self._scene: Scene | None = None
        self._screens: list[Screen] = []
        self._status: dict[str, Any] = {"sites": {}, "devices": {}}
        self._levels: dict[str, float] = {}
        self._trouble = self._notice = ""
        self._lit_since = 0.0
        self._pointer: Area | None = None
        self._missed_looks = MISSED_LOOKS
        self._frames, self._beats = self._timer(self._animate), self._timer(self._beat)
        self._notice_ends = self._timer(lambda: self._show_notice(""))

    def start(self) -> None:
        self._link.heard.connect(self._hear)
        self._link.ended.connect(self._leave)
        self._link.start()
        self._beat()

    def _leave(self) -> None:
        self._dock.reserve(None)
        QGuiApplication.exit()

    def _hear(self, topic: str, data: Any) -> None:
        if topic == "levels":
            self._levels = data
            if not self._frames.isActive():
                self._animate()
        elif topic == "notices":  # the desktop may have no way of its own to show them
            self._show_notice(data)
            self._notice_ends.start(round(1000 * NOTICE_S))
        elif topic == "status":
            self._status = data
            if self._view and self._view["status"] == "unseen" and any(m.pressed for m in self._meters()):
                self._canvas.wake_screen()
            if self._view and trouble(self._view, data) != self._trouble:
                self._draw()
        else:
            if not self._view or data["lit"] != self._view["lit"]:
                self._lit_since = time.monotonic()
            if self._canvas.keeps_clicks:
                self._pointer = aimed_at(data) or self._pointer
            self._view = data
            self._draw()
            self._beat()

    def _show_notice(self, text: str) -> None:
        self._notice = text
        self._draw()

    def _draw(self) -> None:
        self._screens, self._around = _screens(self._dock), self._canvas.surroundings()
        if not (view := self._view):
            return
        self._trouble = trouble(view, self._status)
        self._scene = scene = compose(
            view, self._screens, self._trouble, self._pointer, self._notice, self._around
        )
        # What is drawn on the desktop itself would be out of place if the windows grew meanwhile.
        if not (scene and scene.shaped):
            self._dock.reserve(QRect(*scene.dock) if scene and scene.dock else None)
        if not scene:
            self._canvas.hide()
            return
        self._canvas.gives_way = view["practice"]
        self._canvas.setWindowOpacity(
            1 if scene.shaped or view["large"] is not None else view["look"]["opacity"]
        )
        self._canvas.present(scene, self._moving(scene))
        if ahead := scene_ahead(view, self._screens):
            self._canvas.prepare(ahead)
        self._animate()

    def _animate(self) -> None:
        if self._scene:
            self._canvas.animate(self._moving(self._scene))
            self._canvas.turn_hands()
            if self._time_left() or self._scene.faces:
                self._frames.start(round(1000 * FRAME_S))

    def _beat(self) -> None:
        if (_screens(self._dock), self._canvas.surroundings()) != (self._screens, self._around):
            self._draw()
        view, seen = self._view, self._canvas.stay_in_sight() and self._canvas.painted
        wanted = view is not None and view["status"] not in ("hidden", "paused")
        self._missed_looks = 0 if seen else self._missed_looks + 1
        in_doubt = wanted and 0 < self._missed_looks <= MISSED_LOOKS
        self._beats.start(round(1000 * (SECOND_LOOK_S if in_doubt else HEARTBEAT)))
        # In doubt it says nothing, so what is lit meanwhile cannot be chosen, yet the scan keeps its place.
        if not in_doubt:
            heartbeat: Heartbeat = {
                "visible": wanted and seen,
                "lit": view["lit"]["id"] if view and view["lit"] and seen else None,
                "monitors": [screen.whole for screen in self._screens],
                "uncovered": 1,
                "in_the_way": False,
            }
            if view and not view["pointer"] and self._scene:
                heartbeat["uncovered"] = uncovered(self._scene, self._around, _screen_of(view, self._screens))
                heartbeat["in_the_way"] = bool(view["page"]) and _in_the_way(view, self._scene, self._around)
            self._link.beat(dict(heartbeat))

    def _moving(self, scene: Scene) -> list[Box]:
        return moving(scene, self._meters(), self._time_left())

    def _meters(self) -> list[Level]:
        sites = self._status["sites"]
        names = [name for name in self._view["sources"] if name in sites] if self._view else []
        return [Level.of(self._levels.get(name, 0), sites[name]["state"] == "pressed") for name in names]

    def _time_left(self) -> float | None:
        if self._view and (lit := self._view["lit"]) and lit["seconds"]:
            return max(1 - (time.monotonic() - self._lit_since) / lit["seconds"], 0)
        return None

    def _timer(self, call: Callable[[], None]) -> QTimer:
        timer = QTimer(self, singleShot=True)
        timer.timeout.connect(call)
        return timer


def compose(
    view: View,
    screens: list[Screen],
    trouble: str,
    avoid: Area | None = None,
    notice: str = "",
    around: Surroundings | None = None,
) -> Scene | None:
    if view["status"] == "hidden" or not screens:
        return None
    screen, around = _screen_of(view, screens), around or Surroundings()
    if view["cue"]:
        return cue_scene(view, view["cue"], screen, trouble)
    if view["status"] == "paused":
        return cleared(view, around, lambda view: badge(view, screen, trouble))
    if view["clocks"] is not None:
        view = view | {"lit": None}
    if "outlines" in view:
        return outlines_scene(view, view["outlines"], screens, trouble)
    if view["pointer"]:
        return with_clocks(pointer_scene(view, view["pointer"], screens, trouble), view)
    page, trouble = view["page"], trouble or notice
    assert page
    scene = magnified(view, page, screen, trouble)
    if not page.get("strip") and view["large"] is None:
        scene = cleared(view, around, lambda view: magnified(view, page, screen, trouble), scene)
    if view["status"] == "waiting" and _in_the_way(view, scene, around):
        return cleared(view, around, lambda view: folded(view, screen, trouble))
    if avoid and scene.window.shared(avoid):
        scene = magnified(view, page, screen.clear_of(avoid), trouble)._replace(dock=scene.dock)
    return with_clocks(scene, view)


def _screen_of(view: View, screens: list[Screen]) -> Screen:
    number = view["look"]["monitor"]
    return screens[number - 1 if number <= len(screens) else 0]


def _in_the_way(view: View, scene: Scene, around: Surroundings) -> bool:
    """A keyboard for practice is there because the editor asked for it."""
    return covers_own(scene, around) and not view["practice"] and view["large"] is None


def scene_ahead(view: View, screens: list[Screen]) -> Scene | None:
    """What would be shown if the lit cell were chosen, if that is another board."""
    return compose(view | {"page": view["ahead"], "lit": None}, screens, "") if "ahead" in view else None


def trouble(view: View, status: dict[str, Any]) -> str:
    """Why the muscle or the keys cannot work just now, and the remedy."""
    if status.get("stood_down") or (status.get("call") or {}).get("kind") == "fault":
        return ""  # the electrodes are off on purpose, or the call's own banner names the fault
    sites = {name: site for name, site in status["sites"].items() if name in view["sources"]}
    # A sensor's own fault says more than that its site has no signal, but may be another muscle's.
    unwell = any(site["state"] not in ("ready", "pressed") for site in sites.values())
    outputs = {
        name: state for name, state in status.get("outputs", {}).items() if name in ("keyboard", "mouse")
    }
    for parts in (status["devices"] if unwell else {}, sites, outputs):
        for name, part in parts.items():
            if part["fault"]:
                return f"{name}: {part['fault']}"
    groups = view["page"]["groups"] if view["page"] else []
    if any("ぁ" <= cell["label"] <= "ヿ" for cells in groups for cell in cells) and not has_japanese():
        return _("Kana need a Japanese font; install one, such as fonts-noto-cjk")
    return ""


def _screens(dock: Dock) -> list[Screen]:
    """The primary one first."""
    return [
        Screen(_area(screen.geometry()), _area(dock.free(screen)))
        for screen in QGuiApplication.screens()
        if not screen.geometry().isEmpty()
    ]


def _area(rectangle: QRect) -> Area:
    return Area(rectangle.x(), rectangle.y(), rectangle.width(), rectangle.height())
