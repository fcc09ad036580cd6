"""Windows on X11, through the Extended Window Manager Hints."""

import struct
from collections.abc import Iterator

from emgd.system.desktop.window import Change, Desktop, Window
from emgd.system.desktop.xcb import Connection

GEOMETRY, SEND_EVENT, TRANSLATE, INPUT_FOCUS = 14, 25, 40, 43
CLIENT_MESSAGE, TO_MANAGER = 33, 3 << 19
PAGER = 2
"""A request that says it is from one is taken as the user's own, and is never refused as stealing the focus."""
ICONIC, EVERY_WORKSPACE = 3, 0xFFFFFFFF


class X11(Desktop):
    def __init__(self) -> None:
        self._x = Connection()

    def windows(self) -> Iterator[Window]:
        x = self._x
        active, workspace = x.numbers(x.root, "_NET_ACTIVE_WINDOW"), x.numbers(x.root, "_NET_CURRENT_DESKTOP")
        normal, dialog = x.atom("_NET_WM_WINDOW_TYPE_NORMAL"), x.atom("_NET_WM_WINDOW_TYPE_DIALOG")
        for id in reversed(x.numbers(x.root, "_NET_CLIENT_LIST_STACKING")):
            kinds = x.numbers(id, "_NET_WM_WINDOW_TYPE") or [normal]
            if kinds[0] not in (normal, dialog) or not (place := self._place(id)):
                continue
            state = x.numbers(id, "_NET_WM_STATE")
            title = x.property(id, "_NET_WM_NAME").decode(errors="replace")
            program = x.property(id, "WM_CLASS").rstrip(b"\0").rpartition(b"\0")[2]
            yield Window(
                id=id,
                title=title or x.property(id, "WM_NAME").decode("latin-1"),
                program=program.decode(errors="replace"),
                pid=next(iter(x.numbers(id, "_NET_WM_PID")), 0),
                place=place,
                focused=id in active,
                dialog=kinds[0] == dialog or any(x.numbers(id, "WM_TRANSIENT_FOR")),
                maximised=x.atom("_NET_WM_STATE_MAXIMIZED_VERT") in state,
                hidden=x.atom("_NET_WM_STATE_HIDDEN") in state
                or x.numbers(id, "_NET_WM_DESKTOP") not in ([], workspace, [EVERY_WORKSPACE]),
            )

    def change(self, window: Window, change: Change) -> None:
        x = self._x
        both = [x.atom(f"_NET_WM_STATE_MAXIMIZED_{way}") for way in ("VERT", "HORZ")]
        if change == "activate":
            # Some managers would bring the window to this workspace, and others only mark it.
            if (workspace := x.numbers(window.id, "_NET_WM_DESKTOP")) not in ([], [EVERY_WORKSPACE]):
                self._tell(x.root, "_NET_CURRENT_DESKTOP", workspace[0])
            self._tell(window.id, "_NET_ACTIVE_WINDOW", PAGER)
        elif change == "close":
            self._tell(window.id, "_NET_CLOSE_WINDOW", 0, PAGER)
        elif change == "minimise":
            self._tell(window.id, "WM_CHANGE_STATE", ICONIC)
        else:
            self._tell(window.id, "_NET_WM_STATE", change == "maximise", *both, PAGER)
        x.ask(INPUT_FOCUS, b"")  # the server may drop what a closed connection left unread

    def close(self) -> None:
        self._x.close()

    def _place(self, id: int) -> tuple[int, int, int, int] | None:
        x = self._x
        size = x.ask(GEOMETRY, struct.pack("I", id))
        corner = x.ask(TRANSLATE, struct.pack("IIhh", id, x.root, 0, 0))
        if not (size and corner):
            return None
        left, right, top, bottom = [*x.numbers(id, "_NET_FRAME_EXTENTS"), 0, 0, 0, 0][:4]
        (at_x, at_y), (width, height) = (
            struct.unpack_from("hh", corner, 12),
            struct.unpack_from("HH", size, 16),
        )
        return at_x - left, at_y - top, width + left + right, height + top + bottom

    def _tell(self, id: int, message: str, *data: int) -> None:
        event = struct.pack("BB2x7I", CLIENT_MESSAGE, 32, id, self._x.atom(message), *(*data, 0, 0, 0, 0)[:5])
        self._x.order(SEND_EVENT, struct.pack("II", self._x.root, TO_MANAGER) + event)
