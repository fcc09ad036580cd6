"""Class statistics and canonical discriminant analysis, which both methods and the map use."""

import numpy as np
from scipy.linalg import eigh

from emgd.gestures.types import Floats, Ints


def scatter(features: Floats, classes: Ints) -> tuple[Floats, Floats]:
    """Class means, and the covariance within classes. Each class counts alike, however long it was held."""
    counts = np.bincount(classes)
    means = np.array([features[classes == k].mean(axis=0) for k in range(len(counts))])
    residuals = (features - means[classes]) / np.sqrt(counts[classes] * len(counts))[:, None]
    return means, residuals.T @ residuals


def regular(covariance: Floats) -> Floats:
    """Invertible even if channels are copies of one another."""
    size = len(covariance)
    return np.asarray(covariance + (1e-9 * np.trace(covariance) / size or 1.0) * np.eye(size))


def canonical_axes(means: Floats, within: Floats) -> tuple[Floats, Floats]:
    """Solve (B - λW)a = 0. Gives the λ, largest first, and the a as columns with a'Wa = 1."""
    centred = means - means.mean(axis=0)
    values, axes = eigh(centred.T @ centred, regular(within), check_finite=False)
    count = min(len(means) - 1, len(within))
    return values[::-1][:count], axes[:, ::-1][:, :count]


def softmax(scores: Floats) -> Floats:
    odds = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=-1, keepdims=True))


class Smoother:
    """Probabilities from the log likelihoods of successive windows, each of which brings `weight` of news."""

    def __init__(self, weight: float, change: float) -> None:
        self._weight, self._change = weight, change
        self._last: Floats = np.zeros(0)

    def __call__(self, likelihoods: Floats, fresh: bool) -> Floats:
        probabilities = softmax(self._weight * likelihoods)
        if self._weight < 1 and not fresh:
            probabilities *= self._last + self._change / len(probabilities)
            probabilities /= probabilities.sum()
        self._last = probabilities
        return probabilities
