"""One key or button on Windows. Keys and mice are read as raw input, which tells hardware from programs."""

import ctypes
import struct
import threading
from ctypes import wintypes
from functools import cache
from typing import Any, ClassVar

from emgd import EmgdError
from emgd import translate as _
from emgd.desktop import OWN_INPUT

# From WinUser.h.
_MESSAGE_ONLY, _WM_INPUT, _RID_INPUT, _IN_THE_BACKGROUND = -3, 0xFF, 0x10000003, 0x100
_DESKTOP_DEVICES, _MOUSE_USAGE, _KEYBOARD_USAGE = 1, 2, 6
_KEYBOARD, _RELEASE = 1, 1
_HEADER, _KEY, _BUTTONS = struct.Struct("IIPP"), struct.Struct("2xH2xH4xI"), struct.Struct("4xH14xI")
_MOUSE_BUTTONS = (1, 2, 4, 5, 6)
"""Their key codes, in the order of their flags."""
# From joystickapi.h.
_JOYSTICKS, _ONLY_BUTTONS = 16, 0x80


@cache
def library(name: str) -> Any:
    return getattr(ctypes, "WinDLL")(name)  # noqa: B009 (only Windows has it)


def changes(report: bytes) -> list[tuple[int, bool]]:
    """The key codes in a RAWINPUT, each with whether it went down. What a program sent has no device."""
    kind, __, device, __ = _HEADER.unpack_from(report)
    if kind == _KEYBOARD:
        flags, code, extra = _KEY.unpack_from(report, _HEADER.size)
        found = [(code, not flags & _RELEASE)]
    else:
        flags, extra = _BUTTONS.unpack_from(report, _HEADER.size)
        found = [(_MOUSE_BUTTONS[bit // 2], bit % 2 == 0) for bit in range(10) if flags >> bit & 1]
    return found if device and extra != OWN_INPUT else []


class WindowsKey:
    """Windows cannot hold back the other keys, so they are dropped as they come."""

    listening: ClassVar[set["WindowsKey"]] = set()

    def __init__(self, code: int) -> None:
        self.code, self._down, self._pressed = code, False, False

    def look(self) -> None:
        _listen()
        self.listening.add(self)

    def hear(self, down: bool) -> None:
        self._down, self._pressed = down, self._pressed or (down and not self._down)

    def was_down(self) -> bool:
        """At any time since this was last asked."""
        if self._pressed:
            self._pressed = False
            return True
        # A release is not reported if it comes on the lock screen, or with the switch unplugged.
        # Windows knows a mouse's buttons by their meaning, so a left-handed mouse has these two swapped.
        codes = (1, 2) if self.code in (1, 2) else (self.code,)
        # Not `&=`, which would undo a press that the other thread heard meanwhile.
        if self._down and not any(library("user32").GetAsyncKeyState(code) & 0x8000 for code in codes):
            self._down = False
        return self._down

    def close(self) -> None:
        self.listening.discard(self)


@cache
def _listen() -> None:
    """Once, since a process may have only one window for raw input."""
    started, refused = threading.Event(), threading.Event()
    threading.Thread(target=_read, args=(started, refused), name="buttons", daemon=True).start()
    if not started.wait(5) or refused.is_set():
        raise EmgdError(_("Windows does not let emgd read keys"), remedy=_("sign out and in again."))


def _read(started: threading.Event, refused: threading.Event) -> None:
    user32, handle = library("user32"), wintypes.HANDLE
    user32.CreateWindowExW.restype = handle
    window = user32.CreateWindowExW(0, "STATIC", None, 0, 0, 0, 0, 0, handle(_MESSAGE_ONLY), None, None, None)
    wanted = [
        struct.pack("HHIP", _DESKTOP_DEVICES, usage, _IN_THE_BACKGROUND, window or 0)
        for usage in (_KEYBOARD_USAGE, _MOUSE_USAGE)
    ]
    if not user32.RegisterRawInputDevices(b"".join(wanted), len(wanted), len(wanted[0])):
        refused.set()
    started.set()
    message, report = wintypes.MSG(), ctypes.create_string_buffer(64)
    while not refused.is_set() and user32.GetMessageW(ctypes.byref(message), None, 0, 0) > 0:
        size = ctypes.byref(wintypes.UINT(len(report)))
        if (
            message.message == _WM_INPUT
            and user32.GetRawInputData(handle(message.lParam), _RID_INPUT, report, size, _HEADER.size) > 0
        ):
            for code, down in changes(report.raw):
                for key in WindowsKey.listening.copy():
                    if key.code == code:
                        key.hear(down)
        user32.DispatchMessageW(ctypes.byref(message))  # which frees the report


class Joystick:
    """One button of any joystick or gamepad, as which most switch boxes present themselves."""

    def __init__(self, button: int) -> None:
        self._button, self._found = button, list[int]()

    def look(self) -> None:
        self._found = joysticks()
        if not self._found:
            raise EmgdError(_("no joystick or switch box is there"), remedy=_("plug it in."))

    def was_down(self) -> bool:
        states = [state for state in map(_buttons, self._found) if state is not None]
        if not states:
            raise EmgdError(_("the button was unplugged"), remedy=_("plug it in again."))
        return any(state >> self._button & 1 for state in states)

    def close(self) -> None:
        """Nothing was opened."""


def joysticks() -> list[int]:
    return [number for number in range(_JOYSTICKS) if _buttons(number) is not None]


def _buttons(joystick: int) -> int | None:
    """A bit for each, or None if there is no such joystick."""
    state = (ctypes.c_uint32 * 13)(13 * 4, _ONLY_BUTTONS)  # a JOYINFOEX
    return None if library("winmm").joyGetPosEx(joystick, state) else int(state[8])
