"""One key of the kernel's input devices, under any desktop. The kernel is asked to hold back all the others."""

import ctypes
import os
import struct
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from emgd import EmgdError
from emgd import translate as _

ROOT = Path("/")

# From linux/input.h.
_EVENT = struct.Struct("llHHi")
_SET_MASK = 0x40104593
_SYNC, _KEY, _DROPPED, _REPEAT = 0, 1, 3, 2
_WORD = ctypes.sizeof(ctypes.c_ulong) * 8


class Input(NamedTuple):
    node: Path
    name: str
    keys: int
    """A bit for each."""


def inputs() -> Iterator[Input]:
    """Those that are hardware. What emgd types, or a remapper passes on from it, comes from a virtual one."""
    for entry in sorted((ROOT / "sys/class/input").glob("event*")):
        with suppress(OSError, ValueError):
            if "/devices/virtual/input/" not in entry.resolve().as_posix():
                words = reversed((entry / "device/capabilities/key").read_text().split())
                keys = sum(int(word, 16) << _WORD * place for place, word in enumerate(words))
                name = (entry / "device/name").read_text(errors="replace").strip()
                yield Input(ROOT / "dev/input" / entry.name, name, keys)


class LinuxKey:
    def __init__(self, key: str, code: int, source: str) -> None:
        self._key, self._code, self._source = key, code, source
        self._open: dict[Path, int] = {}
        self._down: set[Path] = set()

    def look(self) -> None:
        """Open whatever has the key, including what was plugged in since."""
        refused = None
        for node, name, keys in inputs():
            if node not in self._open and keys >> self._code & 1 and self._source in ("", name):
                try:
                    self._open[node] = self._listen(node)
                except OSError as error:
                    refused = error
        if self._open:
            return
        if isinstance(refused, PermissionError):
            remedy = _("add a udev rule for the button as in 70-emgd.rules, and plug it in again.")
            raise EmgdError(_("you may not read {filename}", filename=refused.filename), remedy=remedy)
        what = f"'{self._source}'" if self._source else _("a keyboard, mouse or switch")
        cause = _("{what} with the key '{key}' is not there", what=what, key=self._key)
        raise EmgdError(cause, remedy=_("plug it in, or choose it on the editor's Sensor page."))

    def was_down(self) -> bool:
        """At any time since this was last asked."""
        pressed = False
        for node, descriptor in self._open.items():
            for kind, code, value in self._events(descriptor):
                if (kind, code) == (_KEY, self._code) and value != _REPEAT:
                    (self._down.add if value else self._down.discard)(node)
                    pressed |= bool(value)
                elif (kind, code) == (_SYNC, _DROPPED):
                    raise EmgdError(_("some of the button's events were lost"), remedy=_("press it again."))
        return pressed or bool(self._down)

    def close(self) -> None:
        while self._open:
            os.close(self._open.popitem()[1])

    def _listen(self, node: Path) -> int:
        assert sys.platform == "linux"
        descriptor = os.open(node, os.O_RDONLY | os.O_NONBLOCK)
        try:
            # The mask of kind 0 chooses the kinds. Without it, scan codes would give the other keys away.
            _allow_only(descriptor, 0, _KEY)
            _allow_only(descriptor, _KEY, self._code)
        except OSError:
            os.close(descriptor)
            raise
        return descriptor

    def _events(self, descriptor: int) -> list[tuple[int, ...]]:
        try:
            data = os.read(descriptor, 256 * _EVENT.size)
        except BlockingIOError:
            return []
        except OSError:
            data = b""
        if not data:
            raise EmgdError(_("the button was unplugged"), remedy=_("plug it in again."))
        return [event[2:] for event in _EVENT.iter_unpack(data)]


def _allow_only(descriptor: int, kind: int, code: int) -> None:
    assert sys.platform == "linux"
    import fcntl

    mask = (ctypes.c_ulong * (code // _WORD + 1))()
    mask[-1] = 1 << code % _WORD
    fcntl.ioctl(descriptor, _SET_MASK, struct.pack("IIQ", kind, ctypes.sizeof(mask), ctypes.addressof(mask)))
