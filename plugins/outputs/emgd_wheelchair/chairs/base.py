"""What all chairs share, and the pacing of those at the end of a port."""

import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from math import inf
from typing import ClassVar, Protocol

from emgd import EmgdError
from emgd import translate as _
from emgd_wheelchair.motion import STILL, Motion
from emgd_wheelchair.ports import Port, open_port
from emgd_wheelchair.settings import WheelchairSettings

WATCHDOG_S = 0.25
PACE_S = 0.035
LOST_S = 1.0
LISTEN_S = 0.3
TURN_SHARE = 0.5
"""Of the capped speed, for each wheel in a turn on the spot."""


class Clock(Protocol):
    def now(self) -> float: ...
    def sleep(self, seconds: float) -> None: ...


class RealClock:
    """For the commands, which run outside the engine."""

    def now(self) -> float:
        return time.perf_counter()

    def sleep(self, seconds: float) -> None:
        time.sleep(seconds)


class Chair(ABC):
    """Only opening may wait. A failed link raises `EmgdError`, and the object is then of no more use."""

    answers: ClassVar[bool] = True
    """Whether it can say who it is and that its timeout is set."""

    def __init__(self, settings: WheelchairSettings, clock: Clock) -> None:
        self.settings, self.clock = settings, clock

    def open(self) -> None:  # noqa: B027
        """Connect, and make sure of what is there."""

    def close(self) -> None:  # noqa: B027
        """Give back the port."""

    @abstractmethod
    def drive(self, motion: Motion) -> None:
        """The keep-alive. It is dropped, never queued, if the link is not free."""

    @abstractmethod
    def stop(self) -> None:
        """At once, whatever is unanswered."""

    def stop_after_crash(self) -> None:
        """It may still be obeying an earlier process. This may wait, as `open` does."""
        self.stop()

    @abstractmethod
    def poll(self) -> str:
        """Why it must not be driven now, or nothing."""


class Wired(Chair):
    """At most one command is ever on its way, so no buffer can hold a stretch of old motion."""

    baud: ClassVar[int]

    _port: Port | None = None
    _known = False

    def open(self) -> None:
        self._unanswered: deque[float] = deque()
        self._sent_at = self._confirmed_at = -inf
        self._trouble, self._inbox = "", b""
        self._port = open_port(self.settings.port, self.settings.baud or self.baud)
        with self._link():
            self._greet()
        self._known, self._inbox = True, b""

    def close(self) -> None:
        if port := self._port:
            self._port, self._known = None, False
            port.close()

    def drive(self, motion: Motion) -> None:
        if self._known and not self._unanswered and self.clock.now() - self._sent_at >= PACE_S:
            with self._link():
                self._send(motion)

    def stop(self) -> None:
        if self._known:
            with self._link():
                self._send(STILL)

    def poll(self) -> str:
        now, troubles = self.clock.now(), []
        # Judged before the answers are read: one that came late must not hide that it did.
        late = self.answers and now - self._confirmed_at >= WATCHDOG_S
        with self._link() as port:
            for trouble in self._answers(port):
                if not self._unanswered:
                    raise OSError(_("it answered out of turn"))
                self._confirmed_at, self._trouble = self._unanswered.popleft(), trouble
                troubles.append(trouble)
            if self._unanswered and now - self._unanswered[0] >= LOST_S:
                raise OSError(_("it does not answer"))
        if late:
            return _("The chair did not answer in time. Check its link.")
        return next(filter(None, troubles), self._trouble)

    @abstractmethod
    def _greet(self) -> None:
        """Raise unless this is the controller that the profile names. It must move nothing."""

    @abstractmethod
    def _encode(self, motion: Motion) -> bytes: ...

    @abstractmethod
    def _answers(self, port: Port) -> Iterator[str]:
        """For each command that has newly been answered, the controller's trouble or nothing."""

    def _send(self, motion: Motion) -> None:
        self._write(self._encode(motion))
        self._sent_at = self.clock.now()
        self._unanswered.append(self._sent_at)

    def _write(self, data: bytes) -> None:
        assert self._port
        self._port.write(data)

    def _await(self, done: Callable[[], object], seconds: float) -> bool:
        """Read into the inbox until `done`. Only for greeting."""
        assert self._port
        deadline = self.clock.now() + seconds
        while not done() and self.clock.now() < deadline:
            self.clock.sleep(0.01)
            self._inbox = (self._inbox + self._port.read())[-4096:]
        return bool(done())

    def _stranger(self, what: str) -> EmgdError:
        cause = _("{what}, so it was sent no motor command", what=what)
        remedy = _("check the chair's power, port, protocol and baud.")
        return EmgdError(cause, remedy=remedy, place=self.settings.port)

    def _wheels(self, motion: Motion) -> list[float]:
        """The power of motors 1 and 2, from -1 to 1."""
        powers = []
        for motor in self.settings.motors:
            turn = TURN_SHARE * (motion.turn if motor.startswith("left") else -motion.turn)
            power = self.settings.speed * max(-1, min(1, motion.speed + turn))
            powers.append(-power if motor.endswith("reversed") else power)
        return powers

    @contextmanager
    def _link(self) -> Iterator[Port]:
        if not (port := self._port):
            raise EmgdError(_("the link to the chair is closed."), place=self.settings.port)
        try:
            yield port
        except OSError as error:
            if self._sent_at > -inf:
                with suppress(OSError):
                    port.discard()
                    port.write(self._encode(STILL))
            self.close()
            cause = _("the link to the chair failed ({error}), so it is disarmed", error=error)
            remedy = _("check its cable and power.")
            raise EmgdError(cause, remedy=remedy, place=self.settings.port) from error
