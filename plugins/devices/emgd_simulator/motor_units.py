"""A pool of motor units, whose summed action potentials are one muscle's EMG."""

import heapq
import math
import random
from typing import NamedTuple

import numpy as np

from emgd import Samples

UNITS = 60
_SPROUTED_MV = 0.05  # the least size of a unit that has taken over the fibres of lost ones
_SLOWEST_HZ, _FASTEST_HZ = 8.0, 32.0
_FULL_EFFORT_MV = 0.4
_LONGEST_POTENTIAL_S = 0.04
# Fibres conduct more slowly as they tire, which stretches every potential and lowers the spectrum.
_TIRED_STRETCH = 0.6
_TIRING_S, _RECOVERY_S = 20.0, 60.0


class _Unit(NamedTuple):
    threshold: float
    """The effort that recruits it."""
    size: float
    width_s: float
    blend: float
    """An angle: how much of its potential is biphasic and how much triphasic."""


class MotorUnits:
    """Firings are drawn in the order in which they happen, so block size changes nothing.

    With fewer `units` than `UNITS` the muscle is sparse, as in ALS or SMA: those that are left are as large
    as before or larger, fire more slowly, and all come in at a slight effort. `twitches` is how many
    fasciculations it has a second, whatever the effort. A fifth of them are doublets.
    """

    def __init__(
        self, rate: float, seed: str, fatigue: float, units: int = UNITS, twitches: float = 0.0
    ) -> None:
        self._rate, self._fatigue = rate, fatigue
        self._random = draw = random.Random(seed)
        # The size principle: many small units come in early, and a few large ones late.
        ranks = [index / (UNITS - 1) for index in range(UNITS)]
        sizes = [8**rank * draw.uniform(0.7, 1.3) for rank in ranks]
        self._units = [
            _Unit(0.02 * 35**rank, size, draw.uniform(0.0018, 0.0034), draw.uniform(0, math.tau))
            for rank, size in zip(ranks, sizes, strict=True)
        ]
        power = sum(
            unit.size**2 * unit.width_s * _firing_rate(unit, 1.0, _FASTEST_HZ) for unit in self._units
        )
        self._scale = _FULL_EFFORT_MV / math.sqrt(power)
        self._fastest = _SLOWEST_HZ + (_FASTEST_HZ - _SLOWEST_HZ) * (0.25 + 0.75 * units / UNITS)
        if units < UNITS:
            least = _SPROUTED_MV / self._scale
            self._units = [
                unit._replace(threshold=unit.threshold * units / UNITS + 0.02, size=max(unit.size, least))
                for unit in draw.sample(self._units, units)
            ]
        self._twitches, self._twitch_random = twitches, random.Random(f"{seed}/twitches")
        self._twitch = self._after(0, None) if twitches else None
        self._potentials: dict[tuple[int, float], Samples] = {}
        self._due: list[tuple[int, int]] = []  # a heap of (sample, unit)
        self._tail = np.zeros(math.ceil(_LONGEST_POTENTIAL_S * rate))
        self._now = self._changed = 0
        self._effort = self._tiredness = 0.0

    def emit(self, count: int, effort: float) -> Samples:
        if count and effort != self._effort:
            self._recruit(effort)
        signal = np.concatenate([self._tail, np.zeros(count)])
        while self._due and self._due[0][0] < self._now + count:
            sample, index = self._due[0]
            potential = self._potential(index, sample)
            start = sample - self._now
            signal[start : start + len(potential)] += potential
            interval = max(0.4, self._random.gauss(1, 0.2)) / _firing_rate(
                self._units[index], effort, self._fastest
            )
            heapq.heapreplace(self._due, (sample + round(interval * self._rate), index))
        while self._twitch and self._twitch[0] < self._now + count:
            sample, index = self._twitch
            potential = self._potential(index, sample)
            signal[sample - self._now :][: len(potential)] += potential
            self._twitch = self._after(sample, index)
        self._now += count
        self._tail = signal[count:].copy()
        return signal[:count]

    def _after(self, sample: int, index: int | None) -> tuple[int, int]:
        """The sample and the unit of the next fasciculation."""
        draw = self._twitch_random
        if index is not None and draw.random() < 0.2:
            return sample + round(draw.uniform(0.004, 0.04) * self._rate), index
        return sample + round(draw.expovariate(self._twitches) * self._rate), draw.randrange(len(self._units))

    def _recruit(self, effort: float) -> None:
        self._tiredness, self._changed = self._tiredness_at(self._now), self._now
        self._effort = effort
        firing = {index: sample for sample, index in self._due}
        self._due = []
        for index, unit in enumerate(self._units):
            if unit.threshold <= effort:
                if index not in firing:
                    wait = self._random.random() / _firing_rate(unit, effort, self._fastest)
                    firing[index] = self._now + round(wait * self._rate)
                heapq.heappush(self._due, (firing[index], index))

    def _tiredness_at(self, sample: int) -> float:
        tiring, recovering = self._effort / _TIRING_S, (1 - self._effort) / _RECOVERY_S
        settled = tiring / (tiring + recovering)
        decay = math.exp(-(tiring + recovering) * (sample - self._changed) / self._rate)
        return settled + (self._tiredness - settled) * decay

    def _potential(self, index: int, sample: int) -> Samples:
        """A blend of the first two Hermite-Rodriguez functions, each of unit energy."""
        tired = self._fatigue and self._fatigue * self._tiredness_at(sample)
        stretch = round(1 + _TIRED_STRETCH * tired, 2)
        if (index, stretch) not in self._potentials:
            unit = self._units[index]
            width = unit.width_s * stretch * self._rate
            x = np.arange(-round(3.3 * width), round(3.3 * width) + 1) / width
            shape = 1.79 * math.cos(unit.blend) * x + 1.03 * math.sin(unit.blend) * (1 - 2 * x**2)
            self._potentials[index, stretch] = self._scale * unit.size * shape * np.exp(-(x**2))
        return self._potentials[index, stretch]


def _firing_rate(unit: _Unit, effort: float, fastest: float) -> float:
    return _SLOWEST_HZ + (fastest - _SLOWEST_HZ) * (effort - unit.threshold)
