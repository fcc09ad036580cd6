"""The wiring check in a thread, for a window to answer. Whatever waits in it can be stopped at once."""

import math
import threading
import time
from collections.abc import Sequence
from queue import SimpleQueue

from emgd import EmgdError
from emgd import translate as _
from emgd_wheelchair.chairs import make_chair
from emgd_wheelchair.chairs.base import WATCHDOG_S, Chair, RealClock
from emgd_wheelchair.check import Check
from emgd_wheelchair.motion import STILL, Motion
from emgd_wheelchair.settings import WheelchairSettings

READY = "ready"
SLICE_S = 0.02
UNWATCHED_S = 2.0
"""A window that has been frozen for this long has no Stop button that works."""


class OnBlocks(Chair):
    """To rehearse with. Its motors are plugged in the other way round, so that there is something to find."""

    _motion, _driven_at = STILL, -math.inf

    def drive(self, motion: Motion) -> None:
        self._motion, self._driven_at = motion, self.clock.now()

    def stop(self) -> None:
        self.drive(STILL)

    def poll(self) -> str:
        return ""

    def wheels(self) -> str:
        if self._motion == STILL or self.clock.now() - self._driven_at > WATCHDOG_S:
            return _("The simulated wheels are still.")
        if not self._motion.turn:
            return _("Both wheels turn.")
        return (
            _("The right wheel turns forward.")
            if self._motion.turn > 0
            else _("The left wheel turns forward.")
        )


class Attended:
    """It is also the chair's clock."""

    def __init__(self, settings: WheelchairSettings) -> None:
        self.question: tuple[str, Sequence[str]] | None = None
        """What it waits for an answer to."""
        self.watched_at = time.monotonic()
        self._clock, self._answers = RealClock(), SimpleQueue[str]()
        self._stopped, self._ended = threading.Event(), threading.Event()
        self.chair = make_chair(settings, self) if settings.real else OnBlocks(settings, self)

    def run(self) -> tuple[str, list[str]]:
        try:
            return Check(self.chair, self._announce, self._ask).run()
        finally:
            self._ended.set()

    def answer(self, choice: str) -> None:
        if self.question:
            self.question = None
            self._answers.put(choice)

    def stop(self) -> None:
        """It waits for the chair to be told, since the editor may be closing."""
        self._stopped.set()
        self._answers.put("")
        self._ended.wait(1)

    def now(self) -> float:
        return self._clock.now()

    def sleep(self, seconds: float) -> None:
        while seconds > 0:
            self._clock.sleep(min(seconds, SLICE_S))
            seconds -= SLICE_S
            self._go_on()

    def _announce(self, text: str) -> None:
        self._ask(text, (READY,))

    def _ask(self, text: str, choices: Sequence[str]) -> str:
        self.question = text, choices
        answer = self._answers.get()
        self._go_on()
        return answer

    def _go_on(self) -> None:
        if self._stopped.is_set() or time.monotonic() - self.watched_at > UNWATCHED_S:
            raise EmgdError(_("the check was stopped"), remedy=_("do not drive until it has passed."))
