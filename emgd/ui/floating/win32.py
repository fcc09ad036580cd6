"""What only Windows knows: Qt calls a window visible when it is covered, or the session is locked."""

import ctypes
from collections.abc import Iterator
from ctypes import byref, sizeof, wintypes
from itertools import takewhile

from PySide6.QtCore import QRect
from PySide6.QtGui import QRegion

from emgd.system.desktop.win32 import (
    EXTENDED_STYLE,
    MOUSE_MOVE,
    class_of,
    gdi,
    kernel,
    on_screen,
    place_of,
    shell,
    title_of,
    user32,
)

LAYERED, CLICK_THROUGH = 0x80000, 0x20
MENU = "#32768"
SAVER_RUNNING, SWITCH_DESKTOP, DISPLAY_REQUIRED = 0x72, 0x100, 2
NEW, REMOVE, SET_PLACE, TOP, BOTTOM = 0, 1, 3, 1, 3
BAR_MESSAGE = 0x8001


class _Bar(ctypes.Structure):
    _fields_ = (
        *(("size", wintypes.DWORD), ("window", wintypes.HWND), ("message", wintypes.UINT)),
        *(("edge", wintypes.UINT), ("place", wintypes.RECT), ("unused", wintypes.LPARAM)),
    )


class Server:
    """The same questions as are put to an X server."""

    def mapped(self, window: int) -> bool:
        return window in on_screen() and not user32.IsIconic(wintypes.HWND(window))

    def map(self, window: int) -> None:
        user32.ShowWindow(wintypes.HWND(window), 4)  # without the focus

    def above(self, window: int) -> Iterator[int]:
        """Another program's click-through layer, such as a game's overlay, is as a rule clear."""
        for other in takewhile(window.__ne__, on_screen()):
            style = user32.GetWindowLongW(wintypes.HWND(other), EXTENDED_STYLE)
            if not (style & LAYERED and style & CLICK_THROUGH) or title_of(other).startswith("emgd"):
                yield other

    def region(self, window: int) -> QRegion:
        place = QRect(*place_of(window))
        shape = wintypes.HANDLE(gdi.CreateRectRgn(0, 0, 0, 0))
        region = QRegion(place)
        if user32.GetWindowRgn(wintypes.HWND(window), shape):
            data = (wintypes.LONG * (gdi.GetRegionData(shape, 0, None) // 4))()
            gdi.GetRegionData(shape, sizeof(data), data)
            region = QRegion()
            for left, top, right, bottom in zip(*(data[start::4] for start in range(8, 12)), strict=True):
                region += QRect(place.x() + left, place.y() + top, right - left, bottom - top)
        gdi.DeleteObject(shape)
        return region

    def title(self, window: int) -> bytes:
        return title_of(window).encode(errors="replace")

    def menus(self) -> list[tuple[int, int, int, int]]:
        return [place_of(window) for window in on_screen() if class_of(window) == MENU]

    def blank(self) -> bool:
        """The screen saver runs, or the lock screen or an administrator's prompt has taken the input."""
        saving = wintypes.BOOL()
        user32.SystemParametersInfoW(SAVER_RUNNING, 0, byref(saving), 0)
        if desktop := user32.OpenInputDesktop(0, False, SWITCH_DESKTOP):
            user32.CloseDesktop(wintypes.HANDLE(desktop))
        return bool(saving.value) or not desktop

    def wake(self) -> None:
        kernel.SetThreadExecutionState(DISPLAY_REQUIRED)
        user32.mouse_event(MOUSE_MOVE, 0, 0, 0, None)


def reserve(window: int, area: QRect, *, at_top: bool) -> None:
    place = wintypes.RECT(area.left(), area.top(), area.right() + 1, area.bottom() + 1)
    for message in (NEW, SET_PLACE):
        shell.SHAppBarMessage(
            message, byref(_Bar(sizeof(_Bar), window, BAR_MESSAGE, TOP if at_top else BOTTOM, place))
        )


def release(window: int) -> None:
    shell.SHAppBarMessage(REMOVE, byref(_Bar(sizeof(_Bar), window)))
