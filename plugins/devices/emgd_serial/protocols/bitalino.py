"""BITalino: a frame is one little-endian number, with no sync byte.

From its top: a counter (4 bits), a CRC (4), digital lines (4), four channels of 10 bits and two of 6.
"""

import re
from collections.abc import Sequence

from emgd import Samples
from emgd import translate as _
from emgd_serial.protocols.decoder import Greeting
from emgd_serial.protocols.framed import Frame, Framed

RATES = {10: b"\x43", 100: b"\x83", 1000: b"\xc3"}
_SIZES = (3, 4, 6, 7, 8, 8)
_WIDTHS = (10, 10, 10, 10, 6, 6)
_VERSION = re.compile(rb"(BITalino[ -~]{0,40})\r?\n")
_PAUSE_S = 0.1


def _remainder(number: int) -> int:
    """Of twelve bits, on division by x^4 + x + 1."""
    for shift in range(7, -1, -1):
        if number >> (shift + 4) & 1:
            number ^= 0b10011 << shift
    return number


_REMAINDERS = bytes(map(_remainder, range(1 << 12)))


class Bitalino(Framed):
    baud = 115_200
    rate = 1000.0
    bits = 10
    expects = _("a BITalino's frames (set 'channels' if it sends several unasked)")
    least_bytes = 3
    start_up_s = 9.0  # Bluetooth may take most of it
    takes_channels = True
    farewell = b"\x00"
    modulus, run = 16, 6

    listening = False
    _heard = b""

    def greet(self) -> Greeting:
        for __ in range(3):  # a bridge that only relays its frames never answers
            if not self.board:
                yield self.farewell, _PAUSE_S  # it may still be streaming for a program that died
                yield b"\x07", 1.0
        yield RATES.get(round(self.nominal_rate), RATES[1000]), _PAUSE_S
        self.listening = True
        yield bytes([(2 ** (self._wanted or 1) - 1) << 2 | 1]), _PAUSE_S

    def feed(self, data: bytes) -> Samples:
        if not self.board:
            self._heard = self._heard[-64:] + data
            if found := _VERSION.search(self._heard):
                self.board = found[1].decode()
        return super().feed(data)

    def name_channels(self, count: int) -> tuple[str, ...]:
        return tuple(f"A{number + 1}" for number in range(count))

    def sizes(self) -> Sequence[int]:
        return (_SIZES[(self._wanted or 1) - 1],)

    def parse(self, frame: bytes) -> Frame | None:
        crc = 0
        for byte in (*frame[:-1], frame[-1] & 0xF0):
            crc = _REMAINDERS[crc << 8 | byte]
        if crc != frame[-1] & 0x0F:
            return None
        number, place, values = int.from_bytes(frame, "little"), 8 * len(frame) - 12, []
        for width in _WIDTHS[: self._wanted or 1]:
            place -= width
            values.append((number >> place & (1 << width) - 1) << (10 - width))  # all on one scale
        return Frame(frame[-1] >> 4, values)
