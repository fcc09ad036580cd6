"""The fall in median frequency that comes as a muscle tires."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from emgd.apps.reports.trace import SPECTRUM_FRAMES, SPECTRUM_STEP, Trace

PIECE_S = 5.0  # a long hold is measured in pieces, so that it can show a trend alone
FEWEST_WINDOWS = 3
FEWEST_POINTS, SHORTEST_S = 6, 20.0
SIGNIFICANT = 0.05
LEAST_CHANGE = 0.05


@dataclass(frozen=True)
class Trend:
    """A straight line, from the first point's time to the last's."""

    start_hz: float
    end_hz: float
    hz_per_minute: float
    margin: float
    """Half the slope's 95% confidence interval."""
    p: float

    @property
    def change(self) -> float:
        return self.end_hz / self.start_hz - 1

    @property
    def clear(self) -> bool:
        return self.p < SIGNIFICANT and abs(self.change) >= LEAST_CHANGE


@dataclass(frozen=True)
class Fatigue:
    times: np.ndarray
    median_hz: np.ndarray
    trend: Trend | None
    """None if there is too little evidence."""


def find_fatigue(trace: Trace, contractions: np.ndarray) -> Fatigue:
    points = []
    for start, stop in contractions.tolist():
        first, last = math.ceil(start / SPECTRUM_STEP), (stop - SPECTRUM_FRAMES) // SPECTRUM_STEP
        inside = np.arange(first, min(last + 1, len(trace.median_hz)))
        inside = inside[np.isfinite(trace.median_hz[inside])]
        if len(inside) >= FEWEST_WINDOWS:
            for piece in np.array_split(inside, math.ceil((stop - start) / trace.rate / PIECE_S)):
                frame = piece.mean() * SPECTRUM_STEP + SPECTRUM_FRAMES / 2
                points.append((frame / trace.rate, trace.median_hz[piece].mean()))
    times, medians = np.reshape(points, (-1, 2)).T
    if len(times) < FEWEST_POINTS or np.ptp(times) < SHORTEST_S or not np.ptp(medians):
        return Fatigue(times, medians, None)
    line = stats.linregress(times, medians)
    start_hz, end_hz = (line.intercept + line.slope * times[[0, -1]]).tolist()
    margin = stats.t.ppf(1 - SIGNIFICANT / 2, len(times) - 2) * line.stderr
    return Fatigue(times, medians, Trend(start_hz, end_hz, 60 * line.slope, 60 * margin, line.pvalue))
