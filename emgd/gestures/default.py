"""The default method: classifies each window, corrects for a rotated band, and withholds unsure decisions."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from emgd.gestures.assessment import HeldOut
from emgd.gestures.canonical import softmax
from emgd.gestures.dataset import Dataset
from emgd.gestures.envelope import EnvelopeClassifier
from emgd.gestures.raw import RawClassifier
from emgd.gestures.ring import MIN_AROUND, Ring, RotationTracker
from emgd.gestures.storage import Fields
from emgd.gestures.types import REST, Classification, Floats, Ints, Progress, WindowClassifier

_COARSE = 0.3  # the greatest weight of the ring's costs
_FAMILIAR = 1.3  # a distance that held-out repetitions often reach
_CHANGE = 0.05  # the prior probability, at each step, that the gesture has changed
_OUTLIER = 4.0  # times the usual distance: no taught gesture
_SAME_SHAPE = (
    0.4  # a distance on the ring within which a window counts as a known gesture, whatever its details
)
_TIE = 0.9
_MOST_USUAL = math.log(5)
_TIME_CONSTANT = 200  # windows


@dataclass(frozen=True)
class Default:
    classifier: RawClassifier | EnvelopeClassifier
    ring: Ring | None

    @property
    def span(self) -> int:
        return self.classifier.span

    @classmethod
    def train(
        cls, dataset: Dataset, envelope: bool, grid: Ints | None, progress: Progress
    ) -> tuple[Self, HeldOut]:
        classifier, held_out, seen = (EnvelopeClassifier if envelope else RawClassifier).train(
            dataset, progress
        )
        if grid is None or len(grid) < MIN_AROUND:
            return cls(classifier, None), held_out
        held = dataset.settled
        return cls(
            classifier,
            Ring.train(grid, seen.levels[held], seen.dead[held] | ~classifier.live, dataset.classes[held]),
        ), held_out

    def window_classifier(self) -> WindowClassifier:
        return _WindowClassifier(self)

    def fields(self) -> dict[str, Any]:
        return (
            {"ring": self.ring is not None}
            | self.classifier.fields()
            | (self.ring.fields() if self.ring else {})
        )

    @classmethod
    def load(cls, fields: Fields, rate: float, envelope: bool, channels: int, classes: int) -> Self:
        classifier = (EnvelopeClassifier if envelope else RawClassifier).load(fields, rate, channels, classes)
        return cls(classifier, Ring.load(fields, channels, classes) if fields.ints("ring", high=1) else None)


class _WindowClassifier:
    def __init__(self, model: Default) -> None:
        self._classifier = model.classifier
        self._rotation = RotationTracker(model.ring) if model.ring else None
        self._probabilities: Floats = np.zeros(0)
        self._usual, self._seen = 0.0, 5  # the mean log distance of this wearing, and the windows behind it

    def __call__(self, window: Floats, fresh: bool) -> Classification | None:
        classifier, rotation = self._classifier, self._rotation
        features = classifier.features(window)
        dead, missing = np.flatnonzero(features.dead & classifier.live), features.dead | ~classifier.live
        if 2 * len(dead) >= classifier.live.sum():
            return None
        sources, shape_distance, shape_costs = np.arange(len(missing)), np.inf, np.zeros(1)
        if rotation:
            shape_distance, shape_costs = rotation.read(features.levels, missing)
            sources = rotation.sources(len(sources))
        working = classifier.live & ~missing[sources]
        if not working.any():
            return None
        scores, distance = classifier.score(features, sources, working)
        # The less the details are as they were in training, the more the coarse shape counts.
        scores -= _COARSE * min(max(distance - _FAMILIAR, 0), 1) * shape_costs

        probabilities = softmax(classifier.evidence_weight * scores)
        if classifier.evidence_weight < 1 and not fresh:
            probabilities *= self._probabilities + _CHANGE / len(probabilities)
            probabilities /= probabilities.sum()
        self._probabilities = probabilities

        strangeness = distance / math.exp(min(max(self._usual, 0), _MOST_USUAL))
        if shape_distance < _SAME_SHAPE:
            strangeness = min(strangeness, 1.0)
        resting, (second, best) = probabilities.argmax() == REST, np.sort(probabilities)[-2:]
        if resting or strangeness < _OUTLIER:
            self._seen = min(self._seen + 1, _TIME_CONSTANT)
            self._usual += (min(math.log(distance + 1e-3), _MOST_USUAL) - self._usual) / self._seen
        sure = bool(strangeness < _OUTLIER and (resting or second < _TIE * best))
        return Classification(
            probabilities, sure, strangeness, rotation.turn if rotation else 0.0, tuple(dead.tolist())
        )
