"""Two muscles, from samples to `left`, `right`, `both` and `release`."""

import math
from collections import deque
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from emgd.dsp.detector import Detector, Edge
from emgd.dsp.events import Fault, SiteEvent
from emgd.dsp.pair_levels import Levels, PlainLevels
from emgd.dsp.pair_rule import PlainRule, Rule, Side, sides_of
from emgd.dsp.site import SETTLE_S, Site

TOGETHER_MS = 250.0
WAIT_MS = 1000.0
STUCK_SAMPLES = 5
FAINT = 8.0
"""A switch whose contraction is under this many times its rest keeps so clear of rest that it misses some."""


class Pair:
    """Gives one command for each motion of two muscles, and none while the signal of either is bad.

    The two `sites` must be new, and are the pair's alone: they judge the signal, and vouch for each
    contraction. `sides` are their thresholds, left first. `plain` is the paper's method as it stands.
    With `strict` (provisional), even a faint muscle's contractions count only once its site has pressed.
    """

    def __init__(
        self,
        sites: Sequence[Site],
        sides: Sequence[Side],
        rate: float,
        *,
        envelope: bool = False,
        plain: bool = False,
        together_ms: float = TOGETHER_MS,
        wait_ms: float = WAIT_MS,
        strict: bool = False,
    ) -> None:
        self._taps = [_DetectorTap(site) for site in sites]
        calibrations = [site.detector.calibration for site in sites]
        self._levels = (PlainLevels if plain else Levels)(calibrations, rate, envelope)
        self._hop = self._levels.hop
        faint = [
            not (strict or envelope or c.interval) and c.method > 1 and c.active < FAINT * c.rest
            for c in calibrations
        ]
        times = self._hop / rate, together_ms / 1000, wait_ms / 1000
        self._rule = PlainRule(sides) if plain else Rule(sides, faint, *times)
        self._always_moves = not envelope and self._hop >= STUCK_SAMPLES
        self._settled_from = SETTLE_S * rate
        self._end = self._onset = 0
        self.held: str | None = None
        """The command whose `release` is still to come."""
        self.fault: Fault | None = None
        self.trusted = False
        """Both muscles have been seen relaxed, since the start or the last fault."""
        self.levels = (0.0, 0.0)
        """Left and right: 0 at rest, 1 at the calibrating contraction, and more beyond it."""

    @property
    def resting(self) -> bool:
        """Whether both muscles are relaxed."""
        return self._rule.resting

    @property
    def rising(self) -> str | None:
        """The side that alone is tense, while the command is not yet decided. Provisional."""
        return self._rule.rising

    @property
    def armed(self) -> bool:
        """Whether a motion would now give a command."""
        return self._rule.armed

    @property
    def thresholds(self) -> list[tuple[float, float]]:
        """Each side's primary and auxiliary threshold now in force, on the scale of `levels`."""
        return self._rule.thresholds

    def process(self, block: ArrayLike) -> list[SiteEvent]:
        """Take the next [samples, channels], and return their events in time order."""
        for tap in self._taps:
            tap.events.extend(tap.site.process(block))
        hop = self._hop
        if not (ready := min(len(tap.samples) for tap in self._taps) // hop * hop):
            return []
        x = np.column_stack([tap.take(ready) for tap in self._taps])
        good = np.isfinite(x).reshape(-1, 2 * hop).all(axis=1)
        # A signal that has stopped dead ends a contraction before its site can confirm the fault.
        stuck = (np.ptp(x.reshape(-1, hop, 2), axis=1) == 0).any(axis=1) & self._always_moves
        events = []
        for start, stop in pairwise([0, *(np.flatnonzero(np.diff(good)) + 1).tolist(), len(good)]):
            if good[start]:
                for frame, levels in enumerate(self._levels.measure(x[start * hop : stop * hop]), start):
                    events += self._step(levels.tolist(), stuck=bool(stuck[frame]))
            else:
                self._levels.restart()
                for _ in range(start, stop):
                    events += self._step(None)
        return events

    def interrupt(self) -> list[SiteEvent]:
        """The stream stalled or was lost: become stale now. Follow it with NaN, as for a `Site`."""
        for tap in self._taps:
            tap.events.extend(tap.site.interrupt())
            tap.catch_up(math.inf)
        return self._fail(self._end) + self._report(self._end)

    def _step(self, levels: list[float] | None, *, stuck: bool = False) -> list[SiteEvent]:
        self._end += self._hop
        sample, rule = self._end - 1, self._rule
        doubted = [tap.catch_up(sample) for tap in self._taps]
        if (
            levels is None
            or any(tap.fault for tap in self._taps)
            or (self.held and any(doubted[side] for side in sides_of(self.held)))
            or sample < self._settled_from
        ):
            return self._fail(sample) + self._report(sample)
        events = self._report(sample)
        rule.step(levels, [tap.pressed for tap in self._taps])
        self.levels = (levels[0] if levels[0] > 0 else 0.0, levels[1] if levels[1] > 0 else 0.0)
        self.trusted = self.trusted or rule.armed
        if rule.resting:
            self._onset = sample
        if rule.held != self.held:
            self.held = rule.held
            events.append(SiteEvent(sample, self.held or "release", self._onset, stuck and not self.held))
        return events

    def _fail(self, sample: int) -> list[SiteEvent]:
        held, self.held = self.held, None
        self.trusted, self.levels = False, (0.0, 0.0)
        self._rule.restart()
        return [SiteEvent(sample, "release", self._onset, forced=True)] if held else []

    def _report(self, sample: int) -> list[SiteEvent]:
        fault = self._taps[0].fault or self._taps[1].fault
        if fault == self.fault:
            return []
        self.fault = fault
        return [SiteEvent(sample, "fault" if fault else "recovered", sample, fault=fault)]


class _DetectorTap:
    """Stands between a site and its detector, to see the samples that the site has passed as good."""

    def __init__(self, site: Site) -> None:
        self.site, self._detector = site, site.detector
        site.detector = cast(Detector, self)
        self.samples = np.empty(0)
        self.events: deque[SiteEvent] = deque()
        self.pressed = False
        self.fault: Fault | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._detector, name)

    def process(self, block: np.ndarray) -> list[Edge]:
        self.samples = np.concatenate([self.samples, block])
        return self._detector.process(block)

    def skip(self, n: int) -> None:
        self.samples = np.concatenate([self.samples, np.full(n, np.nan)])
        self._detector.skip(n)

    def take(self, count: int) -> np.ndarray:
        taken, self.samples = self.samples[:count], self.samples[count:]
        return taken

    def catch_up(self, sample: float) -> bool:
        """Take the site's state as it was at `sample`. True if it has just been forced to let go."""
        forced = False
        while self.events and self.events[0].sample <= sample:
            event = self.events.popleft()
            forced |= event.forced
            if event.kind in ("press", "release"):
                self.pressed = event.kind == "press"
            elif event.kind in ("fault", "recovered"):
                self.fault = event.fault
        return forced
