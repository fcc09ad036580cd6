"""Kernel ridge regression from the recent history of the muscles' amplitudes to the bend sensors.

A finger that is held bent needs little effort, so the present alone says little: each channel's logarithm is
smoothed over four spans. Longer ones would score better on a fixed course of exercises, but only by learning
its order.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from emgd import EmgdError, Samples, dsp
from emgd import translate as _

MEMORIES_S = (0.05, 0.2, 0.5, 1.2)
SMOOTHING_S = 0.08
KNEE = 0.5
"""Of the mean amplitude. The logarithm is nearly straight below it, so that noise at rest counts for little."""
LANDMARKS = 1500
RIDGE = 0.05
MOST_EXAMPLES = 12_000
SHORTEST_S = 10.0
RESTING_SHARE = 0.2
STRANGE = 2.0
"""This far from every landmark, where a usual frame is 1 from their mean, the muscles do nothing known."""
_CHUNK = 1024


@dataclass(frozen=True)
class Estimator:
    baseline: Samples
    knee: float
    centre: Samples
    scale: Samples
    landmarks: Samples
    weights: Samples
    mean: Samples
    rest: Samples
    """The sensors while the muscles are quietest."""

    @classmethod
    def train(cls, amplitudes: Samples, sensors: Samples, rate: float) -> Self:
        """From a row of each for every frame. Rows with NaN are left out."""
        whole = np.isfinite(amplitudes).all(axis=1) & np.isfinite(sensors).all(axis=1)
        if whole.sum() < SHORTEST_S * rate:
            remedy = _("record at least {shortest_s:g} s, and better some minutes", shortest_s=SHORTEST_S)
            raise EmgdError(_("it has {sum:.1f} s of whole signal", sum=whole.sum() / rate), remedy=remedy)
        baseline = np.percentile(amplitudes[whole], 1, axis=0)
        knee = KNEE * float(np.maximum(amplitudes[whole] - baseline, 0).mean())
        if not knee > 1e-9 * abs(baseline).max():
            cause = _("its EMG is flat")
            raise EmgdError(cause, remedy=_("check the electrodes, and the channels given as EMG"))
        features = _History(baseline, knee, rate).process(amplitudes)[whole]
        centre, spread = features.mean(axis=0), features.std(axis=0)
        # Half way to standard scores: a quiet channel is heard, and a dead one is not amplified.
        scale = np.sqrt(spread + 1e-3) * math.sqrt((spread**2 / (spread + 1e-3)).sum())
        examples = _spaced((features - centre) / scale, MOST_EXAMPLES)
        answers, landmarks = _spaced(sensors[whole], MOST_EXAMPLES), _spaced(examples, LANDMARKS)
        mean = answers.mean(axis=0)

        normal = RIDGE * np.exp(-_distances(landmarks, landmarks)) + 1e-5 * np.eye(len(landmarks))
        moments = np.zeros((len(landmarks), len(mean)))
        for start in range(0, len(examples), _CHUNK):
            likeness = np.exp(-_distances(examples[start : start + _CHUNK], landmarks))
            normal += likeness.T @ likeness
            moments += likeness.T @ (answers[start : start + _CHUNK] - mean)
        weights = np.linalg.solve(normal, moments).astype(float)
        effort = features.sum(axis=1)
        rest = np.median(sensors[whole][effort <= np.quantile(effort, RESTING_SHARE)], axis=0)
        return cls(baseline, knee, centre, scale, landmarks, weights, mean, rest)


class Stream:
    """Causal: each frame's estimate rests on that frame and earlier ones."""

    def __init__(self, estimator: Estimator, rate: float) -> None:
        self._estimator = estimator
        self._history = _History(estimator.baseline, estimator.knee, rate)
        self._smooth = _lag(rate, SMOOTHING_S)
        self.strange = False
        """The last frame was like none in training, so its estimate is no more than the mean."""

    def process(self, amplitudes: Samples) -> Samples:
        """A row for each frame, NaN where it is."""
        known, rows = self._estimator, [np.empty((0, len(self._estimator.mean)))]
        for start in range(0, len(amplitudes), _CHUNK):
            features = (
                self._history.process(amplitudes[start : start + _CHUNK]) - known.centre
            ) / known.scale
            distances = _distances(features, known.landmarks)
            self.strange = bool(distances[-1].min() > STRANGE)
            rows.append(self._smooth.process(np.exp(-distances) @ known.weights + known.mean))
        return np.concatenate(rows)


class _History:
    def __init__(self, baseline: Samples, knee: float, rate: float) -> None:
        self._baseline, self._knee = baseline, knee
        self._smoothers = [_lag(rate, seconds) for seconds in MEMORIES_S]

    def process(self, amplitudes: Samples) -> Samples:
        effort = np.log1p(np.maximum(amplitudes - self._baseline, 0) / self._knee)
        return np.hstack([smoother.process(effort) for smoother in self._smoothers])


def _lag(rate: float, seconds: float) -> dsp.Filter:
    return dsp.Filter(rate, lowpass=1 / (2 * math.pi * seconds), order=1)


def _spaced(rows: Samples, most: int) -> Samples:
    return rows.take(np.linspace(0, len(rows) - 1, min(most, len(rows))).round().astype(int), axis=0)


def _distances(rows: Samples, others: Samples) -> Samples:
    squares = (rows**2).sum(axis=1)[:, None] + (others**2).sum(axis=1) - 2 * rows @ others.T
    return np.asarray(np.sqrt(np.maximum(squares, 0)))
