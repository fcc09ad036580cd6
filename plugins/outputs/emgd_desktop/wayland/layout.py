"""Which keys make which characters under the compositor's keymap, as libxkbcommon reads it."""

import ctypes
import os
import struct
from contextlib import suppress
from ctypes import c_char_p, c_uint32, c_void_p
from functools import cache, lru_cache

from emgd import EmgdError
from emgd.desktop import Wire
from emgd_desktop.keys import NAMED, keysym

Strokes = dict[str | int, list[int]]
"""The Linux key codes to press for each character, and for each keysym that needs no modifier."""

_OFFSET = 8  # XKB's key numbers are Linux's plus this
_CAPS_LOCK = 2
_HAS_KEYBOARD = 2


class Layouts:
    """Follows the keymap. Which of its layouts is active is told only to the focused window."""

    def __init__(self) -> None:
        self._keymap = b""
        self._listening = False
        self._wire: Wire | None = None
        with suppress(EmgdError):  # named keys work without it
            self._wire = Wire()
            for name in self._wire.offered("wl_seat")[:1]:
                self._seat = self._wire.bind(name, self._on_seat)
            self._wire.sync()

    def close(self) -> None:
        if self._wire:
            self._wire.close()

    def refresh(self) -> None:
        if self._wire:
            self._wire.sync()

    def strokes(self, key: str, caps_lock: bool) -> list[list[int]]:
        """What to press in each layout, empty where it lacks the key. No layouts: the keymap is unknown."""
        self.refresh()
        wanted = NAMED[key].keysym if key in NAMED else key
        return [layout.get(wanted, []) for layout in read(self._keymap, caps_lock)]

    def _on_seat(self, opcode: int, body: bytes) -> None:
        if (
            self._wire
            and opcode == 0
            and struct.unpack("=I", body)[0] & _HAS_KEYBOARD
            and not self._listening
        ):
            self._listening = True
            self._wire.send(self._seat, 1, self._wire.new(self._on_keyboard))

    def _on_keyboard(self, opcode: int, body: bytes) -> None:
        if self._wire and opcode == 0:
            descriptor = self._wire.descriptors.pop(0)
            self._keymap = os.pread(descriptor, struct.unpack("=II", body)[1], 0)
            os.close(descriptor)


@cache
def library() -> ctypes.CDLL | None:
    try:
        xkb = ctypes.CDLL("libxkbcommon.so.0")
    except OSError:
        return None
    for name, result, arguments in [
        ("context_new", c_void_p, [c_uint32]),
        ("context_unref", None, [c_void_p]),
        ("keymap_new_from_string", c_void_p, [c_void_p, c_char_p, c_uint32, c_uint32]),
        ("keymap_num_layouts", c_uint32, [c_void_p]),
        ("keymap_unref", None, [c_void_p]),
        ("state_new", c_void_p, [c_void_p]),
        ("state_update_mask", c_uint32, [c_void_p, *[c_uint32] * 6]),
        ("state_update_key", c_uint32, [c_void_p, c_uint32, c_uint32]),
        ("state_key_get_one_sym", c_uint32, [c_void_p, c_uint32]),
        ("state_unref", None, [c_void_p]),
        ("keysym_to_utf32", c_uint32, [c_uint32]),
        ("utf32_to_keysym", c_uint32, [c_uint32]),
    ]:
        function = getattr(xkb, f"xkb_{name}")
        function.restype, function.argtypes = result, arguments
    return xkb


def keysym_of(character: str) -> int:
    """The keysym that layouts use for a character: Cyrillic and Greek have ones older than Unicode."""
    xkb = library()
    return int(xkb.xkb_utf32_to_keysym(ord(character))) if xkb else keysym(character)


@lru_cache(maxsize=4)
def read(text: bytes, caps_lock: bool) -> list[Strokes]:
    if not text or not (xkb := library()):
        return []
    context = xkb.xkb_context_new(0)
    keymap = xkb.xkb_keymap_new_from_string(context, text, 1, 0)
    count = xkb.xkb_keymap_num_layouts(keymap) if keymap else 0
    layouts = [_read_layout(xkb, keymap, index, caps_lock) for index in range(count)]
    xkb.xkb_keymap_unref(keymap)
    xkb.xkb_context_unref(context)
    return layouts


def _read_layout(xkb: ctypes.CDLL, keymap: int, index: int, caps_lock: bool) -> Strokes:
    strokes: Strokes = {}

    def try_every_key(modifiers: list[int]) -> None:
        state = xkb.xkb_state_new(keymap)
        xkb.xkb_state_update_mask(state, 0, 0, _CAPS_LOCK * caps_lock, 0, 0, index)
        for code in modifiers:
            xkb.xkb_state_update_key(state, code + _OFFSET, 1)
        for code in range(1, 248):
            symbol = xkb.xkb_state_key_get_one_sym(state, code + _OFFSET)
            if not modifiers:
                strokes.setdefault(symbol, [code])
            if not 0xFF80 <= symbol <= 0xFFBD:  # the keypad depends on Num Lock
                strokes.setdefault(chr(xkb.xkb_keysym_to_utf32(symbol)), [*modifiers, code])
        xkb.xkb_state_unref(state)

    try_every_key([])
    shift, altgr = (strokes.get(NAMED[name].keysym, []) for name in ("shift", "altgr"))
    for modifiers in (shift, altgr, shift + altgr):
        try_every_key(modifiers)
    return strokes
