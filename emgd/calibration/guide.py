"""A guided calibration: its cues, and the stretches of signal that they gather. Time is counted in samples."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from emgd import dsp
from emgd.errors import EmgdError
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
    def __init__(self, signal: Signal) -> None:
        self.signal = signal
        self._ends = np.rint(np.cumsum([cue.seconds for cue in CUES]) * signal.rate).astype(int)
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
        kept, tense = max(round(KEPT_S * rate), 1), []
        for start, end in self.spans("tense"):
            total = np.cumsum(np.r_[0, np.nan_to_num(effort[start : end + round(LATE_S * rate)])])
            best = start + int(np.argmax(total[kept:] - total[:-kept]))
            tense.append(samples[best : best + kept])
        return np.concatenate([samples[a:b] for a, b in self.spans("rest")]), np.concatenate(tense)

    def calibrate(self, site: SiteSettings) -> dsp.Calibration:
        return site.calibrate(*self.stretches(site), self.signal)


class Candidate(NamedTuple):
    """One way to read a muscle, and how well it did."""

    site: SiteSettings
    calibration: dsp.Calibration | None
    separation_db: float = 0.0
    """How far the contraction stands above rest, or for an envelope above rest's unsteadiness."""
    refusal: str = ""


def rank(
    site: SiteSettings, signal: Signal, stretches: Callable[[SiteSettings], tuple[Samples, Samples]]
) -> list[Candidate]:
    """The site on each channel, the best first. A derivation over several channels is tried as it is."""
    sites = [site]
    if site.derivation == "single":
        own = site.channels[0]
        sites = [
            site if own in (number, name) else site.model_copy(update={"channel": number})
            for number, name in enumerate(signal.channels, 1)
        ]
    candidates = [_try(each, signal, stretches) for each in sites]
    return sorted(candidates, key=lambda candidate: (not candidate.calibration, -candidate.separation_db))


def _try(
    site: SiteSettings, signal: Signal, stretches: Callable[[SiteSettings], tuple[Samples, Samples]]
) -> Candidate:
    try:
        derive, site = site.derive(signal), as_it_looks(site, signal, stretches)
        rest, active = stretches(site)
        found = site.calibrate(rest, active, signal)
    except EmgdError as error:
        return Candidate(site, None, refusal=str(error))
    rise, noise = found.active, found.rest
    if site.envelope:
        rise, noise = found.active - found.rest, float(np.nanstd(derive(rest)))
    return Candidate(site, found, 20 * math.log10(rise / max(noise, rise / 1000)))


def as_it_looks(
    site: SiteSettings, signal: Signal, stretches: Callable[[SiteSettings], tuple[Samples, Samples]]
) -> SiteSettings:
    """Few know which kind their sensor sends. Only an envelope rises by more than it swings."""
    quiet, tense = (x[np.isfinite(x)] for x in map(site.derive(signal), stretches(_as_envelope(site, True))))
    if len(quiet) and len(tense):
        low, middle, high = np.percentile(tense, [16, 50, 84])
        rise, swing = middle - np.median(quiet), (high - low) / 2
        if rise > swing or abs(rise) < swing / 4:
            return _as_envelope(site, bool(rise > swing))
    return site


def _as_envelope(site: SiteSettings, envelope: bool) -> SiteSettings:
    return site.model_copy(update={"envelope": envelope})
