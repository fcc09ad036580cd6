"""How a switch is scored, and the targets."""

from dataclasses import dataclass, field
from unittest.mock import patch

import numpy as np

from emgd.dsp import Switch
from emgd.dsp.evidence import Trigger

MIN_CLEAN, MAX_FALSE, MAX_STUCK, MAX_DELAY = 94.0, 0.5, 2.0, 70.0


@dataclass
class Tally:
    clean: list = field(default_factory=list)
    delays: list = field(default_factory=list)
    false: int = 0
    rest_min: float = 0.0
    stuck_min: float = 0.0

    @classmethod
    def of(cls, r, state):
        """Score `state`, which says at each sample whether the switch was on."""
        tally = cls()
        before, after = (int(s * r.rate) for s in r.slack)
        presses = np.flatnonzero(state & ~np.r_[False, state[:-1]])
        idle = np.arange(len(state)) >= r.start
        for a, b in r.ignored:
            idle[max(0, a) : max(0, b)] = False
        limits = np.r_[r.spans[1:, 0] - before, len(state)]
        for (a, b), onset, limit in zip(r.spans, r.onsets, limits, strict=True):
            idle[max(0, a - before) : max(0, b + after)] = False
            if a < r.start:
                continue
            found = presses[(presses >= a - before) & (presses < min(b + after, limit))]
            hit = len(found) > 0 and found[0] <= b + r.late * r.rate
            lasted = not r.exact or state[b - round(0.1 * r.rate) : b].any()
            tally.clean.append(hit and len(found) == 1 and lasted)
            if hit and onset >= 0:
                tally.delays.append((found[0] - onset) / r.rate * 1000)
        tally.false = int(idle[presses].sum())
        tally.rest_min, tally.stuck_min = idle.sum() / r.rate / 60, (state & idle).sum() / r.rate / 60
        return tally

    def __add__(self, other):
        return Tally(*(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True)))

    def figures(self):
        return (
            100 * float(np.mean(self.clean)) if self.clean else np.nan,
            self.false / self.rest_min,
            100 * self.stuck_min / self.rest_min,
            float(np.median(self.delays)) if self.delays else np.nan,
        )

    def passes(self):
        clean, false, stuck, delay = self.figures()
        return clean >= MIN_CLEAN and false <= MAX_FALSE and stuck <= MAX_STUCK and delay <= MAX_DELAY

    def __str__(self):
        text = "one press {:5.1f}%  false/min {:5.2f}  on at rest {:4.1f}%  delay {:4.0f} ms"
        return f"{text.format(*self.figures())}  ({len(self.clean)} contractions, {self.rest_min:.0f} min)"


def edges_of(r, caution=0.5):
    def trigger(tracker, tuning, span, size, *others):
        return Trigger(tracker, tuning, span, r.size or size, *others)  # frames are judged as the raw EMG is

    with patch("emgd.dsp.switch.Trigger", trigger):
        return Switch.calibrate(r.rest, r.active, r.rate, r.envelope, caution=caution).process(r.x)


def emgd_switch(r, caution=0.5):
    changes = np.zeros(len(r.x), bool)
    changes[[edge.sample for edge in edges_of(r, caution)]] = True
    return np.logical_xor.accumulate(changes)


def tally(recordings, detect=emgd_switch):
    return sum((Tally.of(r, detect(r)) for r in recordings), Tally())
