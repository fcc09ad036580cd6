"""emgd's own Arduino on a chair's 9-pin port. packaging/firmware/README.md gives the protocol."""

from binascii import crc_hqx
from collections.abc import Iterator

from emgd import translate as _
from emgd_wheelchair.chairs.base import Wired
from emgd_wheelchair.motion import DIRECTIONS, Motion
from emgd_wheelchair.ports import Port

COMMAND, ANSWER = 0xA5, 0x5A
HELLO, VERSION_1 = 0x80, 0x81
STOP_SWITCH = 0x01
_ANSWER_BYTES = 5
_BOOT_S, _RETRY_S = 4.0, 0.5  # opening its port restarts an Uno


def framed(*body: int) -> bytes:
    return bytes(body) + crc_hqx(bytes(body), 0xFFFF).to_bytes(2)


class Bridge(Wired):
    baud = 9600

    _number = 0
    switch_open = False

    def _greet(self) -> None:
        for _attempt in range(round(_BOOT_S / _RETRY_S)):
            self._write(framed(COMMAND, 0, HELLO, 0))
            if self._await(lambda: framed(ANSWER, 0, VERSION_1) in self._inbox, _RETRY_S):
                return
        raise self._stranger(_("it does not answer as emgd's bridge"))

    def _encode(self, motion: Motion) -> bytes:
        self._number = (self._number + 1) % 256
        directions = sum(1 << DIRECTIONS.index(name) for name in motion.directions)
        order = sum(self.settings.pins.index(name) << 2 * place for place, name in enumerate(DIRECTIONS))
        return framed(COMMAND, self._number, directions, order)

    def _answers(self, port: Port) -> Iterator[str]:
        self._inbox += port.read()
        while len(self._inbox) >= _ANSWER_BYTES:
            _start, number, status = self._inbox[:3]
            if not self._inbox.startswith(framed(ANSWER, number, status)):
                self._inbox = self._inbox[1:]
                continue
            self._inbox = self._inbox[_ANSWER_BYTES:]
            if status == VERSION_1:  # to a greeting that was repeated
                continue
            if number != (self._number - len(self._unanswered) + 1) % 256:
                raise OSError(_("an answer was lost"))
            self.switch_open = bool(status & STOP_SWITCH)
            if self.switch_open:
                yield _("The stop switch was pressed, or is unplugged.")
            else:
                yield _("The bridge stopped the chair by itself. Check its link.") if status else ""
