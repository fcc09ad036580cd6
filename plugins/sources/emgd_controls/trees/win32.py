"""Windows' own buttons and fields, each of which is a window. It serves where UI Automation does not work.

Nothing here sends the program a message and waits, so a hung one cannot hold it up.
"""

import ctypes
from collections.abc import Iterator
from contextlib import suppress
from ctypes import byref, wintypes
from pathlib import PureWindowsPath
from typing import Any

import psutil

from emgd import EmgdError, Finding
from emgd import translate as _
from emgd.selection import Focus, Rectangle
from emgd.ui import use_desktop_coordinates
from emgd_controls.control import FIELDS, Control, Listing, Point, Role, around, tidy, within
from emgd_controls.trees.base import TALLEST_FIELD, NoAnswer, Tree

DIALOG = "#32770"
MOST_WINDOWS = 1000
"""A walk can go round in a circle if the windows change places meanwhile."""
_BELOW, _ABOVE, _FIRST_CHILD, _CLICK = 2, 3, 5, 0xF5
_STYLE, _POPUP, _CAPTION = -16, 0x80000000, 0x00C00000
_MULTILINE, _PASSWORD, _READ_ONLY = 0x4, 0x20, 0x800
_BUTTON_KIND, _DEFAULT_KINDS = 0xF, (1, 13, 15)
_BUTTONS: dict[int, Role | None] = {
    2: "checkbox", 3: "checkbox", 5: "checkbox", 6: "checkbox", 4: "radio", 9: "radio", 7: None,
}  # fmt: skip


class _Thread(ctypes.Structure):
    _fields_ = (
        *(("size", wintypes.DWORD), ("flags", wintypes.DWORD), ("active", wintypes.HWND)),
        *(("focus", wintypes.HWND), ("others", wintypes.HWND * 4), ("caret", wintypes.RECT)),
    )


class Win32(Tree):
    def __init__(self, fault: EmgdError | None = None) -> None:
        use_desktop_coordinates()
        self._user: Any = vars(ctypes)["WinDLL"]("user32")
        self._fault = fault

    def check(self) -> list[Finding]:
        return [Finding.of(_("Controls"), "warning", self._fault)] if self._fault else []

    def listing(self) -> Listing:
        if not (window := self._foreground()) or self._popups(window):  # a menu is left to the pointer
            return Listing()
        area, focused, controls = self._window_place(window), self._focused(), []
        for child in self._inside(window):
            if (role := self._role(child)) and (whole := self._window_place(child)):
                style = self._user.GetWindowLongW(child, _STYLE)
                control = Control(
                    str(child),
                    self._name(child, role),
                    role,
                    within(whole, area),
                    focused=child == focused,
                    default=role == "button" and style & _BUTTON_KIND in _DEFAULT_KINDS,
                    multiline=role == "text" and bool(style & _MULTILINE),
                )
                controls += [control] if control.place else []
        kind = self._class(window)
        return Listing(tuple(controls), str(window), "dialog" if kind == DIALOG else "window", area)

    def focus(self) -> Focus:
        if not (window := self._foreground()):
            return Focus()
        focused = self._focused() or window
        role, place = self._role(focused), self._window_place(focused)
        menus = around(map(self._window_place, self._popups(window)))
        return Focus(
            id=str(focused),
            program=self._program(window),
            place=place if place and place[3] <= TALLEST_FIELD else None,
            popup=menus or (self._window_place(window) if self._class(window) == DIALOG else None),
            text="" if role in FIELDS else None,
            secret=role == "password",
        )

    def is_at(self, control: Control, point: Point) -> bool:
        return str(self._user.WindowFromPoint(wintypes.POINT(*point))) == control.id

    def activate(self, control: Control) -> bool:
        is_button = control.role in ("button", "checkbox", "radio")
        return is_button and bool(self._user.PostMessageW(int(control.id), _CLICK, None, None))

    def _foreground(self) -> int:
        window = int(self._user.GetForegroundWindow())
        if window and self._user.IsHungAppWindow(window):
            raise NoAnswer
        return window

    def _focused(self) -> int:
        thread = _Thread(ctypes.sizeof(_Thread))
        self._user.GetGUIThreadInfo(0, byref(thread))
        return ctypes.c_int(thread.focus or 0).value  # as every other call returns a window

    def _popups(self, window: int) -> list[int]:
        """A menu is a window of the same thread, above its owner and with no title bar. It may have a border."""
        user, found = self._user, []
        thread = user.GetWindowThreadProcessId(window, None)
        for other in self._walk(user.GetWindow(window, _ABOVE), _ABOVE):
            if user.IsWindowVisible(other) and user.GetWindowThreadProcessId(other, None) == thread:
                kind, style = self._class(other), user.GetWindowLongW(other, _STYLE)
                is_hint = "tooltip" in kind or kind == "sysshadow"
                if kind == "combolbox" or (style & _POPUP and style & _CAPTION != _CAPTION and not is_hint):
                    found.append(other)
        return found[::-1]

    def _walk(self, window: int, direction: int) -> Iterator[int]:
        for __ in range(MOST_WINDOWS):
            if not window:
                return
            yield window
            window = self._user.GetWindow(window, direction)

    def _inside(self, window: int) -> Iterator[int]:
        for child in self._walk(self._user.GetWindow(window, _FIRST_CHILD), _BELOW):
            if self._user.IsWindowVisible(child) and self._user.IsWindowEnabled(child):
                yield child
                yield from self._inside(child)

    def _role(self, window: int) -> Role | None:
        kind, style = self._class(window), self._user.GetWindowLongW(window, _STYLE)
        if kind == "button":
            return _BUTTONS.get(style & _BUTTON_KIND, "button")
        if (kind == "edit" or kind.startswith("richedit")) and not style & _READ_ONLY:
            return "password" if style & _PASSWORD else "text"
        return "combo" if kind == "combobox" else None

    def _name(self, window: int, role: Role) -> str:
        """A field's own text is what it holds: its name is the label before it. `&` marks a shortcut."""
        if (
            role in (*FIELDS, "combo")
            and self._class(window := self._user.GetWindow(window, _ABOVE)) != "static"
        ):
            return ""
        text = ctypes.create_unicode_buffer(200)
        self._user.InternalGetWindowText(window, text, len(text))
        return tidy("&".join(part.replace("&", "") for part in text.value.split("&&")))

    def _class(self, window: int) -> str:
        name = ctypes.create_unicode_buffer(64)
        self._user.GetClassNameW(window, name, len(name))
        return name.value.lower()

    def _window_place(self, window: int) -> Rectangle | None:
        edges = wintypes.RECT()
        self._user.GetWindowRect(window, byref(edges))
        return within((edges.left, edges.top, edges.right - edges.left, edges.bottom - edges.top), None)

    def _program(self, window: int) -> str:
        process = wintypes.DWORD()
        self._user.GetWindowThreadProcessId(window, byref(process))
        with suppress(psutil.Error):
            return PureWindowsPath(psutil.Process(process.value).name()).stem
        return ""
