"""emgd's own frame, which packaging/firmware/sensor sends.

E6, then the version (1) and the number of channels in four bits each, a counter, a big-endian value for
each channel, and a big-endian CRC-16/CCITT-FALSE of all that.
"""

import struct
from binascii import crc_hqx
from collections.abc import Sequence

from emgd import translate as _
from emgd_serial.protocols.framed import Frame, Framed

SYNC, VERSION = 0xE6, 1


class Own(Framed):
    baud = 500_000
    rate = 1000.0
    bits = 10
    expects = _("the frames of emgd's sensor sketch")
    least_bytes = 19
    checked = True
    run, ahead = 2, 0

    def sizes(self) -> Sequence[int]:
        return range(7, 37, 2)

    def parse(self, frame: bytes) -> Frame | None:
        count = (len(frame) - 5) // 2
        if frame[0] != SYNC or frame[1] != VERSION << 4 | count or crc_hqx(frame, 0xFFFF):
            return None
        return Frame(frame[2], struct.unpack_from(f">{count}H", frame, 3))
