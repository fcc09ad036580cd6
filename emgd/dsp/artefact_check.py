"""The quick check of the last moments before an edge.

A fault trips a detector long before the slow check can confirm it, so each edge is looked at first.
Every press waits for this, and on a few samples numpy's `median`, `std` and `diff` are nearly all overhead.
"""

import math

import numpy as np

from emgd.dsp.detector import Calibration
from emgd.dsp.quality import DETAIL_HZ, is_dead
from emgd.dsp.shapes import MAINS_HZ, hum_power, rail_share, sinusoids

RECENT_S, RECENT_SAMPLES = 0.15, 20
ENOUGH_S, ENOUGH_SAMPLES = 0.012, 6
STILL_S, STILL_SAMPLES = 0.008, 6
ABRUPT = 4.0
RINGING = 50.0
PLATEAU_STEP = 0.7  # of the whole swing
RAIL_SHARE = 0.55
HUM_SHARE = 0.93
REPEAT_S = 0.03  # of signal show whether it repeats with the mains
REPEAT_SHARE = 0.15  # of its variance: what is left of hum after its last period is taken away
SUDDEN = 3.0  # times the deviation just before it: hum begins at its full size, and a muscle seldom does
SPIKE_S, THIRD_SPIKE = 0.008, 0.2  # half a spike's length; and of the swing, the least that is another
ENVELOPE_RECENT_S, ENVELOPE_SAMPLES = 0.6, 6
ENVELOPE_LEAP = 0.8  # of the whole rise


class ArtefactCheck:
    """Says whether the newest samples look more like a fault than like a muscle."""

    def __init__(self, calibration: Calibration, rate: float, envelope: bool, flat_is_fault: bool) -> None:
        self._calibration, self._envelope, self._flat_is_fault = calibration, envelope, flat_is_fault
        self._thin = max(1, int(rate / DETAIL_HZ))
        self._rate = rate / self._thin
        self._enough = max(round(ENOUGH_S * self._rate), ENOUGH_SAMPLES)
        self._still = max(round(STILL_S * self._rate), STILL_SAMPLES)
        self._rest = np.empty(0)
        self._wary = calibration.method > 1 and not calibration.interval  # older ones keep their events
        seconds, fewest = (ENVELOPE_RECENT_S, ENVELOPE_SAMPLES) if envelope else (RECENT_S, RECENT_SAMPLES)
        self.span = max(round(seconds * rate), fewest)
        """The length of each stretch that this takes."""
        for length in () if envelope else range(self._enough, self.span // self._thin + 2):
            sinusoids(length, self._rate, MAINS_HZ)  # now, rather than while a press waits

    def note_rest(self, stretch: np.ndarray) -> None:
        """Remember what came before a contraction: hum that was there already is no cause for doubt."""
        self._rest = stretch

    def doubts(self, before: np.ndarray, recent: np.ndarray, pressed: bool) -> bool:
        """Whether to doubt that the muscle is now `pressed`, or relaxed. `before` is an earlier stretch."""
        before, recent = self._thinned(before), self._thinned(recent)
        if self._envelope:
            return self._flat_is_fault and len(recent) > 1 and self._envelope_leapt(recent, pressed)
        if not len(before) or len(recent) < self._enough:
            return False
        steps = np.abs(recent[1:] - recent[:-1])
        if self._stuck(steps):
            return pressed or self._flat_is_fault
        if pressed and self._had_plateau(steps, _range(recent)):
            return True
        away = np.abs(recent - _median(before))
        swing = away.max()
        if swing <= 2 * self._calibration.on:
            return False
        start = int((away > swing / 4).argmax())
        tail = recent[start:]
        if len(tail) < self._enough:
            # Too little to judge by, and only a fault or a rare first spike rises so steeply.
            return bool(pressed and swing > ABRUPT * math.sqrt(_variance(recent[:start])))
        if pressed and self._wary and (self._may_be_new_hum(recent, start) or self._twitched(away, start)):
            return True
        if (
            pressed
            and not self._calibration.interval
            and swing > RINGING * math.sqrt(_variance(tail[-self._enough :]))
        ):
            return True  # it is over, and only the detector's filters still ring
        swing = max(swing, _range(tail))
        # A strong contraction may fill the start of the tail, so its end is tried alone too.
        end = tail[-3 * self._enough :]
        return (
            bool(rail_share(tail, swing) > RAIL_SHARE)
            or self._hums(tail)
            or (len(end) < len(tail) and self._hums(end))
        )

    def _may_be_new_hum(self, x: np.ndarray, start: int) -> bool:
        """Whether `x` has repeated with the mains since `start`, or began so suddenly that it yet may."""
        if start < 2 * self._enough:
            return False
        if len(tail := x[start:]) < REPEAT_S * self._rate:
            before = x[start - 2 * self._enough : start - self._enough // 4]
            return _variance(tail[: self._enough]) > max(SUDDEN**2 * _variance(before), _variance(tail) / 2)
        places = np.arange(len(tail))
        last = places[max(math.ceil(self._rate / min(MAINS_HZ)), len(tail) - 2 * self._enough) :]
        left = (_variance(tail[last] - np.interp(last - self._rate / hz, places, tail)) for hz in MAINS_HZ)
        return len(last) > self._enough / 2 and min(left) < REPEAT_SHARE * _variance(tail[last])

    def _twitched(self, away: np.ndarray, start: int) -> bool:
        """Whether a quiet signal has had one spike or two, and nothing else."""
        half, left = round(SPIKE_S * self._rate), away.copy()
        if start < 2 * self._enough or half < 4:
            return False
        for _ in range(2):
            peak = int(left.argmax())
            left[max(peak - half, 0) : peak + half + 1] = 0
        return bool(left.max() < THIRD_SPIKE * away.max())

    def _hums(self, x: np.ndarray) -> bool:
        hum, variance = float(hum_power(x, self._rate)), _variance(x)
        # Clipping takes some of a sinusoid's purity, up to a half, and leaves rails in its place.
        if hum <= (HUM_SHARE - 0.5) * variance:
            return False
        if len(rest := self._thinned(self._rest)) > self._enough and hum <= 4 * hum_power(rest, self._rate):
            return False
        return bool(hum > (HUM_SHARE - rail_share(x, _range(x)) / 2) * variance)

    def _thinned(self, x: np.ndarray) -> np.ndarray:
        x = x[(len(x) - 1) % self._thin :: self._thin]
        return np.asarray(x[~np.isnan(x)])

    def _stuck(self, steps: np.ndarray) -> bool:
        """Whether the signal has stopped: for a while, or straight after its largest step."""
        if steps[-1] or steps[-2]:
            return False
        return bool(not steps[1 - self._still :].any() or steps.argmax() == np.flatnonzero(steps)[-1])

    def _had_plateau(self, steps: np.ndarray, swing: float) -> bool:
        """Whether one step crossed most of the swing, to or from a run of one value."""
        run = self._still - 1
        (edges,) = (steps > max(2 * self._calibration.on, PLATEAU_STEP * swing)).nonzero()
        sides = [steps[max(at - run, 0) : at] for at in edges] + [steps[at + 1 :][:run] for at in edges]
        return any(len(side) == run and not side.any() for side in sides)

    def _envelope_leapt(self, x: np.ndarray, pressed: bool) -> bool:
        """A real envelope does not leap in one sample to a level and stay there."""
        if not pressed:
            fell = x[-2] == x[-1] or x[-2] > self._calibration.off
            return bool(fell and is_dead(x[-1], self._calibration))
        steps = np.diff(x)
        leaps = np.flatnonzero(steps >= ENVELOPE_LEAP * np.ptp(x))
        if not len(leaps) or not steps.any():
            return False
        after = x[leaps[0] + 1 :]
        return bool(np.ptp(after) == 0 or (len(np.unique(after)) == 2 and np.ptp(after) > np.ptp(x) / 2))


def _range(x: np.ndarray) -> float:
    return float(x.max() - x.min())


def _median(x: np.ndarray) -> float:
    ordered = sorted(x.tolist())
    return float(ordered[len(x) // 2] + ordered[(len(x) - 1) // 2]) / 2


def _variance(x: np.ndarray) -> float:
    values = x.tolist()
    return math.dist(values, [sum(values) / len(values)] * len(values)) ** 2 / len(values)
