"""The detector for a muscle that has only a few motor units left, whose contraction is a train of spikes.

Between its spikes it is as quiet as at rest, so no amplitude stays up. Here a frame's value is its peak.
"""

import math
from collections import deque
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

from emgd.dsp.detector import Calibration
from emgd.dsp.whitening import Samples

GAP, GAPS_S = 1.7, (0.2, 0.32)  # the longest wait within a train, in usual intervals, and its bounds
SHORTEST, SHORTEST_S = 0.65, (0.045, 0.075)  # the same for the shortest: nearer spikes are a doublet
RELEASE = 1.5  # gaps without a spike end a press, which so outlasts one missed spike
CLEAR = 1.55  # a spike counts only at this many times the height of rest
QUIET_S, RESTLESS_HZ = 10.0, 1.2  # without a stray spike; and the rate of them that asks for one spike more
REST_S, SPIKES = 1.0, 30  # over which the height of rest is followed, and that of spikes
DRIFT = 2.5  # how far the height of spikes may change, either way
LONGEST_S = 60.0

LEAST_HEIGHT = 1.7  # of a sparse muscle's spikes, in heights of rest
FLOOR, LEAST_FLOOR = 0.8, 1.2  # its quieter frames may rise by this times the root of that, or by this much
FEWEST_INTERVALS = 4


class Height:
    """The height of the tallest recent spike that closely followed another as tall. A lone one leaves it be."""

    def __init__(self, interval: float, step: float) -> None:
        self.gap = max(round(min(max(GAP * interval, GAPS_S[0]), GAPS_S[1]) / step), 1)
        """In frames, as is `shortest`."""
        self.shortest = math.ceil(min(max(SHORTEST * interval, SHORTEST_S[0]), SHORTEST_S[1]) / step)
        self.restart()

    def restart(self) -> None:
        self._peaks, self._paired = (deque([0.0] * self.gap, self.gap) for _ in range(2))

    def step(self, peak: float) -> float:
        self._paired.append(min(peak, max(islice(self._peaks, self.gap - self.shortest + 1))))
        self._peaks.append(peak)
        return max(self._paired)

    def measure(self, peaks: Samples) -> Samples:
        """`step`, for each of many frames."""
        return np.array([self.step(peak) for peak in peaks.tolist()])


class Train:
    """Presses on a few spikes in a row, and lets go when they stop.

    It takes three, since fasciculations sometimes fall in twos. Two will do for a muscle that has had no
    stray spike for a while, and one that has many needs four. `caution` adds or takes away one.
    """

    def __init__(self, calibration: Calibration, caution: float, step: float) -> None:
        c = self._calibration = calibration
        self._height, self._step = Height(c.interval, step), step
        self._needed = 3 + (caution >= 0.75) - (caution <= 0.25)
        self._clear = min(CLEAR, c.on / c.rest)
        self._rest, self._gain = c.rest, 1.0
        self._quiet_s = self._stray_hz = 0.0
        self.forced = False
        """Whether the last edge was a letting go of a muscle that had not relaxed."""
        self._place()
        self.restart()

    def restart(self) -> None:
        """Let go, and press no more until the muscle has been seen relaxed."""
        self._height.restart()
        self._pressed = self._armed = False
        self._count = 0  # the spikes of this train
        self._since = self._length = 0  # frames since its last spike, and since its first
        self._tallest = 0.0
        self.amplitude = self._calibration.rest

    def step(self, peak: float) -> int:
        """Take a frame. If it decides a press or a release, give how many frames ago that began, else 0."""
        height = self._height
        self.amplitude = height.step(peak)
        self._since += 1
        self._length += 1
        if self._pressed:
            return self._holding(peak)
        if peak > self.on and (self._since >= height.shortest or not self._count):
            self._since, self._length = 0, self._length if self._count else 1
            self._count += 1
            needed = self._needed + (self._stray_hz > RESTLESS_HZ) - (self._quiet_s > QUIET_S)
            if self._armed and self._count >= max(needed, 2):
                self._pressed, self.forced, self._tallest = True, False, peak
                return self._length
        elif self._since >= height.gap:
            if self._count and self._armed:
                self._quiet_s, self._stray_hz = 0.0, self._stray_hz + self._count / QUIET_S
            self._armed, self._count = True, 0
        self._resting()
        return 0

    def _resting(self) -> None:
        self._quiet_s += self._step
        self._stray_hz *= 1 - self._step / QUIET_S
        # Equal steps up and down find the median, which no spike moves far.
        self._rest *= 1 + (self._step if self.amplitude > self._rest else -self._step) / REST_S / 2
        self._rest = min(max(self._rest, self._calibration.rest / DRIFT), self._calibration.active * DRIFT)
        self._place()

    def _holding(self, peak: float) -> int:
        if peak > self.off:
            if self._since >= self._height.shortest:
                self._gain *= (self._tallest / self._calibration.active / self._gain) ** (1 / SPIKES)
                self._gain, self._tallest = min(max(self._gain, 1 / DRIFT), DRIFT), 0.0
            self._since, self._tallest = 0, max(self._tallest, peak)
        self.forced = self._length * self._step > LONGEST_S
        if self._since < RELEASE * self._height.gap and not self.forced:
            return 0
        self._pressed, self._armed, self._count = False, not self.forced, 0
        return max(self._since, 1)

    def _place(self) -> None:
        c = self._calibration
        # Half of a change in the spikes, in log height, as the threshold lies midway to them.
        on = c.on * math.sqrt(self._gain)
        self.on = max(on, min(self._clear * self._rest, 0.85 * c.active * self._gain))
        self.off = self.on * min(c.off / c.on, 1.0)


def sparse_calibration(blank: Calibration, rest: Samples, active: Samples, step: float) -> Calibration | None:
    """From the frames' peaks. None unless the contraction is spikes with little more than rest between them."""
    height = Height(0.0, step)
    if len(rest) <= height.gap or len(active) <= height.gap:
        return None
    low = float(np.median(height.measure(rest)[height.gap :]))
    height.restart()
    heights = height.measure(active)
    tallest = float(np.percentile(heights, 90))
    quiet = float(np.percentile(rest, 25))
    if not (quiet > 0 and tallest > LEAST_HEIGHT * low):
        return None
    on = max(math.sqrt(low * tallest), CLEAR * low)
    spikes: list[int] = []
    for frame in np.flatnonzero(active > on).tolist():
        if not spikes or frame - spikes[-1] >= height.shortest:
            spikes.append(frame)
    trains = [active[a:b] for a, b in pairwise(spikes) if (b - a) * step <= GAPS_S[1]]
    if len(trains) < FEWEST_INTERVALS:
        return None
    high = float(np.median([train.max() for train in trains]))
    floor = float(np.percentile(np.concatenate(trains), 25))
    if high < LEAST_HEIGHT * low or floor / quiet > max(FLOOR * math.sqrt(high / low), LEAST_FLOOR):
        return None
    on = max(math.sqrt(low * high), CLEAR * low)
    interval = step * float(np.median([len(train) for train in trains]))
    return replace(blank, rest=low, active=high, on=on, off=low + 0.75 * (on - low), interval=interval)
