"""Windows on Windows, through user32."""

import ctypes
from collections.abc import Iterator
from contextlib import suppress
from ctypes import byref, sizeof, wintypes
from pathlib import PureWindowsPath
from typing import Any

import psutil

from emgd.system.desktop.window import Change, Desktop, Window

NEXT, PREVIOUS, OWNER = 2, 3, 4
EXTENDED_STYLE, TOOL, NEVER_ACTIVE = -20, 0x80, 0x08000000
VISIBLE_FRAME, CLOAKED = 9, 14
SYSTEM_COMMAND, RESTORE = 0x112, 0xF120
COMMANDS = {"maximise": 0xF030, "restore": RESTORE, "minimise": 0xF020, "close": 0xF060}
MOUSE_MOVE = 1
SHELL = ("Progman", "WorkerW", "Shell_TrayWnd", "Shell_SecondaryTrayWnd")

_ctypes: Any = ctypes  # elsewhere it lacks these names
user32, dwm, gdi, kernel, shell = map(_ctypes.WinDLL, ("user32", "dwmapi", "gdi32", "kernel32", "shell32"))
_Visitor = _ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.HWND, wintypes.LPARAM)


class Win32(Desktop):
    def windows(self) -> Iterator[Window]:
        front = user32.GetForegroundWindow()
        for id in on_screen():
            handle, pid = wintypes.HWND(id), wintypes.DWORD()
            if user32.GetWindowLongW(handle, EXTENDED_STYLE) & (TOOL | NEVER_ACTIVE) or class_of(id) in SHELL:
                continue
            if title := title_of(id):
                user32.GetWindowThreadProcessId(handle, byref(pid))
                yield Window(
                    id=id,
                    title=title,
                    program=_program(pid.value),
                    pid=pid.value,
                    place=place_of(id),
                    focused=id == front,
                    dialog=bool(user32.GetWindow(handle, OWNER)),
                    maximised=bool(user32.IsZoomed(handle)),
                    hidden=bool(user32.IsIconic(handle)),
                )

    def change(self, window: Window, change: Change) -> None:
        # Posted, as the window's own buttons would, so that a hung program holds nothing up.
        handle = wintypes.HWND(window.id)
        if change != "activate":
            user32.PostMessageW(handle, SYSTEM_COMMAND, COMMANDS[change], 0)
            return
        if user32.IsIconic(handle):
            user32.PostMessageW(handle, SYSTEM_COMMAND, RESTORE, 0)
        # Only the process that gave the last input may move the focus, so move the pointer by nothing.
        user32.mouse_event(MOUSE_MOVE, 0, 0, 0, None)
        if not user32.SetForegroundWindow(handle):
            user32.SwitchToThisWindow(handle, True)


def on_screen() -> Iterator[int]:
    """Every top window that is shown, from the front. One on another virtual desktop is "cloaked"."""
    found: list[int] = []

    def visit(id: int, __: int) -> bool:
        found.append(id)
        return True

    user32.EnumWindows(_Visitor(visit), 0)
    for id in found:
        if user32.IsWindowVisible(handle := wintypes.HWND(id)):
            cloaked = wintypes.DWORD()
            dwm.DwmGetWindowAttribute(handle, CLOAKED, byref(cloaked), sizeof(cloaked))
            if not cloaked.value:
                yield id


def title_of(id: int) -> str:
    user32.InternalGetWindowText(wintypes.HWND(id), text := ctypes.create_unicode_buffer(256), len(text))
    return text.value


def class_of(id: int) -> str:
    user32.GetClassNameW(wintypes.HWND(id), text := ctypes.create_unicode_buffer(256), len(text))
    return text.value


def place_of(id: int) -> tuple[int, int, int, int]:
    """Without the unseen border by which it is resized."""
    handle, box = wintypes.HWND(id), wintypes.RECT()
    if dwm.DwmGetWindowAttribute(handle, VISIBLE_FRAME, byref(box), sizeof(box)):
        user32.GetWindowRect(handle, byref(box))
    return box.left, box.top, box.right - box.left, box.bottom - box.top


def _program(pid: int) -> str:
    with suppress(psutil.Error):
        return PureWindowsPath(psutil.Process(pid).name()).stem
    return ""
