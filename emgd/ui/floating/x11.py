"""What only the X server knows: Qt calls a window visible when it is covered, or the screen is blank.

These are requests of the core protocol and of SHAPE, MIT-SCREEN-SAVER and DPMS.
"""

import struct
from collections.abc import Iterator
from functools import cache

from PySide6.QtCore import QRect
from PySide6.QtGui import QGuiApplication, QRegion

from emgd.system.desktop.xcb import Connection

ATTRIBUTES, MAP, GEOMETRY, TREE, PROPERTY, EXTENSION, FORCE_SAVER = 3, 8, 14, 15, 20, 98, 115
SHAPE_RECTANGLES, SAVER_INFO, DPMS_LEVEL = 8, 1, 6
VIEWABLE, DRAWS, SAVER_ON, WM_NAME = 2, 1, 1, 39
MENUS_AMONG = 12


class Server(Connection):
    def __init__(self) -> None:
        super().__init__()
        self._shape, self._saver, self._dpms = map(self._extension, (b"SHAPE", b"MIT-SCREEN-SAVER", b"DPMS"))
        # Before version 23.1 it is known only by its screens' names.
        self.is_xwayland = bool(self._extension(b"XWAYLAND")) or any(
            screen.name().startswith("XWAYLAND") for screen in QGuiApplication.screens()
        )

    def mapped(self, window: int) -> bool:
        reply = self.ask(ATTRIBUTES, struct.pack("I", window))
        return bool(reply) and struct.unpack_from("H12xB", reply, 12) == (DRAWS, VIEWABLE)

    def map(self, window: int) -> None:
        self.order(MAP, struct.pack("I", window))

    def above(self, window: int) -> Iterator[int]:
        """The windows on the screen that are stacked higher than this one, which is a child of the root."""
        if tree := self.ask(TREE, struct.pack("I", self.root)):
            for (sibling,) in reversed(list(struct.iter_unpack("I", tree[32:]))):
                if sibling == window:
                    return
                if self.mapped(sibling):
                    yield sibling

    def region(self, window: int) -> QRegion:
        """The part of the desktop that it takes up."""
        if not (reply := self.ask(GEOMETRY, struct.pack("I", window))):
            return QRegion()
        place = QRect(*struct.unpack_from("hhHH", reply, 12))
        if not self._shape:
            return QRegion(place)
        region = QRegion()
        shape = self.ask(self._shape, struct.pack("IB", window, 0), SHAPE_RECTANGLES)
        for rectangle in struct.iter_unpack("hhHH", shape[32:]):
            region += QRect(*rectangle)
        return region.translated(place.topLeft())

    def title(self, window: int) -> bytes:
        return self.ask(PROPERTY, struct.pack("5I", window, WM_NAME, 0, 0, 16))[32:].rstrip(b"\0")

    def menus(self) -> list[tuple[int, int, int, int]]:
        """No window manager lists them. An open one is among the highest windows."""
        kinds = {
            self.atom(f"_NET_WM_WINDOW_TYPE_{kind}") for kind in ("POPUP_MENU", "DROPDOWN_MENU", "COMBO")
        }
        highest = struct.iter_unpack(
            "I", self.ask(TREE, struct.pack("I", self.root))[32:][-4 * MENUS_AMONG :]
        )
        places = [
            self.region(window).boundingRect()
            for (window,) in highest
            if kinds & set(self.numbers(window, "_NET_WM_WINDOW_TYPE")) and self.mapped(window)
        ]
        return [(place.x(), place.y(), place.width(), place.height()) for place in places]

    def struts(self, *, but: int) -> list[list[int]]:
        """What each panel reserves."""
        others = (window for window in self.numbers(self.root, "_NET_CLIENT_LIST") if window != but)
        return [
            strut for window in others if len(strut := self.numbers(window, "_NET_WM_STRUT_PARTIAL")) == 12
        ]

    def blank(self) -> bool:
        """The screen saver is on, as it also is while the monitor sleeps."""
        reply = self.ask(self._saver, struct.pack("I", self.root), SAVER_INFO) if self._saver else b""
        return bool(reply) and reply[1] == SAVER_ON

    def wake(self) -> None:
        self.order(FORCE_SAVER, b"")
        if self._dpms:
            self.order(self._dpms, struct.pack("H", 0), DPMS_LEVEL)

    def _extension(self, name: bytes) -> int:
        """Its opcode, or 0 if the server lacks it."""
        reply = self.ask(EXTENSION, struct.pack("H2x", len(name)) + name)
        return reply[9] if reply and reply[8] else 0


@cache
def server() -> Server:
    return Server()
