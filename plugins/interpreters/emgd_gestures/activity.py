"""Noticing that an arm is at work on something other than typing."""

import numpy as np

from emgd import Samples
from emgd.training import Trained

FRAME_S = 0.25
EFFORT = 0.3
"""Of the way from rest to the strongest gestures, in log amplitude."""
BUSY_S = 5.0
RECOVERY = 0.5
"""The seconds of work that a second of stillness makes up for."""


class Activity:
    def __init__(self, trained: Trained, rate: float) -> None:
        self._envelope, self._rate = trained.model.envelope, rate
        quiet, loudest = np.array(trained.quiet), np.array(trained.loudest)
        self._used = list(trained.model.assessment.channels)
        # An envelope may rest at any level, even zero.
        self._zero = (quiet - (loudest - quiet).max() / 20 if self._envelope else 0 * quiet)[self._used]
        self._quiet = np.maximum(quiet[self._used] - self._zero, 1e-12)
        self._loud = EFFORT * self._level(loudest)
        self._frame: list[Samples] = []
        self._worked_s = 0.0

    def busy(self, samples: Samples) -> bool:
        """True once for every few seconds of effort that typed nothing."""
        self._frame.append(samples)
        if (seconds := sum(map(len, self._frame)) / self._rate) < FRAME_S:
            return False
        frame, self._frame = np.concatenate(self._frame), []
        working = self._level(frame.mean(axis=0) if self._envelope else frame.std(axis=0)) > self._loud
        self._worked_s = max(self._worked_s + (seconds if working else -RECOVERY * seconds), 0)
        if self._worked_s < BUSY_S:
            return False
        self.reset()
        return True

    def reset(self) -> None:
        self._worked_s = 0.0

    def _level(self, sizes: Samples) -> float:
        return float(np.log(np.maximum((sizes[self._used] - self._zero) / self._quiet, 1)).mean())
