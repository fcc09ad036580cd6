"""Reserving a band of the screen, as a panel does, so that maximised windows end where it begins."""

import os
import struct
from contextlib import suppress

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QGuiApplication, QScreen
from PySide6.QtWidgets import QWidget

from emgd.desktop import Wire
from emgd.errors import EmgdError
from emgd.ui.floating import x11

STRUT = "_NET_WM_STRUT_PARTIAL"
LAYER_SHELL = "zwlr_layer_shell_v1"


class Dock:
    """Space at the top or bottom of a screen, until the process ends. macOS reserves none. Provisional."""

    def __init__(self) -> None:
        self._server = x11.server() if QGuiApplication.platformName() == "xcb" else None
        self._area: QRect | None = None
        self._holder: QWidget | None = None
        self._wire: Wire | None = None
        self._taken: set[tuple[int, int]] = set()
        """The top and bottom of every band so far. The desktop is slow to say that one is free again."""

    def free(self, screen: QScreen) -> QRect:
        """What the desktop's panels leave of a screen, counting the dock's own band as free."""
        free, whole = screen.availableGeometry(), screen.geometry()
        top = min((top for top, bottom in self._taken if bottom + 1 == free.top()), default=free.top())
        bottom = max(
            (bottom for top, bottom in self._taken if top - 1 == free.bottom()), default=free.bottom()
        )
        if self._server and self._holder:  # a panel that came later is hidden in the band
            for strut in self._server.struts(but=self._holder.winId()):
                if strut[2] and strut[8] <= whole.center().x() <= strut[9]:
                    top = max(top, strut[2])
                if strut[3] and strut[10] <= whole.center().x() <= strut[11]:
                    bottom = min(bottom, screen.virtualGeometry().bottom() - strut[3])
        return QRect(free.left(), top, free.width(), bottom - top + 1) & whole

    def reserve(self, area: QRect | None) -> None:
        """A band as wide as its screen, or None to give it back."""
        if area == self._area:
            return
        self._area = area
        screen = QGuiApplication.screenAt(area.center()) if area else None
        if not (area and screen):
            self._release()
            return
        self._taken.add((area.top(), area.bottom()))
        at_top = area.center().y() < screen.geometry().center().y()
        if QGuiApplication.platformName() == "windows":
            from emgd.ui.floating import win32

            win32.reserve(self._window().winId(), area, at_top=at_top)
        elif self._server and not (self._server.is_xwayland and self._reserve_layer(area.height(), at_top)):
            self._reserve_strut(self._server, area, screen, at_top)

    def _release(self) -> None:
        if self._wire:
            self._wire.close()
        if self._holder:
            if QGuiApplication.platformName() == "windows":
                from emgd.ui.floating import win32

                win32.release(self._holder.winId())
            self._holder.deleteLater()
            self._holder.hide()
        self._wire = self._holder = None

    def _window(self) -> QWidget:
        """A floating window is not managed, so its strut would be ignored. This one holds it."""
        if not self._holder:
            kind = Qt.WindowType
            self._holder = QWidget(None, kind.FramelessWindowHint | kind.WindowDoesNotAcceptFocus)
            self._holder.setAttribute(Qt.WidgetAttribute.WA_X11NetWmWindowTypeDock)
            self._holder.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        return self._holder

    def _reserve_strut(self, server: x11.Server, area: QRect, screen: QScreen, at_top: bool) -> None:
        """A strut runs to the edge of the whole desktop, so there can be none between two monitors."""
        strut, span, desktop = QRect(area), [area.left(), area.right()], screen.virtualGeometry()
        strut.setTop(desktop.top()) if at_top else strut.setBottom(desktop.bottom())
        if any(
            other is not screen and other.geometry().intersects(strut) for other in screen.virtualSiblings()
        ):
            self._release()
            return
        holder = self._window()
        holder.setGeometry(area.left(), area.top(), 1, 1)
        holder.show()
        QGuiApplication.sync()
        depths, spans = (
            ([strut.height(), 0], [*span, 0, 0]) if at_top else ([0, strut.height()], [0, 0, *span])
        )
        server.set_numbers(holder.winId(), STRUT, [0, 0, *depths, 0, 0, 0, 0, *spans])

    def _reserve_layer(self, height: int, at_top: bool) -> bool:
        """With a clear pixel that has an exclusive zone. False if the compositor has no layers, as on GNOME."""
        self._release()
        with suppress(EmgdError):
            wire = self._wire = Wire()
            if not wire.offered(LAYER_SHELL):
                return False
            if len(QGuiApplication.screens()) == 1:  # Xwayland does not say which monitor is which
                _show_layer(wire, height, at_top)
        return True


def _show_layer(wire: Wire, height: int, at_top: bool) -> None:
    compositor, memory, shell = (
        wire.bind(wire.offered(name)[0]) for name in ("wl_compositor", "wl_shm", LAYER_SHELL)
    )
    serials: list[int] = []
    wire.send(compositor, 0, surface := wire.new())  # create_surface
    layer = wire.new(
        lambda opcode, body: serials.extend(struct.unpack_from("=I", body) if opcode == 0 else ())
    )
    wire.send(shell, 0, layer, surface, 0, 1, "emgd")  # get_layer_surface, below the windows
    wire.send(layer, 0, 1, 1)  # set_size
    wire.send(layer, 1, 1 if at_top else 2)  # set_anchor
    wire.send(layer, 2, height)  # set_exclusive_zone
    wire.send(surface, 6)  # commit
    wire.sync()
    with os.fdopen(os.memfd_create("emgd"), "wb") as pixel:
        pixel.truncate(4)
        wire.send(memory, 0, pool := wire.new(), 4, descriptor=pixel.fileno())  # create_pool
    wire.send(pool, 0, buffer := wire.new(), 0, 1, 1, 4, 0)  # create_buffer
    for serial in serials[-1:]:
        wire.send(layer, 6, serial)  # ack_configure
        wire.send(surface, 1, buffer, 0, 0)  # attach
        wire.send(surface, 6)
    wire.sync()
