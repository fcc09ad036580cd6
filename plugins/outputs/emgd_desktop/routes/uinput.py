"""Virtual devices in the Linux kernel, which work under any compositor."""

import fcntl
import os
import struct
from collections.abc import Iterable
from pathlib import Path

from emgd import EmgdError, OutputContext
from emgd import translate as _
from emgd_desktop.routes.base import LINUX_BUTTONS, Kind
from emgd_desktop.routes.users_layout import OnUsersLayout
from emgd_desktop.wayland.monitors import whole_desktop

NODE = Path("/dev/uinput")

# From linux/uinput.h and linux/input-event-codes.h.
_CREATE, _ALLOW_TYPE = 0x5501, 0x40045564
_SYNC, _KEY, _RELATIVE, _ABSOLUTE = range(4)
_X, _Y, _SIDE_WHEEL, _WHEEL = 0, 1, 6, 8
_VIRTUAL_BUS = 6
_RANGE = 65536


class Uinput(OnUsersLayout):
    name = "uinput"

    def __init__(self, context: OutputContext, kind: Kind) -> None:
        super().__init__(context, kind)
        self._devices: list[int] = []

    @classmethod
    def obstacle(cls) -> EmgdError | None:
        if not NODE.exists():
            return EmgdError(_("{node} is missing", node=NODE), remedy=_("run `sudo modprobe uinput`"))
        if not os.access(NODE, os.W_OK):
            cause = _("{node} is not yours to write", node=NODE)
            return EmgdError(cause, remedy=_('add the udev rule KERNEL=="uinput", TAG+="uaccess"'))
        return None

    def open(self) -> None:
        buttons = LINUX_BUTTONS.values()
        if self.kind == "keyboard":
            self._create("keyboard", {_KEY: range(1, 248)})
        else:  # libinput takes a device to be relative or absolute, never both
            self._create("mouse", {_KEY: buttons, _RELATIVE: [_X, _Y, _SIDE_WHEEL, _WHEEL]})
            self._create("pointer", {_KEY: buttons, _ABSOLUTE: [_X, _Y]})
        self.context.clock.sleep(0.5)  # events are lost until the compositor has opened the device

    def close(self) -> None:
        super().close()
        while self._devices:
            os.close(self._devices.pop())

    def _create(self, name: str, abilities: dict[int, Iterable[int]]) -> None:
        try:
            self._devices.append(device := os.open(NODE, os.O_WRONLY))
            for kind, codes in abilities.items():
                fcntl.ioctl(device, _ALLOW_TYPE, kind)
                for code in codes:
                    fcntl.ioctl(device, _ALLOW_TYPE + kind, code)
            about = struct.pack("80s4HI", f"emgd {name}".encode(), _VIRTUAL_BUS, 0, 0, 1, 0)
            os.write(device, about + struct.pack("256i", _RANGE - 1, _RANGE - 1, *[0] * 254))
            fcntl.ioctl(device, _CREATE)
        except OSError as error:
            remedy = _("check its permissions, or try another route.")
            raise EmgdError(error.strerror, remedy=remedy, place=NODE) from None

    def _emit(self, *events: tuple[int, int, int], device: int = 0) -> None:
        report = b"".join(struct.pack("llHHi", 0, 0, *event) for event in (*events, (_SYNC, 0, 0)))
        os.write(self._devices[device], report)
        self.context.clock.sleep(0.002)  # the kernel's queue is short, and drops what overflows it

    def key(self, code: int, down: bool) -> None:
        self._emit((_KEY, code, down))

    def button(self, code: int, down: bool) -> None:
        self._emit((_KEY, code, down))
        self.context.clock.sleep(0.03)  # libinput takes faster changes for a bouncing contact

    def move(self, dx: int, dy: int) -> None:
        self._emit((_RELATIVE, _X, dx), (_RELATIVE, _Y, dy))

    def move_to(self, x: float, y: float) -> None:
        area = whole_desktop()
        left, top = area.nearest(x, y)
        across, down = (
            int((v + 0.5 / area.scale) / size * _RANGE)
            for v, size in ((left, area.width), (top, area.height))
        )
        # The kernel drops a repeated value, though another mouse may have moved the pointer since.
        for nudge in (1, 0):
            self._emit((_ABSOLUTE, _X, across ^ nudge), (_ABSOLUTE, _Y, down ^ nudge), device=1)

    def scroll(self, dy: int, dx: int) -> None:
        self._emit((_RELATIVE, _WHEEL, -dy), (_RELATIVE, _SIDE_WHEEL, dx))
