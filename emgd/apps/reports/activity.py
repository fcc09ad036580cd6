"""Contractions, signal-to-noise and effort, found from the signal alone so that no gain or calibration sways them.

A contraction is IEMG that stays well above rest, so a recording must hold some: about 2% of its length.
Their count is an estimate. A faltering hold may count twice, one far weaker than the others may be missed,
and movement or a heartbeat may pass for one. Signal-to-noise is RMS in contractions over RMS at rest; for
an envelope, its rise over the standard deviation of rest. Effort is mean IEMG.
For a muscle that was calibrated as sparse, a contraction is a train of spikes.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import ndimage

from emgd.apps.reports.trace import Trace
from emgd.report.plot import runs

SMOOTH_S, SMOOTH_SAMPLES = 0.1, 40
SHORTEST_S = 0.1
LONGEST_DIP_S, LONGEST_DIP_SHARE = 0.25, 0.25
MARGIN_S = 0.15  # around a contraction or a fault, which is neither rest nor contraction
FLAT_S = 0.25
TRAIN_S = 0.25  # a sparse muscle's spikes are nearer than this, and its contractions longer
RECURRING_S = 6  # a level recurs if it is reached in this many different seconds
LEAST_RATIO = 1.7  # of a contraction to rest
LEAST_RISE = 10.0  # of an envelope, in spreads of its rest


@dataclass(frozen=True)
class Activity:
    """Amplitudes are in the sensor's units, and NaN if they are unknown."""

    iemg: np.ndarray
    """For each frame, with NaN where it is left out. An envelope's is counted from its resting level."""
    contractions: np.ndarray
    """The [start, stop) of each, in frames."""
    efforts: np.ndarray
    """The mean IEMG of each."""
    mean_iemg: float
    tense_iemg: float
    rest_iemg: float
    tense_share: float
    snr_db: float
    snr_with_hum_db: float


def find_activity(
    trace: Trace, rate: float, envelope: bool, faults: Iterable[tuple[float, float]], sparse: bool = False
) -> Activity:
    """`rate` is the signal's. The `faults`, in seconds, are left out."""
    good = _good(trace, envelope, faults)
    iemg = np.where(good, trace.iemg, np.nan)
    width = max(round((SMOOTH_S if envelope else max(SMOOTH_S, SMOOTH_SAMPLES / rate)) * trace.rate), 1)
    smooth = _trains(trace, good) if sparse else smoothed(iemg, width)
    spans = np.empty((0, 2), int)
    if good.any():
        on, off = _envelope_thresholds(smooth[good]) if envelope else _thresholds(smooth[good], trace.rate)
        shortest = max(round(SHORTEST_S * trace.rate), 1)
        spans = runs(_without_dips(smooth > off, trace.rate) & good)
        spans = spans[np.array([np.sum(smooth[a:b] > on) >= shortest for a, b in spans.tolist()], bool)]
    tense = np.zeros(len(iemg), bool)
    for start, stop in spans.tolist():
        tense[start:stop] = True
    rest = good & ~_widened(tense, trace.rate)
    if envelope:
        iemg = iemg - _mean(iemg[rest if rest.any() else ~tense & good])
        snr = with_hum = _decibels(_mean(iemg[tense]) ** 2, _mean(iemg[rest] ** 2))
    else:
        snr, with_hum = (
            _decibels(_mean(trace.rms[tense] ** 2), _mean(noise[rest] ** 2))
            for noise in (trace.rms, trace.rms_with_hum)
        )
    return Activity(
        iemg,
        spans,
        efforts=np.array([_mean(iemg[start:stop]) for start, stop in spans.tolist()]),
        mean_iemg=_mean(iemg[good]),
        tense_iemg=_mean(iemg[tense]),
        rest_iemg=math.nan if envelope else _mean(iemg[rest]),
        tense_share=_mean(tense[good]),
        snr_db=snr,
        snr_with_hum_db=with_hum,
    )


def smoothed(values: np.ndarray, width: int) -> np.ndarray:
    """A centred moving mean, in which gaps stay gaps."""
    good = np.isfinite(values)
    total, share = (
        ndimage.uniform_filter1d(x.astype(float), width) for x in (np.where(good, values, 0), good)
    )
    return np.where(good, total / np.maximum(share, 1e-9), np.nan)


def _trains(trace: Trace, good: np.ndarray) -> np.ndarray:
    """The height of a sparse muscle's spikes, carried across a train, and without those that come alone."""
    width = round(TRAIN_S * trace.rate) | 1
    joined = ndimage.grey_closing(np.where(good, trace.rms, 0), width)
    return np.where(good, ndimage.grey_opening(joined, width), np.nan)


def _good(trace: Trace, envelope: bool, faults: Iterable[tuple[float, float]]) -> np.ndarray:
    bad = ~np.isfinite(trace.iemg)
    for start, stop in faults:
        bad[int(start * trace.rate) : math.ceil(stop * trace.rate)] = True
    if not envelope:  # an envelope may rest at one value
        still = runs((trace.low == trace.high) & (np.diff(trace.low, prepend=trace.low[0]) == 0))
        for first, last in still[still[:, 1] - still[:, 0] >= FLAT_S * trace.rate].tolist():
            bad[first:last] = True
    return ~_widened(bad, trace.rate)


def _without_dips(raised: np.ndarray, rate: float) -> np.ndarray:
    """A hold may falter, but quick twitches are apart: a dip is judged by the stretches beside it."""
    for (first, start), (stop, last) in pairwise(runs(raised).tolist()):
        if stop - start < min(LONGEST_DIP_S * rate, LONGEST_DIP_SHARE * max(start - first, last - stop)):
            raised[start:stop] = True
    return raised


def _widened(mask: np.ndarray, rate: float) -> np.ndarray:
    return np.asarray(ndimage.maximum_filter1d(mask, 2 * round(MARGIN_S * rate) + 1))


def _thresholds(levels: np.ndarray, rate: float) -> tuple[float, float]:
    """The level that a contraction must stay above for a while, and the level at its edges."""
    rest = float(np.median(levels[levels <= 2 * np.percentile(levels, 2)]))
    loud = np.sort(levels[levels > LEAST_RATIO * rest])
    if not len(loud):
        return math.inf, math.inf
    # Twitches over a muscle that never quite relaxes have little of the time and most of the energy.
    # So has a knock on the lead, but that does not recur.
    energy = np.cumsum(loud**2)
    peaks = np.sort(np.maximum.reduceat(levels, np.arange(0, len(levels), math.ceil(rate))))
    strong = min(loud[np.searchsorted(energy, energy[-1] / 2)], peaks[-RECURRING_S:][0])
    typical = float(max(np.percentile(loud, 75), strong))
    on = max(LEAST_RATIO * rest, math.sqrt(rest * typical), rest + 0.15 * (typical - rest))
    return on, rest + 0.6 * (on - rest)


def _envelope_thresholds(levels: np.ndarray) -> tuple[float, float]:
    """An envelope may ride on any offset, so a rise is judged against the unsteadiness of rest."""
    low, high = np.percentile(levels, [2, 99.9]).tolist()
    quiet = levels <= low + 0.3 * (high - low)
    under, rest, over = np.percentile(levels[quiet], [16, 50, 84]).tolist()
    if quiet.all() or high - rest <= LEAST_RISE * (over - under) / 2:
        return math.inf, math.inf
    rise = float(np.median(levels[~quiet])) - rest
    return rest + 0.4 * rise, rest + 0.25 * rise


def _mean(values: np.ndarray) -> float:
    return float(values.mean(dtype=float)) if len(values) else math.nan


def _decibels(power: float, noise: float) -> float:
    return 10 * math.log10(power / noise) if power > 0 and noise > 0 else math.nan
