"""The slow check of a site's signal, which confirms faults and sees them end."""

import math

import numpy as np

from emgd.dsp.detector import Calibration
from emgd.dsp.events import Fault
from emgd.dsp.shapes import MAINS_HZ, hum_powers, rail_share

TICK_S = 0.05
WINDOW_S = 0.2
FEWEST_SAMPLES = 20
CLEAR_S = 0.15
FLAT_S, FLAT_SAMPLES = 0.25, 100
ENVELOPE_FLAT_S = 2.0
CLIPPED_SHARE = 0.8  # a strong real contraction reaches 0.65 on a small converter
HUM_SHARE = 0.75  # hum clipped square still has 0.81
LOUD_HUM, LOUDEST_HUM = 3.0, 10.0  # times the calibrating contraction, where there is a notch
STRAY_SHARE = 0.1  # so few samples far from the others were garbled on their way, not clipped
DETAIL_HZ = 1000  # faster signals are thinned to about this, which keeps rails and hum as they are


def is_dead(value: float, calibration: Calibration) -> bool:
    """Whether an envelope is further below its rest than relaxing explains."""
    c = calibration
    return c.rest - value > max(abs(c.rest) / 2, (c.on - c.rest) / 5)


def may_rest_at(value: float, calibration: Calibration) -> bool:
    """Whether an envelope that stays at this value may be a relaxed muscle's."""
    return value <= calibration.off and not is_dead(value, calibration)


def _has_strays(x: np.ndarray) -> bool:
    """Whether the swing is that of a few lone samples, as when a line of digits loses a byte."""
    far = np.abs(x - np.median(x)) > np.ptp(x) / 2
    return bool(far.mean() < STRAY_SHARE and (far[1:] & far[:-1]).sum() < far.sum() / 2)


class Hum:
    """Tells the hum of a floating lead from hum that the detector can ignore."""

    def __init__(self, calibration: Calibration, rate: float, share: float = HUM_SHARE) -> None:
        self._calibration, self._rate, self._share = calibration, rate, share
        self._bearable: np.ndarray | None = None  # the power, at each line

    def floating(self, windows: np.ndarray) -> np.ndarray:
        """Whether each window is nearly all hum, and loud. The first whole one shows what hum is usual."""
        powers = hum_powers(windows, self._rate)
        if self._bearable is None and len(whole := powers[windows.var(axis=1) > 0]):
            self._bearable = np.square(list(map(self._limit, MAINS_HZ, np.sqrt(whole[0]).tolist())))
        if self._bearable is None or not np.count_nonzero(loud := powers > self._bearable):
            return np.zeros(len(windows), bool)
        return np.asarray((loud & (powers > self._share * windows.var(axis=1, keepdims=True))).any(axis=1))

    def _limit(self, line: float, usual: float) -> float:
        c = self._calibration
        if c.method == 1 and not any(abs(line - notch) < 3 for notch in c.mains):
            return max(c.on, c.active / 2)
        return min(LOUD_HUM * max(c.active, usual), LOUDEST_HUM * c.active)


class Quality:
    """Judges the signal once a tick, and holds a fault until it has been absent for a while."""

    def __init__(
        self, calibration: Calibration, rate: float, hop: int, envelope: bool, flat_ms: float | None
    ) -> None:
        self._calibration, self._rate, self._hop, self._envelope = calibration, rate, hop, envelope
        self._tick = hop * max(1, round(TICK_S * rate / hop))
        self._thin = max(1, int(rate / DETAIL_HZ))
        self._hum = Hum(calibration, rate / self._thin)
        self.window = max(round(WINDOW_S * rate), FEWEST_SAMPLES, self._tick + 1)
        """The samples before a block that `judge` must be able to see."""
        self._automatic = flat_ms is None
        if flat_ms is None:
            self._flat_after = ENVELOPE_FLAT_S * rate if envelope else max(FLAT_S * rate, FLAT_SAMPLES)
        else:
            self._flat_after = flat_ms * rate / 1000 or math.inf
        self._unchanged = self._square = 0  # for how many samples
        self._last_bad = 0
        self._fault: Fault | None = None

    def judge(
        self, x: np.ndarray, railed: np.ndarray, start: int, end: int
    ) -> list[tuple[int, Fault | None]]:
        """Each change of verdict over the whole hops from `start` to `end`, and the sample it holds from.

        `x` and `railed` (which samples are at a known limit) run up to `end`.
        """
        verdicts: list[tuple[int, Fault | None]] = []
        first_tick = start + self._tick - start % self._tick
        if first_tick <= end:
            ticks = range(first_tick, end + 1, self._tick)
            since = first_tick - end - self.window
            verdicts += zip(ticks, self._examine(x[since:], railed[since:]), strict=True)
        missing = np.isnan(x[start - end :])
        if np.count_nonzero(missing):
            hops = np.flatnonzero(missing.reshape(-1, self._hop).any(axis=1))
            verdicts += [(sample, Fault.NAN) for sample in (start + hops * self._hop).tolist()]
            verdicts.sort(key=lambda verdict: verdict[0])
        changes = []
        for sample, fault in verdicts:
            if fault:
                self._last_bad = sample
            if fault != self._fault and (fault or sample - self._last_bad >= CLEAR_S * self._rate):
                self._fault = fault
                changes.append((sample, fault))
        return changes

    def _examine(self, x: np.ndarray, railed: np.ndarray) -> list[Fault | None]:
        """The fault, if any, in the window before each tick."""
        windows, at_limits = self._windows(x), self._windows(railed)[:, :: self._thin]
        faults = [None] * len(windows) if self._envelope else self._misshapen(windows, at_limits)
        still = (windows[:, -self._tick - 1 :] == windows[:, -1:]).all(axis=1)
        verdicts: list[Fault | None] = []
        for i, (unchanged, fault) in enumerate(zip(still.tolist(), faults, strict=True)):
            self._unchanged = self._unchanged + self._tick if unchanged else 0
            if self._unchanged >= self._flat_after and not self._may_rest_at(windows[i, -1]):
                fault = Fault.CLIPPED if at_limits[i, -1] else Fault.FLAT
            verdicts.append(fault)
        return verdicts

    def _windows(self, x: np.ndarray) -> np.ndarray:
        """One for each tick. `sliding_window_view` would take longer than all the rest of a live check."""
        count, size = (len(x) - self.window) // self._tick + 1, x.itemsize
        return np.ndarray((count, self.window), x.dtype, x, strides=(self._tick * size, size))

    def _misshapen(self, windows: np.ndarray, at_limits: np.ndarray) -> list[Fault | None]:
        x = np.ascontiguousarray(windows[:, :: self._thin])
        swing = x.max(axis=1) - x.min(axis=1)
        floating = self._hum.floating(x)
        # A quiet signal on a coarse converter has two or three values too.
        if np.count_nonzero(square := swing > 4 * self._calibration.on):
            square &= rail_share(x, swing) > CLIPPED_SHARE
        railed = at_limits.mean(axis=1) > CLIPPED_SHARE if np.count_nonzero(at_limits) else [False] * len(x)
        faults: list[Fault | None] = []
        for window, hums, has_two_levels, at_rails in zip(x, floating, square, railed, strict=True):
            # One step gives two levels as well, but only until it has left the window.
            self._square = self._square + self._tick if has_two_levels else 0
            clips = at_rails or self._square > self.window
            garbled = clips and not at_rails and _has_strays(window)
            faults.append(
                Fault.LEAD_OFF if hums else Fault.NAN if garbled else Fault.CLIPPED if clips else None
            )
        return faults

    def _may_rest_at(self, value: float) -> bool:
        return self._envelope and self._automatic and may_rest_at(value, self._calibration)
