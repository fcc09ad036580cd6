"""A window that stays on top, never has the focus and lets clicks through."""

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QCursor, QGuiApplication, QRegion
from PySide6.QtWidgets import QWidget

from emgd.system.display import IGNORES_MASKS
from emgd.ui.floating import x11
from emgd.ui.floating.surroundings import Surroundings, Survey

if TYPE_CHECKING:
    from emgd.ui.floating import win32

TITLE = "emgd floating window"
REACH = 30
MOST_COVERED = 0.25
"""A window that insists on one corner must not lock the user out."""


class FloatingWindow(QWidget):
    """Call `stay_in_sight` a few times a second while it is shown."""

    gives_way = False
    """It stays under emgd's other floating windows, as a demonstration should."""

    def __init__(self) -> None:
        kind = Qt.WindowType
        super().__init__(
            None,
            kind.Tool
            | kind.FramelessWindowHint
            | kind.NoDropShadowWindowHint
            | kind.WindowStaysOnTopHint
            | kind.WindowDoesNotAcceptFocus
            | kind.WindowTransparentForInput
            | kind.X11BypassWindowManagerHint,
        )
        self.setWindowTitle(TITLE)
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.setAttribute(Qt.WidgetAttribute.WA_MacAlwaysShowToolWindow)
        self._server = _server()
        self.keeps_clicks = isinstance(self._server, x11.Server) and self._server.is_xwayland
        """Under XWayland the compositor may give it clicks after all: keep it away from the pointer."""
        self.translucent = self.keeps_clicks or IGNORES_MASKS
        """What is not painted is clear, and a mask may be ignored. Elsewhere only a mask makes holes."""
        self.setAttribute(Qt.WidgetAttribute.WA_TranslucentBackground, self.translucent)

    def stay_in_sight(self) -> bool:
        """Whether it can be seen now. If something has covered or unmapped it, it comes back."""
        if not self.isVisible():
            return False
        if self._server:
            return self._stay_on_top(self._server)
        return self.windowHandle().isExposed() and _desktop().intersects(self.geometry())

    def wake_screen(self) -> None:
        """End the screen saver, which a muscle cannot do by itself. Only on X11 and Windows."""
        if self._server:
            self._server.wake()

    def surroundings(self) -> Surroundings:
        """What it should not cover, as far as the desktop tells, which macOS does too slowly. Provisional."""
        around = self._survey.take(self._server.menus()) if self._server else Surroundings()
        if not self.keeps_clicks and any(QRect(*place).contains(at := QCursor.pos()) for place in around.own):
            hand = (at.x() - REACH, at.y() - REACH, 2 * REACH, 2 * REACH)
            return around._replace(popups=(*around.popups, hand))
        return around

    @cached_property
    def _survey(self) -> Survey:
        return Survey()

    def _stay_on_top(self, server: "x11.Server | win32.Server") -> bool:
        window = self.winId()
        if not server.mapped(window):
            server.map(window)
            return False
        whole = server.region(window)
        left, intruded = whole & _desktop(), False
        for other in server.above(window):
            if (cover := server.region(other)).intersects(whole):
                left -= cover
                intruded = intruded or server.title(other) != TITLE.encode()
        enough = _pixels(left) > (1 - MOST_COVERED) * _pixels(whole)
        # Two of emgd's own windows that merely touch would otherwise take turns on top for ever.
        if intruded or not (enough or self.gives_way):
            self.raise_()
        return enough and not server.blank()


def _server() -> "x11.Server | win32.Server | None":
    if QGuiApplication.platformName() == "windows":
        from emgd.ui.floating import win32

        return win32.Server()
    return x11.server() if QGuiApplication.platformName() == "xcb" else None


def _desktop() -> QRegion:
    return sum((QRegion(screen.geometry()) for screen in QGuiApplication.screens()), QRegion())


def _pixels(region: QRegion) -> int:
    return sum(rectangle.width() * rectangle.height() for rectangle in cast(Iterable[QRect], region))
