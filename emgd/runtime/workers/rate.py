"""A sensor's true rate, from when its samples arrive."""

import math
from collections import deque

import numpy as np
from numpy.typing import NDArray

from emgd.plugin.device import MAX_RATE, MIN_RATE

TOLERANCE = 0.01
"""Calibration finds the mains, and the notch covers it, with a clock that is out by this much."""
GROSS = 0.05
QUICK_S, CAREFUL_S, LASTING_S = 2.5, 10.0, 40.0
"""The evidence needed for a gross error, for a slight one, and to overturn an earlier verdict."""
STEP_S = 0.02
SPANS_TO_KEEP, SPANS_TO_CHANGE = 4, 16
USUAL_RATES = (
    10,
    20,
    25,
    50,
    100,
    125,
    128,
    200,
    250,
    256,
    400,
    500,
    512,
    1000,
    2000,
    2500,
    4000,
    5000,
    10_000,
)


class TrueRate:
    """Keeps the declared rate until nearly every span of the recent past contradicts it.

    A burst makes some spans fast and others slow, and a drop-out or a starved sender leaves many as they
    were, so none of them moves it.
    """

    def __init__(self, declared: float) -> None:
        self.declared = self.rate = declared
        self.settled = False
        """The rate has been borne out or corrected, or listening has not helped."""
        self._judged = False
        self._arrivals: deque[tuple[float, int]] = deque(maxlen=math.ceil(LASTING_S / STEP_S) + 2)
        self._count = 0
        self._look_at = self._step_at = -math.inf

    def reconnected(self) -> None:
        """The board may have been given another sketch meanwhile."""
        self._judged, self._look_at = False, -math.inf
        self._arrivals.clear()

    def add(self, count: int, now: float) -> bool:
        """Note fresh samples. True if `rate` has changed."""
        self._count += count
        if self._arrivals and now - self._step_at < STEP_S:
            self._arrivals[-1] = now, self._count  # of a burst's reads, only the last is on time
            return False
        self._arrivals.append((now, self._count))
        self._step_at, heard_s = now, now - self._arrivals[0][0]
        if heard_s < QUICK_S or now < self._look_at:
            return False
        before = self.rate
        for seconds in (LASTING_S,) if self._judged else (QUICK_S, CAREFUL_S, LASTING_S):
            if heard_s >= seconds and (rate := self._verdict(seconds)):
                # A first correction is checked as quickly as the declared rate was.
                self.rate, self._judged = rate, rate == before or before != self.declared
                break
        self.settled |= self._judged or heard_s >= CAREFUL_S
        self._look_at = now + (CAREFUL_S if self._judged else min(heard_s / 10, QUICK_S))
        if self.rate != before:
            self._arrivals.clear()
        return self.rate != before

    def _verdict(self, seconds: float) -> float | None:
        """What the last `seconds` show, if anything."""
        times, counts = np.array(self._arrivals)[:-1].T  # the last may be the start of a burst
        recent = times >= times[-1] - seconds
        paces = _paces(times[recent], counts[recent], seconds / 8)
        if len(paces) < SPANS_TO_KEEP:
            return None
        pace, (low, high) = _typical(paces), np.percentile(paces, [10, 90])
        error = pace / self.rate - 1
        if abs(error) <= TOLERANCE:
            return self.rate
        if len(paces) < SPANS_TO_CHANGE or (seconds == QUICK_S and abs(error) < GROSS):
            return None
        # Long spans would take frequent drop-outs for a slower sensor. The shortest fall between them.
        brief, margin = _paces(times[recent], counts[recent], 5 * STEP_S), abs(pace - self.rate) / 3
        for_old, for_new = (np.sum(np.abs(brief - rate) < margin / 2) for rate in (self.rate, pace))
        if error < -GROSS and for_old >= for_new:
            return None
        doubt = max(high, _typical(brief)) - pace if error < 0 else pace - low
        return self._rounded(pace) if doubt < margin else None

    def _rounded(self, pace: float) -> float:
        for rate in (self.declared, *USUAL_RATES):
            if abs(pace / rate - 1) <= TOLERANCE / 2:
                return float(rate)
        return min(max(float(f"{pace:.4g}"), MIN_RATE), MAX_RATE)


def _typical(paces: NDArray[np.float64]) -> float:
    """The mean of the middle ones. A median would keep the coarseness of whole samples."""
    spare = int(0.3 * len(paces))
    return float(np.sort(paces)[spare : len(paces) - spare].mean())


def _paces(times: NDArray[np.float64], counts: NDArray[np.float64], span_s: float) -> NDArray[np.float64]:
    """Samples a second, from each arrival to the first that is `span_s` later."""
    ends = np.searchsorted(times, times + span_s)
    starts = np.flatnonzero(ends < len(times))
    ends = ends[starts]
    return np.asarray((counts[ends] - counts[starts]) / (times[ends] - times[starts]))
