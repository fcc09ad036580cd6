"""Dimension Engineering's Sabertooth, in packetized serial mode."""

from collections.abc import Iterator
from math import inf

from emgd import translate as _
from emgd_wheelchair.chairs.base import LISTEN_S, LOST_S, PACE_S, WATCHDOG_S, Wired
from emgd_wheelchair.motion import STILL, Motion
from emgd_wheelchair.ports import Port

_AUTOBAUD, _AUTOBAUD_S = b"\xaa", 0.5
"""An older model learns the baud from the first byte after power-on, and then needs this long."""
_TIMEOUT, _TENTHS = 14, 2
_FORWARD = (0, 4)  # for motors 1 and 2; the next command is each one's reverse


class Sabertooth(Wired):
    """It never answers, so a command counts as done once it has left the port."""

    baud = 9600
    answers = False

    _ready_at = -inf
    _moving = False

    def drive(self, motion: Motion) -> None:
        if self._idle() and not self._unanswered:
            self._autobaud()
        if self.clock.now() >= self._ready_at:
            super().drive(motion)

    def stop(self) -> None:
        """A stop that has nothing to stop must not be the first thing that it hears."""
        if self._moving and self._idle():
            self._autobaud()
        if self._moving or not (self._idle() or self.clock.now() < self._ready_at):
            super().stop()

    def stop_after_crash(self) -> None:
        self._autobaud()
        self.clock.sleep(self._ready_at - self.clock.now())
        super().stop()

    def poll(self) -> str:
        late = self._unanswered and self.clock.now() - self._unanswered[0] >= WATCHDOG_S / 2
        with self._link() as port:
            stuck = late and port.busy()
        return super().poll() or (_("Commands are not reaching the chair. Check its link.") if stuck else "")

    def _idle(self) -> bool:
        """Whether it has heard nothing for so long that it may have been switched on meanwhile."""
        return self.clock.now() - max(self._sent_at, self._ready_at) > LOST_S

    def _autobaud(self) -> None:
        if self._known:
            with self._link():
                self._write(_AUTOBAUD)
        self._ready_at = self.clock.now() + _AUTOBAUD_S + PACE_S  # the byte takes time to get there

    def _send(self, motion: Motion) -> None:
        super()._send(motion)
        self._moving = motion != STILL

    def _greet(self) -> None:
        if self._await(lambda: self._inbox, LISTEN_S):
            raise self._stranger(_("something there is talking, which a Sabertooth never does"))

    def _encode(self, motion: Motion) -> bytes:
        # It forgets its timeout at power-off and cannot say so. Every command sets it first.
        commands = [(_TIMEOUT, _TENTHS)]
        for forward, power in zip(_FORWARD, self._wheels(motion), strict=True):
            commands.append((forward + (power < 0), int(127 * abs(power))))
        address = self.settings.address
        return b"".join(bytes([address, *command, (address + sum(command)) % 128]) for command in commands)

    def _answers(self, port: Port) -> Iterator[str]:
        if port.read():
            raise OSError(_("something there is talking, which a Sabertooth never does"))
        if not port.busy():
            yield from [""] * len(self._unanswered)
