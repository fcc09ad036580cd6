"""Windows. The pointer goes through pyautogui. Keys and the wheel go through SendInput, because pyautogui
drops Unicode, takes the arrows for the keypad's, and scrolls vertically when asked to scroll sideways."""

import ctypes
import struct
import sys
from contextlib import suppress
from typing import Any

from emgd import translate as _
from emgd_desktop.keys import NAMED
from emgd_desktop.routes.base import Button, Route

_EXTENDED, _UP, _UNICODE = 1, 2, 4
_WHEEL, _SIDE_WHEEL, _NOTCH = 0x800, 0x1000, 120
_BUTTONS_SWAPPED = 23
_PER_MONITOR_DPI = -4
_BUTTONS = ("left", "middle", "right")
_EXTENDED_KEYS = {*range(0x21, 0x29), 0x2C, 0x2D, 0x2E, 0x5B, 0x5D, 0x90, *range(0xA5, 0xB4)}


def user32() -> Any:
    return ctypes.WinDLL("user32")  # type: ignore[attr-defined]


def _input(kind: int, layout: str, *fields: int) -> bytes:
    """An INPUT structure: its type, then a union as large as MOUSEINPUT."""
    return struct.pack("I0P", kind) + struct.pack(layout, *fields).ljust(struct.calcsize("iiiIIP"), b"\0")


class Windows(Route):
    name = "windows"
    missing_key = _("The keyboard layout has no key for it.")

    def open(self) -> None:
        self._user32 = user32()
        self._user32.GetKeyboardLayout.restype = self._user32.GetForegroundWindow.restype = ctypes.c_void_p
        self._user32.VkKeyScanExW.restype = ctypes.c_short
        self._blocked = False
        with suppress(AttributeError):  # before pyautogui settles for the primary monitor's scale
            self._user32.SetProcessDpiAwarenessContext(ctypes.c_void_p(_PER_MONITOR_DPI))
        sys.modules.setdefault("mouseinfo", None)  # type: ignore[arg-type]
        import pyautogui

        pyautogui.PAUSE, pyautogui.FAILSAFE = 0, False
        self._pyautogui = pyautogui

    def _send(self, *inputs: bytes) -> None:
        blocked = self._user32.SendInput(len(inputs), b"".join(inputs), len(inputs[0])) < len(inputs)
        if blocked and not self._blocked:
            self.context.notify(
                _("Windows is blocking emgd's input, as it does on the lock screen and in security prompts.")
            )
        self._blocked = blocked

    def button_code(self, button: Button) -> int:
        index = _BUTTONS.index(button)
        return 2 - index if self._user32.GetSystemMetrics(_BUTTONS_SWAPPED) else index

    def button(self, code: int, down: bool) -> None:
        (self._pyautogui.mouseDown if down else self._pyautogui.mouseUp)(button=_BUTTONS[code])

    def move(self, dx: int, dy: int) -> None:
        self._pyautogui.move(dx, dy)

    def move_to(self, x: int, y: int) -> None:
        self._pyautogui.moveTo(x, y)

    def scroll(self, dy: int, dx: int) -> None:
        for wheel, notches in ((_WHEEL, -dy), (_SIDE_WHEEL, dx)):
            if notches:
                self._send(_input(0, "iiiIIP", 0, 0, notches * _NOTCH, wheel, 0, 0))

    def key_codes(self, key: str) -> list[int]:
        if key in NAMED:
            return [NAMED[key].windows]
        # Each program has a layout of its own.
        focused = ctypes.c_void_p(self._user32.GetForegroundWindow())
        layout = self._user32.GetKeyboardLayout(self._user32.GetWindowThreadProcessId(focused, None))
        found = self._user32.VkKeyScanExW(ord(key), ctypes.c_void_p(layout)) if ord(key) < 0x10000 else -1
        if found == -1:  # shortcuts keep their Latin letters on other layouts
            return [ord(key.upper())] if "a" <= key <= "z" else []
        needed = [name for bit, name in enumerate(("shift", "ctrl", "alt")) if found >> 8 + bit & 1]
        return [*(NAMED[name].windows for name in needed), found & 0xFF]

    def key(self, code: int, down: bool) -> None:
        flags = _EXTENDED * (code in _EXTENDED_KEYS) | _UP * (not down)
        self._send(_input(1, "HHIIP", code, self._user32.MapVirtualKeyW(code, 0), flags, 0, 0))

    def insert(self, key: str) -> bool:
        if key in NAMED:
            return False
        units = memoryview(key.encode("utf-16-le")).cast("H")
        self._send(*(_input(1, "HHIIP", 0, unit, _UNICODE | up, 0, 0) for up in (0, _UP) for unit in units))
        return True
