"""The default method: an expert for the kind of signal, a compass if there is a ring, and caution."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from emgd.gestures.assessment import Trial
from emgd.gestures.canonical import softmax
from emgd.gestures.envelope import EnvelopeExpert
from emgd.gestures.lessons import Lessons
from emgd.gestures.raw import RawExpert
from emgd.gestures.ring import MIN_AROUND, Compass, Ring
from emgd.gestures.storage import Fields
from emgd.gestures.types import REST, Classification, Floats, Ints, Progress, Reader

_COARSE = 0.3  # the greatest weight of the ring's opinion
_FAMILIAR = 1.3  # a distance that held-out repetitions often reach
_CHANGE = 0.05  # the prior chance, at each step, that the gesture has changed
_STRANGE = 4.0  # times the usual distance: no taught gesture
_SAME_SHAPE = 0.4  # a distance on the ring that vouches for a window, whatever its details
_TIE = 0.9
_MOST_USUAL = math.log(5)
_MEMORY = 200  # windows


@dataclass(frozen=True)
class Default:
    expert: RawExpert | EnvelopeExpert
    ring: Ring | None

    @property
    def span(self) -> int:
        return self.expert.span

    @classmethod
    def train(
        cls, lessons: Lessons, envelope: bool, grid: Ints | None, progress: Progress
    ) -> tuple[Self, Trial]:
        expert, trial, seen = (EnvelopeExpert if envelope else RawExpert).train(lessons, progress)
        if grid is None or len(grid) < MIN_AROUND:
            return cls(expert, None), trial
        held = lessons.settled
        return cls(
            expert, Ring.train(grid, seen.levels[held], seen.dead[held] | ~expert.live, lessons.classes[held])
        ), trial

    def reader(self) -> Reader:
        return _Reader(self)

    def fields(self) -> dict[str, Any]:
        return (
            {"ring": self.ring is not None} | self.expert.fields() | (self.ring.fields() if self.ring else {})
        )

    @classmethod
    def load(cls, fields: Fields, rate: float, envelope: bool, channels: int, classes: int) -> Self:
        expert = (EnvelopeExpert if envelope else RawExpert).load(fields, rate, channels, classes)
        return cls(expert, Ring.load(fields, channels, classes) if fields.ints("ring", high=1) else None)


class _Reader:
    def __init__(self, model: Default) -> None:
        self._expert = model.expert
        self._compass = Compass(model.ring) if model.ring else None
        self._probabilities: Floats = np.zeros(0)
        self._usual, self._seen = 0.0, 5  # the mean log distance of this wearing, and the windows behind it

    def __call__(self, window: Floats, fresh: bool) -> Classification | None:
        expert, compass = self._expert, self._compass
        features = expert.features(window)
        dead, missing = np.flatnonzero(features.dead & expert.live), features.dead | ~expert.live
        if 2 * len(dead) >= expert.live.sum():
            return None
        sources, shape_distance, shape_costs = np.arange(len(missing)), np.inf, np.zeros(1)
        if compass:
            shape_distance, shape_costs = compass.read(features.levels, missing)
            sources = compass.sources(len(sources))
        working = expert.live & ~missing[sources]
        if not working.any():
            return None
        scores, distance = expert.judge(features, sources, working)
        # The less the details are as they were in training, the more the coarse shape counts.
        scores -= _COARSE * min(max(distance - _FAMILIAR, 0), 1) * shape_costs

        probabilities = softmax(expert.pace * scores)
        if expert.pace < 1 and not fresh:
            probabilities *= self._probabilities + _CHANGE / len(probabilities)
            probabilities /= probabilities.sum()
        self._probabilities = probabilities

        strangeness = distance / math.exp(min(max(self._usual, 0), _MOST_USUAL))
        if shape_distance < _SAME_SHAPE:
            strangeness = min(strangeness, 1.0)
        resting, (second, best) = probabilities.argmax() == REST, np.sort(probabilities)[-2:]
        if resting or strangeness < _STRANGE:
            self._seen = min(self._seen + 1, _MEMORY)
            self._usual += (min(math.log(distance + 1e-3), _MOST_USUAL) - self._usual) / self._seen
        sure = bool(strangeness < _STRANGE and (resting or second < _TIE * best))
        return Classification(
            probabilities, sure, strangeness, compass.turn if compass else 0.0, tuple(dead.tolist())
        )
