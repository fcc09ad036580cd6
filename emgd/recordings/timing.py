"""The sample period and the gaps that time stamps and counters show."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from emgd.plugin.device import Samples

# Rounding can make a step half as long again as the usual one; a lost sample doubles it.
_LONG = 1.55
_SLOW_TURN = 4
_LEAST_WANDER, _MOST_WANDER = 0.015, 0.25


@dataclass(frozen=True)
class Timing:
    """In the stamps' own unit."""

    period: float
    longest_step: float
    """Any longer step is a gap."""
    doubt: float = 0.0
    """How far off `period` may be, as a part of it."""
    backlog: float = 0.0
    """How late the first stamp was made."""
    wanders: bool = False
    """A program's loop took the samples, at no steady pace. `period` is then the mean."""

    def rate(self, unit_s: float) -> float:
        """The plainest rate that the stamps allow: 2048 rather than 2047.9993."""
        exact = 1 / (self.period * unit_s)
        if self.wanders:
            return float(f"{exact:.4g}")
        plain = (round(exact, digits) for digits in range(10))
        return next((rate for rate in plain if abs(rate - exact) <= self.doubt * exact), exact)

    def missing(self, stamps: Samples) -> Samples:
        """How many samples were lost in each step. A stall after which the stamps catch up loses none."""
        steps = np.diff(stamps)
        missing, late = np.zeros(len(steps)), stamps - self.period * np.arange(len(stamps))
        for index in np.flatnonzero(steps > self.longest_step).tolist():
            ahead = int(min(2 * steps[index] / self.period + 50, len(steps)))
            lasting = late[index + 1 : index + 1 + ahead].min() - late[index]
            if lasting > min(self.longest_step - self.period, steps[index] / 2):
                missing[index] = max(np.rint(lasting / self.period), 1)
        return missing


def measure(stamps: Samples) -> Timing | None:
    """The timing of stamps that never fall, or None if they do not advance."""
    steps = np.diff(stamps)
    if not (steps > 0).any():
        return None
    longest = _longest_step(steps)
    rough = _fit(stamps, steps > longest, longest)
    fitted = rough and _fit(stamps, rough.missing(stamps) > 0, longest)
    return fitted and (_wandering(stamps, fitted) or fitted)


def _wandering(stamps: Samples, fitted: Timing) -> Timing | None:
    """Where no steady clock fits, a step that is a little long is a slow turn of the loop, and no loss."""
    steps = np.diff(stamps)
    longest = max(fitted.longest_step, _SLOW_TURN * fitted.period)
    if len(steady := steps[steps <= fitted.longest_step]) < 200:
        return None
    paces = np.array([part.mean() for part in np.array_split(steady, 8)])
    late = np.cumsum(steady - steady.mean())
    # Stamps that come in bursts stray too, but only by a burst.
    strays = np.subtract(*np.quantile(late, [0.85, 0.15])) > max(4 * fitted.period, fitted.longest_step)
    wander = np.abs(paces / steady.mean() - 1).max()
    if not (strays and fitted.backlog < 0.9 * np.ptp(late) and _LEAST_WANDER < wander < _MOST_WANDER):
        return None
    return replace(fitted, period=float(steps[steps <= longest].mean()), longest_step=longest, wanders=True)


def _fit(stamps: Samples, gaps: NDArray[np.bool_], longest: float) -> Timing | None:
    """One slope through every unbroken run: rounding and jitter average out, and gaps play no part."""
    run, prompt = np.concatenate([[0], np.cumsum(gaps)]), np.ones(len(stamps), bool)
    for _round in range(5):
        row = _centred(np.arange(len(stamps), dtype=float), run, prompt)
        time = _centred(stamps - stamps[0], run, prompt)
        if not (slope := float((row * time)[prompt].sum())) > 0:
            return None
        period = slope / float((row * row)[prompt].sum())
        late = time - period * row
        # Rows that waited in a buffer, as the first ones often do, would bend the line.
        prompt = np.abs(late) <= max(4 * float(np.quantile(np.abs(late), 0.75)), 2 * period)
    doubt = float(np.abs(late[prompt]).max()) / (period * float(row.max())) + 1e-12
    return Timing(period, longest, doubt, max(float(late[0]), 0))


def _centred(values: Samples, run: NDArray[np.int_], counted: NDArray[np.bool_]) -> Samples:
    centred: Samples = values - (np.bincount(run, values * counted) / np.bincount(run, counted).clip(1))[run]
    return centred


def _longest_step(steps: Samples) -> float:
    moves = steps[steps > 0]
    usual = float(np.quantile(moves, 0.5, method="lower"))
    ratio = moves / usual
    unusual = (ratio < 0.45) | (ratio > _LONG)
    if len(moves) > 0.95 * len(steps):  # a clock that ticks for every sample shows losses as whole steps
        unusual &= (ratio < 1) | (np.abs(ratio - np.rint(ratio)) > 0.1)
    if unusual.sum() > max(3, 0.01 * len(moves)):
        # Stamped on arrival, in bursts: only a pause well beyond the bursts' own is a gap.
        return 3 * float(np.quantile(moves, 0.995, method="lower"))
    # 800 Hz to the millisecond steps 1, 1, 1, 2. Rounding recurs evenly, and losses do not.
    spacing = np.diff(np.flatnonzero(np.abs(steps / usual - 2) < 0.1))
    if len(spacing) >= 3 and np.mean(np.abs(spacing - np.median(spacing)) <= 1) > 0.9:
        return 2.5 * usual
    return _LONG * usual


@dataclass(frozen=True)
class Counter:
    """A column that numbers the samples."""

    step: float
    cycle: float | None
    """After how much it starts again, if it was seen to."""

    @classmethod
    def of(cls, counts: Samples) -> "Counter | None":
        """None unless it counts steadily enough for a skip to mean a loss."""
        steps = np.diff(counts)
        if (
            len(steps) < 8
            or (counts != np.rint(counts)).any()
            or (step := float(np.median(steps))) not in (1, 2)
        ):
            return None
        counter = cls(step, float(np.ptp(counts)) + step if (steps < 0).any() else None)
        if counter.cycle:
            steps %= counter.cycle
        return counter if np.mean(steps == step) > 0.9 else None

    def missing(self, counts: Samples) -> Samples:
        steps = np.diff(counts)
        if self.cycle:
            steps %= self.cycle
        return np.where(steps > self.step, np.rint(steps / self.step) - 1, 0)
