"""Noticing that a muscle or its sensor has changed, while the switch still works."""

import math
import statistics
from collections import deque
from enum import StrEnum

LOOK_S = 0.05
HUM_S, TONE_S = 2.0, 10.0  # the time constants of the shares of time with hum, and with tone
BEGINS, ENDS = 0.6, 0.2  # the shares at which a concern does
PRESSES = 9  # by whose median a muscle has faded
FADED, RESTORED = 0.35, 0.5  # of the way from the calibrated `on` to the contraction, in log amplitude
STUCK_S = 60.0
TRY_S, TRIES, TRYING_S = 0.3, 4, 20.0  # so many rises this long, this close and with no press, were meant


class Concern(StrEnum):
    """What a working site would have its user know. Provisional."""

    STUCK = "stuck"
    """The signal has stayed up for longer than any hold, and nothing presses until it falls."""
    TONE = "tone"
    """Rest has crept up."""
    FADED = "faded"
    """Contractions have sunk towards the threshold, or under it."""
    HUM = "hum"
    """Hum that would press the switch is being cancelled."""


class Watch:
    """Looks at the detector every `LOOK_S`. Levels are logarithms of amplitude, as calibrated."""

    def __init__(self, rest: float, active: float, on: float, off: float, step: float) -> None:
        self._active, self._on, self._off, self._step = active, on, off, step
        self._hum, self._tone = _Share(HUM_S, step), _Share(TONE_S, step)
        self._peaks: deque[float] = deque(maxlen=PRESSES)
        self._peak, self._up_s = -math.inf, 0.0
        self._faded, self._relaxed = False, (rest + off) / 2
        self._tries: deque[float] = deque(maxlen=TRIES)
        self._try_s = self._now = 0.0

    @property
    def concern(self) -> Concern | None:
        """The gravest."""
        present = (self._up_s > STUCK_S - 1, self._tone.high, self._faded, self._hum.high)
        return next((concern for concern, so in zip(Concern, present, strict=True) if so), None)

    def let_go(self) -> None:
        """A press was ended that the muscle did not end."""
        self._tone.fill()
        self._peak = -math.inf

    def look(self, level: float, pressed: bool, tense: bool, hums: bool) -> None:
        """`tense` is above the `off` now in force, and `hums` is that loud hum is being cancelled."""
        self._up_s = self._up_s + self._step if pressed or tense else 0.0
        self._now += self._step
        if pressed:
            self._peak, self._try_s = max(self._peak, level), -math.inf
            self._tries.clear()
            return
        self._hum.add(hums)
        self._tone.add(level > self._off)
        self._count_tries(level)
        if self._peak > -math.inf:
            self._peaks.append(self._peak)
            self._peak = -math.inf
            if len(self._peaks) > PRESSES // 2:
                share = RESTORED if self._faded else FADED
                self._faded = statistics.median(self._peaks) < self._on + share * (self._active - self._on)

    def _count_tries(self, level: float) -> None:
        if level > self._relaxed:
            self._try_s += self._step * (level > self._off)
            return
        if self._try_s >= TRY_S:
            self._tries.append(self._now)
            if len(self._tries) == TRIES and self._now - self._tries[0] < TRYING_S:
                self._faded = True
                self._peaks.clear()
        self._try_s = 0.0


class _Share:
    """Whether something has been so for most of the time, of late."""

    def __init__(self, seconds: float, step: float) -> None:
        self._weight, self._share = -math.expm1(-step / seconds), 0.0
        self.high = False

    def add(self, so: bool) -> None:
        self._share += (so - self._share) * self._weight
        self.high = self._share > (ENDS if self.high else BEGINS)

    def fill(self) -> None:
        self._share, self.high = 1.0, True
