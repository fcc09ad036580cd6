"""Backyard Brains: two bytes of seven bits for each channel, and the top bit set in a frame's first byte.

There is no counter or checksum. The board's messages may interrupt a frame anywhere.
"""

import re
from collections.abc import Sequence

from emgd import Samples
from emgd import translate as _
from emgd_serial.protocols.decoder import Greeting
from emgd_serial.protocols.framed import Frame, Framed

OPENING, CLOSING = b"\xff\xff\x01\x01\x80\xff", b"\xff\xff\x01\x01\x81\xff"
_LONGEST_TEXT = 120
_MESSAGE = re.compile(rb"%b([\t\n\r -~]{0,%d})%b" % (OPENING, _LONGEST_TEXT, CLOSING))
_TYPE = re.compile(rb"HWT:(\w+);")
_FOURTEEN_BITS = {"HUMANSB": 5000.0, "NRNSBPRO": 10_000.0, "UNIBOX": 42_661.5}
_PRO = ("MSBPCDC", "NSBPCDC")


class SpikerBox(Framed):
    baud = 222_222
    rate = 10_000.0
    bits = 10
    expects = _("Backyard Brains frames (at 222222, 230400 or 500000 baud)")
    least_bytes = 2
    start_up_s = 6.0
    takes_channels = True
    farewell = b"h:;\n"
    modulus, run = 1, 16

    listening = False
    _unsure = b""  # it may be the start of a message

    def greet(self) -> Greeting:
        # A shield's input buffer is small, so one command at a time.
        for __ in range(4):
            if not self.board:
                yield b"start:;\n", 0.05
                yield b"b:;\n", 0.7
        if self._wanted:
            yield b"c:%d;\n" % self._wanted, 0.3
        self.listening = True  # the oldest sketches never answer

    def feed(self, data: bytes) -> Samples:
        *parts, rest = _MESSAGE.split(self._unsure + data)
        for text in parts[1::2]:
            if (found := _TYPE.search(text)) and not self.channels:
                self.board = found[1].decode()
                self.bits = 14 if self.board in _FOURTEEN_BITS else 10
        sure = _before_message(rest)
        self._unsure = rest[sure:]
        samples = super().feed(b"".join(parts[::2]) + rest[:sure])
        if count := len(self.channels):
            pro = 10_000.0 if count <= 2 else 5000.0
            self.rate = _FOURTEEN_BITS.get(self.board, pro if self.board in _PRO else 10_000 / count)
        return samples

    def sizes(self) -> Sequence[int]:
        return range(2, 14, 2)

    def parse(self, frame: bytes) -> Frame | None:
        if frame[0] < 0x80 or not frame[1:].isascii():
            return None
        return Frame(0, [(frame[at] & 0x7F) << 7 | frame[at + 1] for at in range(0, len(frame), 2)])


def _before_message(data: bytes) -> int:
    """Where a message that is not yet whole may begin, or else the end."""
    if (start := data.find(OPENING, max(len(data) - _LONGEST_TEXT - 2 * len(OPENING), 0))) >= 0:
        return start
    return len(data) - max(size for size in range(len(OPENING)) if data.endswith(OPENING[:size]))
