"""Where the monitors are. Compositors place them in logical units, which may be several pixels wide."""

import struct
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

from emgd import EmgdError
from emgd import translate as _
from emgd.desktop import Wire


@dataclass
class Area:
    x: int = 0
    y: int = 0
    width: int = 0
    height: int = 0
    scale: float = 1.0
    """Physical pixels to a logical unit."""

    def nearest(self, x: float, y: float) -> tuple[float, float]:
        """The point inside that is nearest to a logical one, counted from this area's corner."""
        last = 1 / self.scale
        return min(max(x - self.x, 0), self.width - last), min(max(y - self.y, 0), self.height - last)


def whole_desktop() -> Area:
    return bounds(monitors())


def bounds(areas: list[Area]) -> Area:
    """The box round them all, at the scale of the finest."""
    left, top = min(a.x for a in areas), min(a.y for a in areas)
    right, bottom = max(a.x + a.width for a in areas), max(a.y + a.height for a in areas)
    return Area(left, top, right - left, bottom - top, max(a.scale for a in areas))


def monitors() -> list[Area]:
    """Asked afresh, since they come and go."""
    found: list[Area] = []
    pixels: dict[int, int] = {}

    def on_output(index: int, opcode: int, body: bytes) -> None:
        if opcode == 1:  # a mode, flagged if it is the current one
            flags, width, height, __ = struct.unpack("=Iiii", body)
            if flags & 1:
                pixels[index] = max(width, height)

    def on_placement(monitor: Area, opcode: int, body: bytes) -> None:
        if opcode == 0:
            monitor.x, monitor.y = struct.unpack("=ii", body)
        elif opcode == 1:
            monitor.width, monitor.height = struct.unpack("=ii", body)

    with closing(Wire()) as wire:
        for name in wire.offered("zxdg_output_manager_v1")[:1]:
            manager = wire.bind(name)
            for index, output_name in enumerate(wire.offered("wl_output")):
                found.append(Area())
                output = wire.bind(output_name, partial(on_output, index))
                wire.send(manager, 1, wire.new(partial(on_placement, found[-1])), output)
        wire.sync()
    # The longer sides are compared because a monitor may be turned.
    lit = [
        replace(monitor, scale=pixels[index] / max(monitor.width, monitor.height))
        for index, monitor in enumerate(found)
        if min(pixels.get(index, 0), monitor.width, monitor.height) > 0
    ]
    if not lit:
        raise EmgdError(
            _("The desktop reports no monitor, so the pointer cannot be placed"), remedy=_("switch one on.")
        )
    return lit
