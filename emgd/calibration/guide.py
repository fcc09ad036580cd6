"""A guided calibration: its cues, and the stretches of signal that they gather. Time is counted in samples."""

from typing import Literal, NamedTuple

import numpy as np

from emgd import dsp
from emgd.plugin.device import Samples, Signal
from emgd.profile.site import SiteSettings


class Cue(NamedTuple):
    kind: Literal["settle", "rest", "ready", "tense"]
    seconds: float


CUES = (Cue("settle", 2), Cue("rest", 4), *(Cue("ready", 3), Cue("tense", 2)) * 3, Cue("settle", 1))
LATE_S = 1.0
"""A slow person's contraction may run this far past its cue."""
KEPT_S = 0.8
"""The strongest stretch of each contraction that is used."""


class Guide:
    def __init__(self, signal: Signal, pace: float = 1.0) -> None:
        """Every time is `pace` times as long."""
        self.signal, self.late = signal, round(LATE_S * pace * signal.rate)
        self._ends = np.rint(np.cumsum([cue.seconds for cue in CUES]) * pace * signal.rate).astype(int)
        self._blocks: list[Samples] = []
        self._count = 0

    def add(self, block: Samples) -> None:
        self._blocks.append(block)
        self._count += len(block)

    @property
    def step(self) -> int:
        """The index in `CUES` of the present cue."""
        return min(int(np.searchsorted(self._ends, self._count, side="right")), len(CUES) - 1)

    @property
    def left_s(self) -> float:
        """Of the present cue."""
        return max(int(self._ends[self.step]) - self._count, 0) / self.signal.rate

    @property
    def done(self) -> bool:
        return bool(self._count >= self._ends[-1])

    @property
    def samples(self) -> Samples:
        return np.concatenate(self._blocks)

    def spans(self, kind: str) -> list[tuple[int, int]]:
        """The first sample of each cue of this kind, and the one after its last."""
        ends = self._ends.tolist()
        return [(a, b) for cue, a, b in zip(CUES, [0, *ends], ends, strict=False) if cue.kind == kind]

    def stretches(self, site: SiteSettings) -> tuple[Samples, Samples]:
        """Rest, and the best of each contraction as this site sees it, with all the device's channels."""
        samples, rate = self.samples, self.signal.rate
        effort = site.derive(self.signal)(samples)
        if not site.envelope:
            effort = np.square(dsp.Filter(rate, highpass=min(20, rate / 10)).process(effort))
        kept, tense = max(round(KEPT_S * rate), 2), []
        for start, end in self.spans("tense"):
            total = np.cumsum(np.r_[0, np.nan_to_num(effort[start : end + self.late])])
            best = start + int(np.argmax(total[kept:] - total[:-kept]))
            tense.append(samples[best : best + kept])
        return np.concatenate([samples[a:b] for a, b in self.spans("rest")]), np.concatenate(tense)

    @property
    def after(self) -> Samples:
        """The last second before each later contraction, by when a slow person has relaxed."""
        second = max(round(self.signal.rate), 1)
        return np.concatenate([self.samples[end - second : end] for __, end in self.spans("ready")[1:]])

    def calibrate(self, site: SiteSettings) -> dsp.Calibration:
        return site.calibrate(*self.stretches(site), self.signal)
