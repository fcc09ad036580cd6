"""The paper's seven models of RMS against angle (its section 4.2), and the choice among them."""

from collections.abc import Sequence
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np
from numpy.polynomial import polynomial

Model = Literal["poly1", "poly2", "poly3", "poly4", "poly5", "exp1", "exp2"]
SIZES: dict[Model, int] = {"poly1": 2, "poly2": 3, "poly3": 4, "poly4": 5, "poly5": 6, "exp1": 2, "exp2": 4}
"""How many coefficients each has."""

MOST_FOLDS = 10
SIMPLER_WITHIN = 1.1
"""A model with more coefficients must predict better by this factor."""
TURNING_COSTS = 2.0
"""And one that turns back, by this: a turn that only follows noise would make angles ambiguous."""
_STEEPEST = 8.0
"""An exponential term changes by at most e to this power over the calibrated range."""
_RATES = np.linspace(-_STEEPEST, _STEEPEST, 32)


class Choice(NamedTuple):
    model: Model
    coefficients: list[float]
    r2: dict[Model, float]
    """Of plain least squares, as in the paper's tables, for each model that the readings determine."""
    error: dict[Model, float]
    """In predicting angles that were left out, as a share of the reading."""


def evaluate(model: Model, coefficients: Sequence[float], degrees: np.ndarray) -> np.ndarray:
    """A polynomial's coefficients start at the constant. Exponentials are a·e^(bx) + c·e^(dx)."""
    with np.errstate(all="ignore"):
        if model.startswith("poly"):
            return np.asarray(polynomial.polyval(degrees, coefficients))
        return np.asarray(np.exp(np.multiply.outer(degrees, coefficients[1::2])) @ coefficients[::2])


def r_squared(measured: np.ndarray, predicted: np.ndarray) -> float:
    spread = np.sum((measured - measured.mean()) ** 2)
    return float(1 - np.sum((measured - predicted) ** 2) / spread) if spread else 0.0


def choose(degrees: np.ndarray, volts: np.ndarray) -> Choice:
    """The model that best predicts angles it has not seen. There must be three angles or more."""
    angles = np.unique(degrees)
    span, even = np.linspace(angles[0], angles[-1], 200), np.ones(len(volts))
    r2 = {
        model: r_squared(volts, evaluate(model, _fit(model, degrees, volts, even), degrees))
        for model, size in SIZES.items()
        if size <= len(angles)
    }
    # The scatter of an RMS grows with it, so a miss counts as a share of the usual reading at that angle.
    usual = np.array([volts[degrees == angle].mean() for angle in angles])
    weights = 1 / np.interp(degrees, angles, usual)
    if len(angles) == 3:
        return Choice(*through_three(angles, usual), r2, {})

    error = {
        model: _cross_validate(model, degrees, volts, weights) for model in r2 if SIZES[model] < len(angles)
    }
    fits = {model: _fit(model, degrees, volts, weights) for model in error}
    costs = {}
    for model, coefficients in fits.items():
        if (curve := evaluate(model, coefficients, span)).min() > 0:  # exp1 always is
            turns = len(np.unique(np.diff(curve) > 0)) > 1
            costs[model] = max(error[model], 1e-4) * SIMPLER_WITHIN ** SIZES[model] * TURNING_COSTS**turns
    best = min(costs, key=costs.__getitem__)
    return Choice(best, fits[best], r2, error)


def through_three(degrees: np.ndarray, volts: np.ndarray) -> tuple[Model, list[float]]:
    """Three points leave none to test on. a·e^(bx) + c meets them all and, unlike a parabola, never turns."""
    if np.diff(volts).prod() <= 0:
        parabola = _fit("poly2", degrees, volts, 1 / volts)
        if evaluate("poly2", parabola, np.linspace(degrees[0], degrees[-1], 200)).min() > 0:
            return "poly2", parabola
        return "exp1", _fit("exp1", degrees, volts, 1 / volts)
    rates = np.linspace(-_STEEPEST, _STEEPEST, 4000) / np.ptp(degrees)
    rises = np.expm1(np.multiply.outer(rates, degrees[1:] - degrees[0]))
    share = (volts[1] - volts[0]) / (volts[2] - volts[0])
    rate = float(rates[np.argmin(abs(rises[:, 0] / rises[:, 1] - share))])
    first, _, last = np.exp(rate * degrees)
    size = float((volts[2] - volts[0]) / (last - first))
    return "exp2", [size, rate, float(volts[0] - size * first), 0.0]


def _cross_validate(model: Model, degrees: np.ndarray, volts: np.ndarray, weights: np.ndarray) -> float:
    """Whole angles are left out, and never the ends: no curve is used beyond them."""
    inner = np.unique(degrees)[1:-1]
    misses = []
    for fold in range(min(len(inner), MOST_FOLDS)):
        out = np.isin(degrees, inner[fold::MOST_FOLDS])
        coefficients = _fit(model, degrees[~out], volts[~out], weights[~out])
        misses.extend((evaluate(model, coefficients, degrees[out]) - volts[out]) * weights[out])
    return float(np.sqrt(np.mean(np.square(misses))))


def _fit(model: Model, degrees: np.ndarray, volts: np.ndarray, weights: np.ndarray) -> list[float]:
    unit, target = abs(degrees).max(), volts * weights
    x = degrees / unit
    if model.startswith("poly"):
        powers = np.arange(SIZES[model])
        scaled = np.linalg.lstsq(x[:, None] ** powers * weights[:, None], target, rcond=None)[0]
        return list((scaled / unit**powers).tolist())

    from scipy.optimize import least_squares

    # Given the rates, the sizes are linear. So search the rates alone: on a grid, and then downhill.
    def solve(rates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        basis = np.exp(x[:, None] * rates[..., None, :]) * weights[:, None]
        sizes = np.linalg.pinv(basis, rcond=1e-7) @ target
        return sizes, (basis @ sizes[..., None])[..., 0] - target

    grid = np.array(list(combinations(_RATES, SIZES[model] // 2)))
    start = grid[np.argmin((solve(grid)[1] ** 2).sum(axis=1))]
    bound = _STEEPEST + 0.1
    rates = least_squares(lambda rates: solve(rates)[1], start, bounds=(-bound, bound), max_nfev=25).x
    return list(np.column_stack([solve(rates)[0], rates / unit]).ravel().tolist())
