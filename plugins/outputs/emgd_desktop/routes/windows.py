"""Windows, through SendInput. pyautogui ignores its failures, drops Unicode and takes the arrows for the keypad's."""

import ctypes
import struct
from typing import Any

from emgd import translate as _
from emgd.desktop import OWN_INPUT
from emgd.ui import use_desktop_coordinates
from emgd_desktop.keys import NAMED
from emgd_desktop.routes.base import Button, Route

_EXTENDED, _UP, _UNICODE = 1, 2, 4
_WHEEL, _SIDE_WHEEL, _NOTCH = 0x800, 0x1000, 120
_BUTTONS_SWAPPED = 23
_VIRTUAL_SCREEN = (76, 77, 78, 79)
"""The metrics of its left, top, width and height."""
_MOVE_ON_VIRTUAL_SCREEN, _RANGE = 0xC001, 65536
_PRESSES = (0x2, 0x20, 0x8)
"""The flag that presses each button. Twice that releases it."""
_BUTTONS = ("left", "middle", "right")
_EXTENDED_KEYS = {*range(0x21, 0x29), 0x2C, 0x2D, 0x2E, 0x5B, 0x5D, 0x90, *range(0xA5, 0xB4)}


def user32() -> Any:
    return ctypes.WinDLL("user32")  # type: ignore[attr-defined]


def _input(kind: int, layout: str, *fields: int) -> bytes:
    """An INPUT structure: its type, then a union as large as MOUSEINPUT."""
    union = struct.pack(layout, *fields, 0, OWN_INPUT)  # each kind ends with a time, and extra information
    return struct.pack("I0P", kind) + union.ljust(struct.calcsize("iiiIIP"), b"\0")


def _mouse(flags: int, x: int = 0, y: int = 0, wheel: int = 0) -> bytes:
    return _input(0, "iiiIIP", x, y, wheel, flags)


class Windows(Route):
    name = "windows"
    missing_key = _("The keyboard layout has no key for it.")

    def open(self) -> None:
        self._user32 = user32()
        self._user32.GetKeyboardLayout.restype = self._user32.GetForegroundWindow.restype = ctypes.c_void_p
        self._user32.VkKeyScanExW.restype = ctypes.c_short
        self._blocked = False
        self._owed: set[bytes] = set()
        """Releases that Windows blocked, as when the key opened a security prompt."""
        use_desktop_coordinates()

    def ping(self) -> None:
        for release in self._owed.copy():
            self._change(release, release)

    def _change(self, change: bytes, release: bytes) -> None:
        """Press or let go of the key or button that `release` lets go."""
        self._send(change)
        if not self._blocked:
            self._owed.discard(release)
        elif change == release:
            self._owed.add(release)

    def _send(self, *inputs: bytes) -> None:
        self._note(
            blocked=self._user32.SendInput(len(inputs), b"".join(inputs), len(inputs[0])) < len(inputs)
        )

    def _note(self, *, blocked: bool) -> None:
        if blocked and not self._blocked:
            self.context.notify(
                _("Windows is blocking emgd's input, as it does on the lock screen and in security prompts.")
            )
        self._blocked = blocked

    def button_code(self, button: Button) -> int:
        index = _BUTTONS.index(button)
        return 2 - index if self._user32.GetSystemMetrics(_BUTTONS_SWAPPED) else index

    def button(self, code: int, down: bool) -> None:
        self._change(_mouse(_PRESSES[code] * (1 if down else 2)), _mouse(2 * _PRESSES[code]))

    def click(self, code: int) -> None:
        # In one call, or a security prompt that the press opens could block the release.
        self._send(_mouse(_PRESSES[code]), _mouse(2 * _PRESSES[code]))

    def move(self, dx: int, dy: int) -> None:
        # A relative move would be accelerated.
        if self._user32.GetCursorPos(place := (ctypes.c_int32 * 2)()):
            self.move_to(place[0] + dx, place[1] + dy)
        else:
            self._note(blocked=True)

    def move_to(self, x: float, y: float) -> None:
        left, top, width, height = map(self._user32.GetSystemMetrics, _VIRTUAL_SCREEN)
        # Windows takes a share of the whole screen. A pixel's middle survives its rounding.
        across, down = (
            int((min(max(value, 0), size - 1) + 0.5) * _RANGE / max(size, 1))
            for value, size in ((x - left, width), (y - top, height))
        )
        self._send(_mouse(_MOVE_ON_VIRTUAL_SCREEN, across, down))

    def scroll(self, dy: int, dx: int) -> None:
        for wheel, notches in ((_WHEEL, -dy), (_SIDE_WHEEL, dx)):
            if notches:
                self._send(_mouse(wheel, wheel=notches * _NOTCH))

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
        scan, extended = self._user32.MapVirtualKeyW(code, 0), _EXTENDED * (code in _EXTENDED_KEYS)
        press, release = (_input(1, "HHIIP", code, scan, extended | up) for up in (0, _UP))
        self._change(press if down else release, release)

    def insert(self, key: str) -> bool:
        if key in NAMED:
            return False
        units = memoryview(key.encode("utf-16-le")).cast("H")
        self._send(*(_input(1, "HHIIP", 0, unit, _UNICODE | up) for up in (0, _UP) for unit in units))
        return True
