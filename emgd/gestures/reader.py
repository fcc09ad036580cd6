"""The default method at work on one stream: corrects for a turned band, classifies, and withholds unsure decisions."""

import math

import numpy as np

from emgd.gestures.adaptation import Adaptation
from emgd.gestures.canonical import Smoother
from emgd.gestures.envelope import EnvelopeClassifier
from emgd.gestures.intent import Onset, doubt, novelty, strangeness
from emgd.gestures.raw import RawClassifier
from emgd.gestures.ring import Ring, RotationTracker
from emgd.gestures.types import REST, Classification, Features, Flags, Floats, Ints, Scores
from emgd.gestures.wearing import Movement, Wearing

_MOST_USUAL = math.log(5)
_TIME_CONSTANT = 200  # windows


class Reader:
    """Judges each window by its distance alone. For envelopes, and for models from emgd 0.2."""

    def __init__(self, classifier: RawClassifier | EnvelopeClassifier, ring: Ring | None) -> None:
        self._classifier, self._tuning = classifier, classifier.tuning
        self._rotation = RotationTracker(ring, self._tuning) if ring else None
        self._smoother = Smoother(classifier.evidence_weight, self._tuning.change)
        self._usual, self._seen = 0.0, 5  # the mean log distance of this wearing, and the windows behind it

    def __call__(self, window: Floats, fresh: bool) -> Classification | None:
        classifier, rotation, tuning = self._classifier, self._rotation, self._tuning
        features = classifier.features(window)
        dead, missing = np.flatnonzero(features.dead & classifier.live), features.dead | ~classifier.live
        if dead.size and 2 * len(dead) >= classifier.live.sum():
            return None
        sources, shape_distance, shape_costs = np.arange(len(missing)), 0.0, np.zeros(1)
        if rotation:
            shape_distance, shape_costs = self._read_ring(rotation, features.levels, missing, fresh)
            sources = rotation.sources(len(sources))
        working = classifier.live & ~missing[sources]
        if not working.any():
            return None
        found = self._score(features, sources, working)
        scores, distance = found.likelihoods, float(found.distances.min())
        # The less the details are as in training, the more the coarse shape counts.
        if distance > tuning.familiar:
            scores = scores - tuning.coarse * min(distance - tuning.familiar, 1) * shape_costs
        probabilities = self._smoother(scores, fresh)

        strange = distance / math.exp(min(max(self._usual, 0), _MOST_USUAL))
        if rotation and shape_distance < tuning.same_shape:
            strange = min(strange, 1.0)
        likeliest, (second, best) = int(probabilities.argmax()), sorted(probabilities.tolist())[-2:]
        if likeliest == REST or strange < tuning.outlier:
            self._seen = min(self._seen + 1, _TIME_CONSTANT)
            self._usual += (min(math.log(distance + 1e-3), _MOST_USUAL) - self._usual) / self._seen
        sure = strange < tuning.outlier and (likeliest == REST or second < tuning.tie * best)
        strange = self._judge(found, likeliest, best, shape_distance, working, fresh) or strange
        turn = rotation.turn if rotation else 0.0
        return Classification(probabilities, sure, strange, turn, tuple(dead.tolist()))

    def _read_ring(
        self, rotation: RotationTracker, levels: Floats, missing: Flags, fresh: bool
    ) -> tuple[float, Floats]:
        return rotation.read(levels, missing)

    def _score(self, features: Features, sources: Ints, working: Flags) -> Scores:
        return self._classifier.score(features, sources, working)

    def _judge(
        self, found: Scores, k: int, probability: float, shape_distance: float, working: Flags, fresh: bool
    ) -> float | None:
        """A better measure of the strangeness of the likeliest class, `k`, if there is one."""
        return None


class MeantReader(Reader):
    """Also asks how each movement began, and follows the wearing and the user's accepted gestures."""

    def __init__(self, classifier: RawClassifier, ring: Ring | None, adaptation: Adaptation | None) -> None:
        super().__init__(classifier, ring)
        assert classifier.bars is not None
        self._trained, self._bars, self._adaptation = classifier, classifier.bars.tolist(), adaptation
        self._onset, self._wearing = (
            Onset(self._tuning),
            Wearing(classifier.gaussians.means.shape, self._tuning),
        )
        self._trusted_turn = 0.0  # at the last movement that was not refused
        self._restless = 0  # windows since the arm was still
        self._familiar = False  # the last window was well explained under the present turn
        self._clear = 0  # windows of the present movement
        self.movement: Movement | None = None

    def refit(self) -> None:
        if self._rotation:
            self._rotation.restart(self._trusted_turn)
        self._wearing.loosen()

    def _read_ring(
        self, rotation: RotationTracker, levels: Floats, missing: Flags, fresh: bool
    ) -> tuple[float, Floats]:
        """Under some turn or other, most activity is like a gesture. So only what comes from rest may turn it."""
        if fresh:
            self._restless, self._familiar = 0, False
        within = self._tuning.some_shape * (self._restless < self._tuning.heeded)
        return rotation.read(levels, missing, within, self._familiar)

    def _score(self, features: Features, sources: Ints, working: Flags) -> Scores:
        remainder = None
        if rotation := self._rotation:
            remainder = rotation.remainder(len(sources))
            self._wearing = self._wearing.under(rotation.turn)
        classifier = self._adaptation._classifier if self._adaptation else self._trained
        return classifier.score(features, sources, working, remainder, self._wearing.offsets)

    def _judge(
        self, found: Scores, k: int, probability: float, shape_distance: float, working: Flags, fresh: bool
    ) -> float | None:
        if self.movement and (fresh or k != self.movement.index):
            if self._clear >= self._tuning.fewest_windows and not self._adaptation:
                self.movement._wearing.add(self.movement)
            self.movement, self._clear = None, 0
        efforts, distance, wearing = found.efforts.tolist(), float(found.distances[k]), self._wearing
        self._restless = 0 if sum(efforts) < self._tuning.still * (len(efforts) - 1) else self._restless + 1
        self._familiar = distance < self._tuning.familiar or (k == REST and found.leads.max() < 0)
        log_distance = math.log(distance + 1e-3)
        # The wearing may excuse a distance, but never make a movement more typical than it is.
        excess = max(log_distance - (wearing.usual(k) if k != REST else 0), min(log_distance, 0))
        intent = self._onset.intent(found, k, excess, fresh, self._bars[k])
        if k == REST:
            if found.leads[REST] >= 0:
                wearing.see(REST, log_distance)
            return None
        self.movement = self.movement or Movement(k, wearing)
        self.movement._wearing = wearing
        self.movement._add(efforts[k], self._trained.residual(found.vector, k, working))
        doubtful = doubt(intent, self._bars[k])
        if (
            probability > self._tuning.clear
            and doubtful < self._tuning.lenient
            and distance < self._tuning.outlier
        ):
            self._clear += 1
            wearing.see(k, log_distance)
        worst = max(doubtful, novelty(self._tuning, excess, shape_distance))
        if worst < 1 and self._rotation:
            self._trusted_turn = self._rotation.turn
        return strangeness(worst)
