"""What a stretch of signal is like, for a person who is setting up a sensor."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emgd.dsp.filters import Filter
from emgd.dsp.mains import find_mains
from emgd.dsp.shapes import MAINS_HZ, hum_power
from emgd.i18n import translate as _

HUM_WINDOW_S = 0.2  # whole cycles of both kinds of mains, and short enough to forgive a poor clock
COARSE_VALUES = 16


@dataclass(frozen=True)
class Assessment:
    """A summary of one stretch. Shares run from 0 to 1."""

    amplitude: float
    """The RMS above 20 Hz, hum included, in the sensor's units. For an envelope, its median."""
    mains: float | None
    """50 or 60, if hum stands out."""
    hum: float
    """The share of the power that is hum."""
    clipped: float
    """The share of samples at the converter's limits, or piled up at their own extremes."""
    flat: bool
    """Whether the signal never changes."""
    missing: float
    """The share of samples that are not numbers."""


def assess(
    samples: ArrayLike, rate: float, envelope: bool = False, limits: tuple[float, float] | None = None
) -> Assessment:
    """Summarise one channel. `limits` are the lowest and highest values that its converter can give."""
    given = np.asarray(samples, dtype=float)
    if given.ndim != 1:
        raise ValueError(_("expected one channel of samples, not {shape}", shape=given.shape))
    good = np.isfinite(given)
    if not good.any():
        return Assessment(0.0, None, 0.0, 0.0, flat=False, missing=1.0)
    x = fill_gaps(given)
    flat, missing = bool(np.ptp(x) == 0), float(1 - good.mean())
    clipped = _clipped_share(given[good], envelope, limits)
    if envelope or flat:
        return Assessment(float(np.median(x)) if envelope else 0.0, None, 0.0, clipped, flat, missing)
    y = Filter(rate, highpass=20).process(x)
    return Assessment(float(np.sqrt(np.mean(y * y))), *_hum(y, rate), clipped, flat, missing)


def fill_gaps(x: np.ndarray) -> np.ndarray:
    """`x` with straight lines across what is missing."""
    good = np.flatnonzero(np.isfinite(x))
    return x if len(good) == len(x) else np.asarray(np.interp(np.arange(len(x)), good, x[good]))


def _clipped_share(x: np.ndarray, envelope: bool, limits: tuple[float, float] | None) -> float:
    if limits:
        # An envelope may rest at the bottom of its range.
        return float(np.mean((x >= limits[1]) | ((x <= limits[0]) & (not envelope))))
    counts = np.unique(x, return_counts=True)[1]
    if len(counts) == 1 or (envelope and len(counts) < COARSE_VALUES):
        return 0.0
    if len(counts) < COARSE_VALUES and np.ptp(x) < COARSE_VALUES * np.diff(np.unique(x)).min():
        # A quiet signal on a coarse converter has few values, but rarely leaps between its extremes.
        return float(len(counts) == 2 and counts.min() > len(x) / 4 and np.ptp(x) > 2)
    ends = [(counts[-1], counts[-2])] + ([] if envelope else [(counts[0], counts[1])])
    return float(sum(end for end, inner in ends if end > 2 * inner) / len(x))


def _hum(y: np.ndarray, rate: float) -> tuple[float | None, float]:
    lines = find_mains(y, rate)
    n = round(HUM_WINDOW_S * rate)
    if not lines or len(y) < n:
        return None, 0.0
    windows = y[: len(y) - len(y) % n].reshape(-1, n)
    power = sum(float(hum_power(windows, rate, (line,)).mean()) for line in lines)
    # A line above half the rate shows at its alias, so ask which mains explains the lines best.
    mains = min(MAINS_HZ, key=lambda base: sum(_distance(line, base, rate) for line in lines))
    return mains, min(power / float(windows.var(axis=1).mean()), 1.0)


def _distance(line: float, base: float, rate: float) -> float:
    """From `line` to the nearest harmonic of `base`, as sampled at `rate`."""
    harmonics = base * np.arange(1, max(3, rate / 2 / base + 1))
    return float(np.abs(np.abs((harmonics + rate / 2) % rate - rate / 2) - line).min())
