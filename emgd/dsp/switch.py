"""The adaptive detector. docs/methods.md explains it."""

import math
from dataclasses import replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from emgd.dsp.concerns import LOOK_S, Concern, Watch
from emgd.dsp.detector import Calibration, Edge
from emgd.dsp.evidence import Trigger
from emgd.dsp.mains import find_mains
from emgd.dsp.sparse import Train, sparse_calibration
from emgd.dsp.tracking import Tracker
from emgd.dsp.tuning import METHOD, TUNINGS
from emgd.dsp.whitening import Frames, Samples, with_weights
from emgd.i18n import translate as _

HIGHEST = 0.7  # of the way from rest to the contraction: `on` lies further only if rest is unsteady
WIDEST = 30  # beyond this ratio of contraction to rest, the scale turns linear near rest
METER = 0.08  # s: the time constant of `amplitude`
SHORTEST = 0.05  # s of signal to calibrate from
LARGEST = 1e100  # a sample beyond this would overflow, and counts as missing


class Switch:
    """Turns one muscle's signal into presses and releases, following changes of gain and of rest.

    `caution`, from 0 to 1, trades speed for fewer false presses. At the start and after missing signal,
    nothing is pressed until the muscle has been seen relaxed.
    """

    def __init__(
        self, calibration: Calibration, rate: float, envelope: bool = False, caution: float = 0.5
    ) -> None:
        if not 0 <= caution <= 1:
            raise ValueError(_("caution must be from 0 to 1, not {caution}", caution=caution))
        c = self.calibration = calibration
        if not all(map(math.isfinite, (c.rest, c.active, c.on, c.off))):
            raise ValueError(_("rest, active, on and off must be finite numbers"))
        if c.method not in TUNINGS:
            raise ValueError(_("a newer emgd made this calibration; update emgd, or calibrate again"))
        if c.interval and (envelope or not 0 < c.rest < min(c.on, c.active)):
            raise ValueError(_("a sparse muscle needs raw EMG, and heights above zero; calibrate again"))
        self._frames = Frames(c, rate, envelope)
        self.hop = self._frames.hop
        self._step = self.hop / rate
        self._scale = _Scale(c.rest, c.active)
        rest, active, on, off = map(self._scale.level, (c.rest, c.active, c.on, c.off))
        # Whatever was written by hand, rest < off <= on: otherwise a press could never end.
        span = max(active - rest, 1e-3)
        on = max(on, rest + span / 10)
        off = min(max(off, rest + span / 10), on)
        tuning = TUNINGS[c.method]
        self._tracker = Tracker(rest, active, on, off, tuning, self._step)
        size = 0 if envelope else self._frames.size
        self._trigger = Trigger(self._tracker, tuning, span, size, caution, self._step)
        self._train = Train(c, caution, self._step) if c.interval else None
        self._look_every = self.hop * max(round(LOOK_S / self._step), 1)
        self._watch = Watch(rest, active, on, off, self._look_every / rate)
        self._meter = -math.expm1(-self._step / METER)
        self._buffer = np.empty(self.hop)
        self._count = 0
        self.skip(0)

    @classmethod
    def calibrate(
        cls,
        rest: ArrayLike,
        active: ArrayLike,
        rate: float,
        envelope: bool = False,
        *,
        caution: float = 0.5,
        mains: Literal["auto", "off", 50, 60] = "auto",
    ) -> Self:
        """Learn from a stretch of rest and from one or more contractions, which may have rest around them.

        It finds out whether the muscle is sparse, and `calibration.interval` then says so.
        A weak contraction is not refused: judge it by `calibration.rest` and `calibration.active`.
        """
        c = Calibration(0.0, 0.0, 0.0, 0.0, method=METHOD)
        hop = Frames(c, rate, envelope).hop
        shortest = max(hop, SHORTEST * rate)
        quiet, tense = _usable(rest, "rest", shortest), _usable(active, "contraction", shortest)
        if not envelope:
            plain = replace(c, mains=_notches(quiet, rate, mains))
            c = with_weights(plain, quiet, tense, rate)
            if sparse := _as_sparse((plain, c), quiet, tense, rate):
                return cls(sparse, rate, envelope, caution)
        frames = Frames(c, rate, envelope)
        low, unsteady = np.percentile(frames.measure(frames.whole(quiet)), [50, 90]).tolist()
        high = _contraction(frames.measure(frames.whole(tense)), low, hop / rate)
        scale = _Scale(low, high)
        base, tuning = scale.level(low), TUNINGS[METHOD]
        span = scale.level(high) - base
        rise = max(
            min(tuning.on * span + tuning.on_extra, HIGHEST * span), scale.level(unsteady) - base, 1e-3
        )
        on, off = scale.amplitude(base + rise), scale.amplitude(base + rise * tuning.off)
        return cls(replace(c, rest=low, active=high, on=on, off=off), rate, envelope, caution)

    @property
    def thresholds(self) -> tuple[float, float]:
        """The `on` and `off` amplitudes now in force."""
        if self._train:
            return self._train.on, self._train.off
        return self._scale.amplitude(self._tracker.on), self._scale.amplitude(self._tracker.off)

    @property
    def concern(self) -> Concern | None:
        """What has changed since calibration that the user should know of. Provisional."""
        return self._watch.concern

    @property
    def level(self) -> float:
        """From 0 at rest to 1 at the calibrating contraction."""
        return min(max((self.amplitude - self.calibration.rest) / self._scale.span, 0.0), 1.0)

    def skip(self, n: int) -> None:
        """Count `n` bad samples that are not given, and let go without an edge."""
        self._count += n
        self._interrupt(self._count)

    def process(self, block: ArrayLike) -> list[Edge]:
        """Take the next samples, and return the edges decided within them. A NaN ends a press."""
        x = np.asarray(block, dtype=float)
        if x.ndim != 1:
            raise ValueError(_("a block must have one dimension, not {ndim}", ndim=x.ndim))
        filled = self._count % self.hop
        start = self._count - filled
        self._count += len(x)
        if filled + len(x) < self.hop:
            self._buffer[filled : filled + len(x)] = x
            return []
        if filled:
            x = np.concatenate((self._buffer[:filled], x))
        if spare := len(x) % self.hop:
            x, self._buffer[:spare] = x[:-spare], x[-spare:]
        if start < self._resume:
            x, start = x[self._resume - start :], self._resume
        # One call clears nearly every block. Unlike `dot`, it overflows without a warning.
        if np.vdot(x, x) < LARGEST:
            return self._decide(x, start)
        sound = np.abs(x) < LARGEST
        edges, done = [], 0
        for bad in (np.unique(np.flatnonzero(~sound) // self.hop) * self.hop).tolist():
            edges += self._decide(x[done:bad], start + done)
            done = bad + self.hop
            if self.pressed:
                edges.append(Edge(start + done - 1, False, start + bad))
            self._interrupt(start + done)
        return edges + self._decide(x[done:], start + done)

    def _interrupt(self, until: int) -> None:
        self._frames.restart()
        self._resume = -(-until // self.hop) * self.hop
        (self._train or self._trigger).restart()
        self.pressed = False
        self.amplitude = self.calibration.rest

    def _decide(self, frames: Samples, start: int) -> list[Edge]:
        if not len(frames):
            return []
        edges, train, level_of = [], self._train, self._scale.level
        for amplitude, loud in zip(*self._frames.amplitudes(frames), strict=True):
            start += self.hop
            if train:
                ago, self.amplitude = train.step(amplitude), train.amplitude
            else:
                self.amplitude += (amplitude - self.amplitude) * self._meter
                level = level_of(amplitude)
                ago = self._trigger.step(level, level if loud == amplitude else level_of(loud))
            if ago:
                self.pressed = not self.pressed
                if forced := (train or self._trigger).forced:
                    self._watch.let_go()
                edges.append(Edge(start - 1, self.pressed, start - ago * self.hop, forced))
            if not start % self._look_every:
                hums = self._trigger.fluttering or loud > max(2 * amplitude, self.calibration.on)
                tense = self.amplitude > self.thresholds[1]
                self._watch.look(level_of(self.amplitude), self.pressed, tense, hums)
        return edges


class _Scale:
    """Log amplitude, shifted where need be so that a rest at or below zero has a level too."""

    def __init__(self, rest: float, active: float) -> None:
        self.span = max(active - rest, 1e-3 * abs(rest), 1e-30)
        self._shift = max(self.span / WIDEST - rest, 0.0)
        self._floor = (rest + self._shift) / 8

    def level(self, amplitude: float) -> float:
        shifted = amplitude + self._shift
        return math.log(shifted if shifted > self._floor else self._floor)

    def amplitude(self, level: float) -> float:
        return math.exp(level) - self._shift


def _usable(samples: ArrayLike, name: str, shortest: float) -> Samples:
    x = np.asarray(samples, dtype=float)
    if x.ndim != 1 or len(x) < shortest:
        cause = _(
            "the {name} must be one channel of at least {ceil} samples", name=name, ceil=math.ceil(shortest)
        )
        raise ValueError(cause)
    if not (np.abs(x) < LARGEST).all():
        raise ValueError(_("the {name} has samples that are not finite numbers", name=name))
    return x


def _notches(rest: Samples, rate: float, mains: str | int) -> tuple[float, ...]:
    if mains == "off":
        return ()
    lines = set(find_mains(rest, rate))
    if mains != "auto":
        lines |= {float(mains)}
    return tuple(sorted(lines))


def _as_sparse(
    blanks: tuple[Calibration, ...], rest: Samples, active: Samples, rate: float
) -> Calibration | None:
    """A sparse muscle's calibration, with whichever filters make its spikes stand out most."""
    found = []
    for blank in blanks:
        frames = Frames(replace(blank, interval=1.0), rate, envelope=False)
        quiet, tense = (frames.measure(frames.whole(x)) for x in (rest, active))
        found.append(sparse_calibration(blank, quiet, tense, frames.hop / rate))
    return max(filter(None, found), key=lambda c: c.active / c.rest, default=None)


def _contraction(amplitudes: Samples, rest: float, step: float) -> float:
    """The typical amplitude of a contraction, leaving out any rest around it."""
    from scipy import ndimage  # only calibration pays for it

    smooth = ndimage.uniform_filter1d(amplitudes, max(1, round(0.05 / step)))
    peak = float(np.percentile(smooth, 95))
    scale = _Scale(rest, peak)
    midway = scale.amplitude((scale.level(rest) + scale.level(peak)) / 2)
    return float(np.percentile(amplitudes[smooth >= min(midway, peak)], 60))
