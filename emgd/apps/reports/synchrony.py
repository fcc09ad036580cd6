"""How well two envelopes rise and fall together."""

from typing import NamedTuple

import numpy as np
from scipy import signal

from emgd.apps.reports.activity import smoothed

GRID_HZ = 100
SMOOTH_STEPS = 11
LONGEST_LAG_S = 5.0
SHORTEST_S = 2.0
AS_GOOD = 0.01


class Synchrony(NamedTuple):
    correlation: float
    """At the lag."""
    lag_s: float
    """By how much the second comes later."""
    unshifted: float


def on_grid(times: np.ndarray, envelope: np.ndarray) -> np.ndarray:
    """At the one rate that lets any two be compared."""
    grid = np.arange(int(times[-1] * GRID_HZ) + 1) / GRID_HZ
    return smoothed(np.interp(grid, times, envelope), SMOOTH_STEPS)


def find_synchrony(first: np.ndarray, second: np.ndarray) -> Synchrony | None:
    """Of two envelopes on the grid. None if they share too little sound signal."""
    reach = round(LONGEST_LAG_S * GRID_HZ)
    size = min(len(first), len(second)) + reach
    a, b = first[:size], second[:size]
    good_a, good_b = np.isfinite(a), np.isfinite(b)
    if not (good_a.any() and good_b.any() and np.nanstd(a) and np.nanstd(b)):
        return None
    a, b = (np.nan_to_num((x - np.nanmean(x)) / np.nanstd(x)) for x in (a, b))
    lags = signal.correlation_lags(len(b), len(a))
    near = np.abs(lags) <= reach

    def sums(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return np.asarray(signal.correlate(y.astype(float), x.astype(float), method="fft")[near])

    # Pearson's r at each lag, over just the moments that both hold at that lag.
    n, sum_a, sum_b = sums(good_a, good_b).round().clip(1), sums(a, good_b), sums(good_a, b)
    spreads = (sums(a * a, good_b) - sum_a**2 / n) * (sums(good_a, b * b) - sum_b**2 / n)
    usable = (n >= max(SHORTEST_S * GRID_HZ, n.max() / 2)) & (spreads > 1e-6)
    if not usable.any():
        return None
    r = np.where(usable, (sums(a, b) - sum_a * sum_b / n) / np.sqrt(spreads.clip(1e-6)), np.nan)
    lags = lags[near]
    # Regular contractions match at several lags: believe the smallest.
    peaks = signal.find_peaks(np.r_[-2, np.nan_to_num(r, nan=-2), -2], height=np.nanmax(r) - AS_GOOD)[0] - 1
    best = peaks[np.argmin(np.abs(lags[peaks]))]
    return Synchrony(float(r[best]), float(lags[best] / GRID_HZ), float(r[lags == 0][0]))
