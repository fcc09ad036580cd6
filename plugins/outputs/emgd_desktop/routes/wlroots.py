"""The virtual pointer and keyboard protocols of sway and its kin."""

import os
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from emgd import EmgdError
from emgd import translate as _
from emgd.desktop import Wire
from emgd_desktop.keys import NAMED, keysym
from emgd_desktop.routes.wayland import WaylandRoute
from emgd_desktop.wayland.monitors import whole_desktop

_MANAGERS = {"mouse": "zwlr_virtual_pointer_manager_v1", "keyboard": "zwp_virtual_keyboard_manager_v1"}
_MOTION, _MOTION_ABSOLUTE, _BUTTON, _FRAME, _AXIS_DISCRETE = 0, 1, 2, 4, 7
_KEYMAP, _KEY, _MODIFIERS = 0, 1, 2
_FIXED = 256
_NOTCH = 15

# The virtual keyboard brings its own keymap. ASCII sits where US keyboards have it, for the programs that
# go by a key's place. Any other character takes its turn on the keypad, whose keys are known to print.
_ROWS = {
    2: ("1234567890-=", "!@#$%^&*()_+"),
    16: ("qwertyuiop[]", "QWERTYUIOP{}"),
    30: ("asdfghjkl;'`", 'ASDFGHJKL:"~'),
    43: ("\\zxcvbnm,./", "|ZXCVBNM<>?"),
}
_KEYS = {codes.linux: (name,) for name, codes in NAMED.items()} | {
    code: pair for first, row in _ROWS.items() for code, pair in enumerate(zip(*row, strict=True), first)
}
_SPARE = range(71, 84)
_HOLDS = {"shift": "Shift", "ctrl": "Control", "alt": "Mod1", "super": "Mod4", "altgr": "Mod5"}
_LOCKS = {"caps_lock": "Lock", "num_lock": "Mod2"}
_BITS = ["Shift", "Lock", "Control", "Mod1", "Mod2", "Mod3", "Mod4", "Mod5"]


class Wlroots(WaylandRoute):
    name = "wlroots"
    missing_key = _("Control characters have no key.")
    _wire: Wire | None = None

    @classmethod
    def obstacle(cls) -> EmgdError | None:
        try:
            with closing(Wire()) as wire:
                offered = all(map(wire.offered, ["wl_seat", *_MANAGERS.values()]))
        except EmgdError as error:
            return error
        return None if offered else EmgdError(_("the compositor has no virtual pointer and keyboard"))

    def open(self) -> None:
        self._wire = wire = Wire()
        seat, manager = (wire.bind(wire.offered(name)[0]) for name in ("wl_seat", _MANAGERS[self.kind]))
        self._device = wire.new()
        wire.send(manager, 0, seat, self._device)
        self._extra: dict[int, tuple[str, ...]] = {}
        self._down: set[int] = set()
        self._locked = 0
        if self.kind == "keyboard":
            self._send_keymap()
        wire.sync()

    def close(self) -> None:
        if self._wire:
            self._wire.close()

    def ping(self) -> None:
        assert self._wire
        self._wire.sync()

    def _send(self, opcode: int, *arguments: int, descriptor: int | None = None) -> None:
        assert self._wire
        self._wire.send(self._device, opcode, *arguments, descriptor=descriptor)

    def _point(self, opcode: int, *arguments: int) -> None:
        self._send(opcode, _milliseconds(), *arguments)
        self._send(_FRAME)
        self.ping()

    def button(self, code: int, down: bool) -> None:
        if down:  # sway aims a click at the window of the last motion, which may have gone since
            self._point(_MOTION, 0, 0)
        self._point(_BUTTON, code, down)

    def move(self, dx: int, dy: int) -> None:
        scale = self.pixels_per_unit()
        self._point(_MOTION, round(dx * _FIXED / scale), round(dy * _FIXED / scale))

    def move_to(self, x: float, y: float) -> None:
        area = whole_desktop()
        inside = area.nearest(x, y)
        # A hair past the pixel's edge, so that rounding cannot land on the one before.
        place = [round(value * _FIXED) + 1 for value in inside]
        self._point(_MOTION_ABSOLUTE, *place, area.width * _FIXED, area.height * _FIXED)

    def scroll(self, dy: int, dx: int) -> None:
        for axis, steps in enumerate((dy, dx)):
            if steps:
                self._point(_AXIS_DISCRETE, axis, steps * _NOTCH * _FIXED, steps)

    def key_codes(self, key: str) -> list[int]:
        for code, levels in (_KEYS | self._extra).items():
            if key in levels:
                return [code] if key == levels[0] else [NAMED["shift"].linux, code]
        unused = [code for code in _SPARE if code not in self._extra]
        for code in unused or [code for code in self._extra if code not in self._down]:
            self._extra.pop(code, None)  # to the back of the queue
            self._extra[code] = (key,)
            self._send_keymap()
            return [code]
        return []

    def key(self, code: int, down: bool) -> None:
        self._send(_KEY, _milliseconds(), code, down)
        (self._down.add if down else self._down.discard)(code)
        if down:
            self._locked ^= _mask(_LOCKS, {code})
        if _mask(_HOLDS | _LOCKS, {code}):
            self._send_modifiers()
        self.ping()

    @contextmanager
    def typing(self) -> Iterator[None]:
        locked, self._locked = self._locked, 0
        self._send_modifiers()
        try:
            yield
        finally:
            self._locked = locked
            self._send_modifiers()

    def _send_modifiers(self) -> None:
        self._send(_MODIFIERS, _mask(_HOLDS, self._down), 0, self._locked, 0)

    def _send_keymap(self) -> None:
        text = _keymap(_KEYS | self._extra).encode() + b"\0"
        with os.fdopen(os.memfd_create("keymap"), "wb", buffering=0) as file:
            file.write(text)
            self._send(_KEYMAP, 1, len(text), descriptor=file.fileno())
        self._send_modifiers()


def _milliseconds() -> int:
    return time.monotonic_ns() // 1_000_000


def _mask(modifiers: dict[str, str], codes: set[int]) -> int:
    return sum(1 << _BITS.index(bit) for name, bit in modifiers.items() if NAMED[name].linux in codes)


def _keymap(keys: dict[int, tuple[str, ...]]) -> str:
    numbers = "".join(f"<K{code}> = {code + 8};" for code in keys)
    symbols = "".join(
        f"key <K{code}> {{ [ {', '.join(hex(keysym(level)) for level in levels)} ] }};"
        for code, levels in keys.items()
    )
    roles = "".join(f"modifier_map {bit} {{ <K{NAMED[n].linux}> }};" for n, bit in (_HOLDS | _LOCKS).items())
    return (
        f"xkb_keymap {{ xkb_keycodes {{ minimum = 8; maximum = 255; {numbers} }};"
        'xkb_types { include "complete" }; xkb_compat { include "complete" };'
        f"xkb_symbols {{ {symbols}{roles} }}; }};"
    )
