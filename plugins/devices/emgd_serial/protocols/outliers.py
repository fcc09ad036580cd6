"""Without a checksum, a changed byte is one wild value. Filters ring with it, which can look like a contraction.

A wrong value can still pass if it follows another or a contraction, or is not much larger than the mains
hum. Now and then a real one is lost.
"""

import math
from itertools import pairwise

import numpy as np

from emgd import Samples

LEAP = 3
"""Times the largest recent step."""
_WITNESSES = 3
_FADING = 0.99
_MOST_GROWTH = 10
_WARM_UP = 16


class Outliers:
    """Turns a value into NaN if it leaps out and the next few are calm. Only such a leap is ever held back."""

    def __init__(self, channels: int) -> None:
        self._channels = [_Channel() for _ in range(channels)]
        self._held: list[list[float]] = []

    def sift(self, samples: Samples) -> Samples:
        rows, done = self._held + samples.tolist(), 0
        for row in rows:
            if leaps := [at for at, channel in enumerate(self._channels) if channel.leaps(row[at])]:
                after = rows[done + 1 : done + 1 + _WITNESSES]
                leaps = [at for at in leaps if self._channels[at].stays([later[at] for later in after])]
                if leaps and len(after) < _WITNESSES:
                    break
            for at, channel in enumerate(self._channels):
                channel.follow(row[at], wild=at in leaps)
            for at in leaps:
                row[at] = math.nan
            done += 1
        self._held = rows[done:]
        return np.array(rows[:done], float).reshape(done, len(self._channels))


class _Channel:
    def __init__(self) -> None:
        self._last = math.nan
        self._step = 0.0
        self._grain = math.inf  # the smallest step so far, since the values may be in any unit
        self._first: list[float] = []
        self._squared = False

    def leaps(self, value: float) -> bool:
        return abs(self._scaled(value) - self._last) > LEAP * self._step > 0

    def stays(self, values: list[float]) -> bool:
        return not any(
            abs(b - a) > 2 * self._step for a, b in pairwise([self._last, *map(self._scaled, values)])
        )

    def follow(self, value: float, wild: bool) -> None:
        """A wild value widens the steps too, or one motor unit firing alone would be erased."""
        if math.isnan(value):
            return
        if len(self._first) == _WARM_UP:
            self._step_to(self._scaled(value), wild)
            return
        self._first.append(value)
        if len(self._first) == _WARM_UP:
            self._squared = 0 <= min(self._first) <= max(self._first) / 20
            for each in self._first:
                self._step_to(self._scaled(each), wild=False)

    def _scaled(self, value: float) -> float:
        """Squared EMG leaps by nature, and its root does not."""
        return math.copysign(abs(value) ** 0.5, value) if self._squared else value

    def _step_to(self, value: float, wild: bool) -> None:
        if (step := abs(value - self._last)) > 0:
            self._grain = min(self._grain, step)
            step = max(min(step, _MOST_GROWTH * self._step or step), 2 * self._grain)
            self._step = max(self._step * _FADING, step)
        self._last = self._last if wild else value
