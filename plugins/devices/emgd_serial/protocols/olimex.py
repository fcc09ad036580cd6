"""OpenEEG's packet 2, as Olimex's shield sends it: A5 5A 02, a counter, six big-endian values, switches."""

import struct
from collections.abc import Sequence

from emgd import translate as _
from emgd_serial.protocols.framed import Frame, Framed


class Olimex(Framed):
    baud = 57_600
    rate = 250.0  # the sketch says 256, but its timer ticks every 4 ms
    bits = 10
    expects = _("Olimex's packets of 17 bytes")
    least_bytes = 17

    def sizes(self) -> Sequence[int]:
        return (17,)

    def parse(self, frame: bytes) -> Frame | None:
        if not frame.startswith(b"\xa5\x5a\x02"):
            return None
        return Frame(frame[3], struct.unpack_from(">6H", frame, 4))
