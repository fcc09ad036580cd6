"""The real keyboard, drawn as the overlay draws it and scanning at its pace. It types nothing."""

import time
from collections.abc import Callable

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QGuiApplication, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from emgd import Setup, ui
from emgd import translate as _
from emgd_scanning.overlay.overlay import compose
from emgd_scanning.overlay.picture import paint_scene
from emgd_scanning.overlay.scene import Area, Scene, Screen
from emgd_scanning.sandbox import KeyboardSandbox
from emgd_scanning.settings import ScanningSettings

DESKTOP = "#8796a8"


class Preview(QWidget):
    def __init__(self, page: ui.Page) -> None:
        super().__init__()
        self.now: Callable[[], float] = time.monotonic
        self.sandbox: KeyboardSandbox | None = None
        self.scene: Scene | None = None
        self.monitor = Area(0, 0, 1, 1)
        self._settings: ScanningSettings | None = None
        self._shown: object = None
        self._close_up, self._whole = _Picture(self, whole=False), _Picture(self, whole=True)
        self._real = _Picture(self, whole=False)
        self._real.setParent(self, Qt.WindowType.Popup)
        real = page.make_button(_("Show at real size"), self._show_real)
        tense = page.make_button(_("Tense for the client"), lambda: None)
        tense.pressed.connect(page.editor.guarded(lambda: self._act("select")))
        tense.released.connect(page.editor.guarded(lambda: self._act("release")))
        self._next = page.make_button(_("Move the light"), lambda: self._act("next"))
        self._scale = page.make_label(role="help")
        side, foot, layout = QVBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        for part in (self._scale, real, tense, self._next):
            side.addWidget(part)
        side.addStretch()
        foot.addWidget(self._whole, 3)
        foot.addLayout(side, 2)
        layout.setContentsMargins(6, 0, 0, 0)
        layout.addWidget(page.make_label(_("As the client will see it"), "heading"))
        layout.addWidget(self._close_up, 3)
        layout.addLayout(foot, 2)

    def adopt(self, settings: ScanningSettings, setup: Setup) -> None:
        if settings == (old := self._settings):
            return
        endless = settings.model_copy(update={"page_loops": 0})
        if self.sandbox and old and (old.layout, old.prediction) == (settings.layout, settings.prediction):
            self.sandbox.adopt(endless)
        else:
            self.stop()
            self.sandbox = KeyboardSandbox(endless, setup, suggestions=True)
        self._settings = settings
        self.sandbox.start(self.now())
        self._next.setVisible("next" in self.sandbox.method.needs)

    def stop(self) -> None:
        self._real.hide()
        if self.sandbox:
            self.sandbox.close()
        self.sandbox = self.scene = self._settings = self._shown = None

    def tick(self) -> None:
        if not (self.sandbox and self.isVisible()):
            return
        self.sandbox.tick(self.now())
        if frame := self.sandbox.method.frame:
            self.sandbox.method.confirm(frame.id)
        if (view := self.sandbox.view()) != self._shown:
            monitors, number = QGuiApplication.screens(), view["look"]["monitor"]
            whole = monitors[number - 1 if number <= len(monitors) else 0].geometry()
            self.monitor = Area(whole.x(), whole.y(), whole.width(), whole.height())
            self._shown, self.scene = view, compose(view, [Screen(self.monitor, self.monitor)], "")
            self._whole.update()
        words = _("Above at {share:.0%} of its real size, and here on the whole screen. It types nothing.")
        self._scale.setText(words.format(share=self._close_up.scale()))
        self._close_up.update()
        self._real.update()

    def _show_real(self) -> None:
        """Where the client will have it, until the next click."""
        if self.scene:
            self._real.setGeometry(QRect(*self.scene.window))
            self._real.show()

    def _act(self, action: str) -> None:
        if self.sandbox and action == "next":
            self.sandbox.method.next(self.now())
        elif self.sandbox:
            getattr(self.sandbox, action)(now := self.now(), now)


class _Picture(QWidget):
    def __init__(self, preview: Preview, *, whole: bool) -> None:
        super().__init__()
        self._preview, self._whole = preview, whole
        self.setAccessibleName(_("The whole screen") if whole else _("The keyboard"))

    def scale(self) -> float:
        area = self._area()
        return min(self.width() / area.width, self.height() / area.height, 1)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.isWindow():
            self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        preview, area, scale = self._preview, self._area(), self.scale()
        if not (preview.scene and preview.sandbox):
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.translate((self.width() - scale * area.width) // 2, 0)
            painter.scale(scale, scale)
            painter.translate(-area.x, -area.y)
            painter.fillRect(QRect(*area), DESKTOP)
            paint_scene(painter, preview.scene, now := preview.now(), preview.sandbox.time_left(now))

    def _area(self) -> Area:
        scene = self._preview.scene
        return scene.window if scene and not self._whole else self._preview.monitor
