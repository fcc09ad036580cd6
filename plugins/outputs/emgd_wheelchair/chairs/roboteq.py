"""Roboteq's two-channel controllers."""

import re
from collections.abc import Iterator

from emgd import EmgdError
from emgd import translate as _
from emgd_wheelchair.chairs.base import WATCHDOG_S, Wired
from emgd_wheelchair.motion import Motion
from emgd_wheelchair.ports import Port

_TIMEOUT = b"%d" % round(1000 * WATCHDOG_S)
_ANSWER_S = 1.0


class Roboteq(Wired):
    baud = 115200

    def _greet(self) -> None:
        self._write(b"\r")  # ends whatever an earlier program left half said
        if b"roboteq" not in self._ask(b"?FID").lower():
            raise self._stranger(_("it does not answer as a Roboteq"))
        # Mixed channels would steer wrongly, and in a position mode zero is a place to drive to.
        modes = {self._ask(b"~MMOD 1"), self._ask(b"~MMOD 2")}
        if self._ask(b"~MXMD") not in (b"0", b"0:0") or modes - {b"0", b"1"}:
            raise EmgdError(
                _("set the Roboteq's two channels to separate, and each to open loop or closed-loop speed."),
                place=self.settings.port,
            )
        self._write(b"^RWD %s\r" % _TIMEOUT)
        if self._ask(b"~RWD") != _TIMEOUT:
            raise self._stranger(_("the Roboteq did not take its timeout"))

    def _ask(self, question: bytes) -> bytes:
        answer = re.compile(rb"%s=([^\r]*)\r" % question[1:].split()[0])
        self._inbox = b""
        self._write(question + b"\r")
        self._await(lambda: answer.search(self._inbox), _ANSWER_S)
        return found[1] if (found := answer.search(self._inbox)) else b""

    def _encode(self, motion: Motion) -> bytes:
        # Both motors in one command: after a timeout, any other would bring back an earlier speed.
        first, second = (int(1000 * power) for power in self._wheels(motion))
        return b"!M %d %d\r~RWD\r?FF\r" % (first, second)

    def _answers(self, port: Port) -> Iterator[str]:
        self._inbox = (self._inbox + port.read())[-4096:]
        while last := re.search(rb"FF=(\d{1,9})\r", self._inbox):
            lines, self._inbox = self._inbox[: last.start()].split(), self._inbox[last.end() :]
            if b"+" not in lines:
                raise OSError(_("it refused a command"))
            if b"RWD=" + _TIMEOUT not in lines:
                raise OSError(_("its timeout has changed"))
            yield _trouble(int(last[1]))


def _trouble(flags: int) -> str:
    """Any flag is a fault, known here or not: models differ in what the higher ones mean."""
    if not flags:
        return ""
    known = (
        _("overheated"),
        _("voltage too high"),
        _("voltage too low"),
        _("short circuit"),
        _("emergency stop"),
        _("motor or sensor fault"),
        _("failed MOSFET"),
        _("default settings loaded"),
    )
    names = [name for bit, name in enumerate(known) if flags >> bit & 1] or [_("see its manual")]
    return _("The controller reports fault {flags}: {names}.", flags=flags, names=", ".join(names))
