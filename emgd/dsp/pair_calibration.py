"""Choosing a pair's thresholds."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from emgd.dsp.assessment import fill_gaps
from emgd.dsp.detector import Calibration
from emgd.dsp.pair_levels import WINDOW_S, Levels
from emgd.dsp.pair_rule import APART, RIPPLE, Side
from emgd.dsp.whitening import Samples

PRIMARY, HIGHEST_PRIMARY = 0.5, 0.7
LOWEST_PRIMARY = 0.2  # everyday efforts are often under half of the calibrating one
PLAIN_AUXILIARY = 0.25
LOWEST_AUXILIARY, HIGHEST_AUXILIARY = 0.08, 0.35
CROSSTALK, ENVELOPE_CROSSTALK = 0.1, 0.2  # assumed until measured. An envelope's copy cannot be taken out.
MOST_CROSSTALK = 0.6  # beyond this, the other muscle was at work too
ALONE = 0.4  # the share of a contraction that must be this muscle's alone, to measure its cross-talk


def usual_side(calibration: Calibration, *, envelope: bool = False, plain: bool = False) -> Side:
    """Thresholds from the site's own calibration alone: the fainter the muscle, the more its rest ripples."""
    if plain:
        return Side(PRIMARY, PLAIN_AUXILIARY)
    if envelope:
        return Side(PRIMARY, 2 * LOWEST_AUXILIARY, ENVELOPE_CROSSTALK)
    ripple = RIPPLE * calibration.rest / (calibration.active - calibration.rest)
    return Side(PRIMARY, min(LOWEST_AUXILIARY + ripple, HIGHEST_AUXILIARY), CROSSTALK)


def calibrate_pair(
    calibrations: Sequence[Calibration],
    rest: ArrayLike,
    contractions: Sequence[ArrayLike | None],
    rate: float,
    *,
    envelope: bool = False,
) -> tuple[list[Side], list[bool]]:
    """Each side's thresholds, and whether the cross-talk into it could be measured.

    Every stretch is [samples, 2], left first. `contractions` are the left muscle's and the right's.
    """
    levels = Levels(calibrations, rate, envelope)
    quiet = _survey(levels, rest, rate)
    sides, measured = [], []
    for own, other in ((0, 1), (1, 0)):
        side = usual_side(calibrations[own], envelope=envelope)
        # What is left of the heartbeat, and of any other unrest, must stay under the thresholds.
        low, high = np.percentile(quiet[:, own], [50, 98]).tolist()
        unrest = 1.5 * (high - low)
        auxiliary, primary = min(max(side.auxiliary, unrest), HIGHEST_AUXILIARY), side.primary
        stretch = contractions[other]
        leak = None if stretch is None else _leak(_survey(levels, stretch, rate), own, other)
        if leak is not None and not envelope:  # only as high as this muscle's rest and cross-talk demand
            primary = min(primary, max(LOWEST_PRIMARY, 1.5 * auxiliary, auxiliary + APART, 2 * leak))
        primary = min(max(primary, unrest), HIGHEST_PRIMARY)
        sides.append(Side(primary, auxiliary, side.crosstalk if leak is None else leak))
        measured.append(leak is not None)
    return sides, measured


def _leak(levels: Samples, own: int, other: int) -> float | None:
    tense = levels[levels[:, other] > PRIMARY]
    shares = tense[:, own] / tense[:, other]
    alone = shares[shares < MOST_CROSSTALK]
    return max(float(np.percentile(alone, 90)), 0.0) if len(alone) > ALONE * len(shares) else None


def _survey(levels: Levels, stretch: ArrayLike, rate: float) -> Samples:
    """The levels of a stretch, without those that are given while the median fills."""
    x = np.column_stack([fill_gaps(column) for column in np.asarray(stretch, dtype=float).T])
    if len(x) < levels.hop:
        return np.zeros((1, 2))
    levels.restart()
    found = np.nan_to_num(levels.measure(x[: len(x) // levels.hop * levels.hop]))
    return found[min(round(WINDOW_S * rate / levels.hop), len(found) // 2) :]
