"""How old a sensor's newest sample is, when its link carries fewer than it makes."""

from collections import deque
from itertools import pairwise
from typing import NamedTuple

from emgd.runtime.workers.rate import TOLERANCE

STEP_S, STEPS = 0.25, 8
"""The pace is judged from the promptest read of each step, which jitter and bursts leave alone."""
EVEN_S = 0.01
"""A stream is even while those reads lie this close to one line."""
SAME = 0.0125
"""An even stream within this share of its pace has nothing queued."""
STEEP, NEARLY_SAME = 0.1, 0.03
"""After a step that loses the first share of its time, two within the second show that nothing is queued."""
WANDER = 0.04
"""A sensor that is timed by software may slow by this much, and is then taken at its new pace."""
FOLLOW_S = 30.0
GIVE_UP_S = 60.0
"""No sensor can queue for so long, so it really has become slower."""


class _Read(NamedTuple):
    at: float
    total: int
    lag_s: float


class Backlog:
    """Counts the samples that are owed, against the pace that the sensor has been seen to keep.

    Owed samples are either queued or lost. A link with a queue delivers more slowly than the sensor's pace,
    or faster while it catches up, so the debt is written off only when they come at that very pace.
    """

    def __init__(self, rate: float) -> None:
        self.rate = rate
        self.pace: float | None = None
        """None until the stream has been even for two seconds. Until then, nothing is owed."""
        self._fell_from = 0.0
        self.reconnected()

    def reconnected(self) -> None:
        """The pace is kept, since a congested radio is also the one that drops its connection."""
        self.behind = self._steep = False
        self.lag_s = self._behind_s = self._step_at = 0.0
        self._before_s = 0.0  # the lag when the stream last kept its pace
        self._total = 0
        self._last_at: float | None = None
        self._promptest: _Read | None = None
        self._reads: deque[_Read] = deque(maxlen=STEPS + 1)

    @property
    def slowed(self) -> bool:
        """It has been taken at a slower pace than it once kept, so a queue cannot be ruled out."""
        return (self.pace or 0) < (1 - SAME) * self._fell_from

    def add(self, count: int, now: float, limit_s: float) -> None:
        """Note a read of some samples. It is `behind` from a lag of `limit_s` until most of that is made up."""
        if self._promptest and now - self._step_at >= STEP_S:
            self._reads.append(self._promptest)
            self._promptest = None
            self._judge(limit_s)
        if self.pace and self._last_at is not None:
            self.lag_s = max(self.lag_s + now - self._last_at - count / self.pace, 0.0)
        self._last_at, self._total = now, self._total + count
        read = _Read(now, self._total, self.lag_s)
        if not self._promptest:
            self._promptest, self._step_at = read, now
        elif _lost_s(self._promptest, read, self.pace or self.rate) < 0:
            self._promptest = read
        self.behind = self.lag_s > (limit_s / 4 if self.behind else limit_s)

    def _judge(self, limit_s: float) -> None:
        reads = list(self._reads)
        if self.pace and len(reads) > 1:
            self._follow_steps(reads[-3:], self.pace)
        if len(reads) <= STEPS:
            return
        first, last = reads[0], reads[-1]
        pace = (last.total - first.total) / (last.at - first.at)
        if self._behind_s >= GIVE_UP_S:
            self._give_in(None)
        elif any(abs(_lost_s(first, read, pace)) > EVEN_S for read in reads):
            return
        elif not self.pace or (pace > self.pace * (1 + SAME) and all(r.lag_s <= EVEN_S for r in reads)):
            self.pace = min(pace, self.rate * (1 + TOLERANCE))  # more is a rush, until the rate is corrected
        elif abs(pace / self.pace - 1) <= SAME:
            self.pace += (pace - self.pace) * STEP_S / FOLLOW_S
            self._write_off(0.0)
        elif self.lag_s > limit_s / 2 and not self.behind and 1 - WANDER <= pace / self.pace < 1:
            self._give_in(pace)

    def _follow_steps(self, reads: list[_Read], pace: float) -> None:
        steps = [(_lost_s(old, new, pace), new.at - old.at) for old, new in pairwise(reads)]
        lost_s, step_s = steps[-1]
        # A long silence counts as one step, and a link that is catching up is not given up.
        self._behind_s = self._behind_s + min(step_s, 1) * (lost_s >= 0) if self.behind else 0.0
        self._steep |= lost_s > STEEP * step_s
        if len(steps) > 1 and all(abs(lost) <= NEARLY_SAME * took for lost, took in steps):
            if self._steep:
                self._write_off(self._before_s)
            self._before_s = self._reads[-3].lag_s

    def _write_off(self, but_s: float) -> None:
        """Forget what was owed at the last step, but for so much."""
        excess_s = max(self._reads[-1].lag_s - but_s, 0.0)
        self._reads = deque((r._replace(lag_s=max(r.lag_s - excess_s, 0.0)) for r in self._reads), STEPS + 1)
        self.lag_s, self._steep = max(self.lag_s - excess_s, 0.0), False

    def _give_in(self, pace: float | None) -> None:
        self._fell_from = max(self._fell_from, self.pace or 0)
        self.pace, self._behind_s = pace, 0.0
        self._write_off(0.0)
        self._before_s = 0.0


def _lost_s(old: _Read, new: _Read, pace: float) -> float:
    """How much further behind the stream is at the newer read."""
    return new.at - old.at - (new.total - old.total) / pace
