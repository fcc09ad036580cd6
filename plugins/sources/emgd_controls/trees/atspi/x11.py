"""What only the X server knows: where a window really is, and what lies over it."""

import os
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout, suppress
from typing import Any, NamedTuple

from Xlib import X, display, error

from emgd.selection import Rectangle
from emgd_controls.control import Point

_NO_MENUS = ("TOOLTIP", "DND", "NOTIFICATION")
_GRAB = 10
"""Pixels across the unseen window with which GTK holds the pointer."""


class XWindow(NamedTuple):
    id: int
    pid: int
    title: str
    place: Rectangle
    """Without the window manager's frame, or the shadow that the program draws."""


class Server:
    """With no X server, it knows no window."""

    def __init__(self) -> None:
        self._display: Any = None
        self._popups: dict[int, Any] = {}
        with suppress(error.DisplayError, error.XauthError, OSError), redirect_stdout(sys.stderr):
            self._display = display.Display()
            self._root.change_attributes(event_mask=X.SubstructureNotifyMask)
            self._popups = {window.id: window for window in [*self._viewable(popups=True)][::-1]}
        self.knows_all = bool(self._display) and not os.environ.get("WAYLAND_DISPLAY")
        """On Wayland it knows only the programs that use Xwayland."""

    @property
    def screen(self) -> Rectangle:
        size = self._root.get_geometry()
        return 0, 0, size.width, size.height

    def active(self) -> XWindow | None:
        if not self._display:
            return None
        while self._display.pending_events():
            event = self._display.next_event()
            if event.type == X.MapNotify and event.override:
                self._popups[event.window.id] = event.window
            elif event.type in (X.UnmapNotify, X.DestroyNotify):
                self._popups.pop(event.window.id, None)
        with suppress(error.XError):
            if (named := self._property(self._root, "_NET_ACTIVE_WINDOW")) is None:  # no window manager
                window = next(self._viewable(popups=False), None) if self.knows_all else None
            else:
                window = self._display.create_resource_object("window", named[0]) if named[0] else None
            if window and ((pid := self._property(window, "_NET_WM_PID")) or self.knows_all):
                x, y, width, height = self._place(window)
                left, right, top, bottom = self._property(window, "_GTK_FRAME_EXTENTS") or (0, 0, 0, 0)
                title = bytes(self._property(window, "_NET_WM_NAME") or b"").decode(errors="replace")
                place = x + left, y + top, width - left - right, height - top - bottom
                return XWindow(window.id, pid[0] if pid else 0, title, place)
        return None

    def menus(self, owner: XWindow) -> list[Rectangle]:
        """Those that its program had open when `active` was last asked."""
        others = {self._display.get_atom(f"_NET_WM_WINDOW_TYPE_{kind}") for kind in _NO_MENUS}
        with suppress(error.XError):
            places = [
                self._place(window)
                for window in self._popups.values()
                if self._same_program(window, owner)
                and others.isdisjoint(self._property(window, "_NET_WM_WINDOW_TYPE") or ())
            ]
            return [place for place in places if min(place[2:]) > _GRAB]
        return []

    def reaches(self, owner: XWindow, point: Point) -> bool:
        """Whether a click there would go to its program, and not to a panel or a notification."""
        with suppress(error.XError):
            window = self._root
            while window := window.translate_coords(self._root, *point).child:
                if self._same_program(window, owner):
                    return True
        return False

    @property
    def _root(self) -> Any:
        return self._display.screen().root

    def _same_program(self, window: Any, owner: XWindow) -> bool:
        return not (window.id ^ owner.id) & ~self._display.display.info.resource_id_mask

    def _viewable(self, *, popups: bool) -> Iterator[Any]:
        for window in reversed(self._root.query_tree().children):
            with suppress(error.XError):
                attributes = window.get_attributes()
                if attributes.map_state == X.IsViewable and attributes.override_redirect == popups:
                    yield window

    def _place(self, window: Any) -> Rectangle:
        corner, size = self._root.translate_coords(window, 0, 0), window.get_geometry()
        return corner.x, corner.y, size.width, size.height

    def _property(self, window: Any, name: str) -> Any:
        found = window.get_property(self._display.get_atom(name), X.AnyPropertyType, 0, 256)
        return found.value if found and len(found.value) else None
