"""From volts back to degrees, never beyond what was calibrated."""

from collections.abc import Mapping

import numpy as np

from emgd_glove.calibration.model import LEAST_RMS, Curve, Line, shared_span
from emgd_glove.hand import Angle, Flag, Muscle, Sensor

GRID = 0.05  # degrees
SCATTER = 0.08
"""Of the RMS of 300 ms of steady EMG, as a share of it. Angles that differ by less fit equally well."""
ABOVE, BELOW = 1.15, 1.35
"""How far a reading may pass its curve's ends. Rest lies at the lower, and wanders more."""
VAGUE, TWIN = 5.0, 1.0
"""Degrees to another angle that fits as well: along one flat stretch, and beyond a turn of the curve."""
DISAGREEING = 4.0  # scatters between the thumb's muscles and any one angle
OVERBENT = 5.0  # degrees


def flexion(line: Line, volts: float) -> Angle:
    degrees, (low, high) = line.degrees_at_zero + line.degrees_per_volt * volts, line.span
    within = low - OVERBENT <= degrees <= high + OVERBENT
    return Angle(min(max(degrees, low), high), Flag.NONE if within else Flag.OUT_OF_RANGE)


class Inverse:
    """The angle at which a finger's muscles, in one direction, come nearest to their readings.

    With two muscles, each counts where its curve is steep, and settles what the other leaves open.
    """

    def __init__(self, curves: Mapping[Muscle, Curve]) -> None:
        low, high = shared_span(curves.values())
        self._muscles = list(curves)
        self._degrees = np.linspace(low, high, round((high - low) / GRID) + 1)
        self._logs = np.log(np.maximum([curve.at(self._degrees) for curve in curves.values()], LEAST_RMS))
        self._least = self._logs.min(axis=1) - np.log(BELOW)
        self._most = self._logs.max(axis=1) + np.log(ABOVE)

    def __call__(self, volts: Mapping[Sensor, float]) -> Angle:
        logs = np.log(np.maximum([volts[muscle] for muscle in self._muscles], LEAST_RMS))
        cost = (((self._logs - logs[:, None]) / SCATTER) ** 2).sum(axis=0)
        best = int(cost.argmin())
        degrees = float(self._degrees[best])
        within = (self._least <= logs) & (logs <= self._most)
        # A muscle that has levelled off may pass its curve by noise alone, so midway the other has a say.
        if not (within.all() if best in (0, len(cost) - 1) else within.any()):
            return Angle(degrees, Flag.OUT_OF_RANGE)
        away, as_good = abs(self._degrees - degrees), cost <= cost[best] + 1
        dips = (np.diff(cost, prepend=np.inf) < 0) & (np.diff(cost, append=np.inf) >= 0)
        unsure = (as_good & (away > np.where(dips, TWIN, VAGUE))).any() or cost[best] > DISAGREEING**2
        return Angle(degrees, Flag.AMBIGUOUS if unsure else Flag.NONE)
