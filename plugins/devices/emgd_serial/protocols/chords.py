"""Upside Down Labs' Chords firmware: C7 7C, a counter, a big-endian value for each channel, and 01."""

import re
import struct
from collections.abc import Sequence

from emgd import Samples
from emgd import translate as _
from emgd_serial.protocols.decoder import Greeting
from emgd_serial.protocols.framed import Frame, Framed

# The rate and bits of the boards whose names start so. The frames themselves show the channels.
BOARDS = {
    ("UNO-R3", "UNO-CLONE", "GENUINO-UNO", "NANO-CL", "MEGA-2560"): (250.0, 10),
    ("UNO-R4",): (500.0, 14),
    ("GIGA-R1",): (500.0, 16),
    ("RPI-PICO", "NPG-LITE", "STM32"): (500.0, 12),
}
_NAME = re.compile(rb"([A-Z][A-Z0-9]+(?:-[A-Z0-9]+)+)\r?\n")
_SILENCE_S = 1.5  # older firmware obeys only after a second without bytes


class Chords(Framed):
    baud = 230_400
    rate = 500.0
    expects = _("Chords packets (clones send them at 115200 baud)")
    least_bytes = 10
    start_up_s = 9.0
    farewell = b"STOP\n"

    listening = False
    _heard = b""

    def greet(self) -> Greeting:
        for __ in range(4):
            if not self.board:
                yield b"WHORU\n", _SILENCE_S
        self.listening = True
        while True:
            yield b"START\n", 2 * _SILENCE_S

    def feed(self, data: bytes) -> Samples:
        if not self.listening:
            self._heard = self._heard[-64:] + data
            if found := _NAME.search(self._heard):
                self.board = found[1].decode()
                known = (facts for names, facts in BOARDS.items() if self.board.startswith(names))
                self.rate, self.bits = next(known, (self.rate, None))
        return super().feed(data)

    def sizes(self) -> Sequence[int]:
        return range(6, 38, 2)

    def parse(self, frame: bytes) -> Frame | None:
        if not frame.startswith(b"\xc7\x7c") or frame[-1] != 1:
            return None
        return Frame(frame[2], struct.unpack_from(f">{len(frame) // 2 - 2}H", frame, 3))
