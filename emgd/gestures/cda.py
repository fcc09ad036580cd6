"""The method of Ando and others: integrated EMG, 12 chosen channels and canonical discriminant analysis."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from emgd.gestures.assessment import HeldOut
from emgd.gestures.canonical import canonical_axes, scatter, softmax
from emgd.gestures.dataset import Dataset, part
from emgd.gestures.everyday import KINDS, kinds_of
from emgd.gestures.storage import Fields
from emgd.gestures.types import REST, Classification, Floats, Ints, Progress, first_of

_CHANNELS = 12
_SETS = 1000
_AXES = 4
_CONTRIBUTION = 0.8
_JUDGED = 3000  # windows on which each set of channels is judged


def integrated(window: Floats, envelope: bool) -> Floats:
    """Equation 3.1.1, with c = 1/T. Removing the mean stands in for the paper's high-pass filter."""
    return np.asarray(np.abs(window if envelope else window - window.mean(axis=0)).mean(axis=0))


@dataclass(frozen=True)
class _Space:
    axes: Floats  # [channels, axes]
    centres: Floats  # [classes, axes]
    metrics: Floats  # [classes, axes, axes]; identities give the Euclidean distance

    @classmethod
    def fit(cls, means: Floats, spreads: Floats, distance: str) -> Self:
        values, axes = canonical_axes(means, spreads.mean(axis=0))
        enough = int(np.searchsorted(np.cumsum(values), _CONTRIBUTION * values.sum())) + 1
        axes = axes[:, : max(_AXES, enough)]
        unit = np.eye(axes.shape[1])
        own = axes.T @ spreads @ axes + 1e-6 * unit
        metrics = np.linalg.inv(own) if distance == "mahalanobis" else np.broadcast_to(unit, own.shape)
        return cls(axes.copy(), means @ axes, np.array(metrics, float, order="C"))

    def beside(self, centres: Floats) -> Self:
        """Other centres on these axes, along which the classes have a variance of 1."""
        return type(self)(self.axes, centres, np.tile(np.eye(centres.shape[1]), (len(centres), 1, 1)))

    def distances(self, features: Floats) -> Floats:
        """Squared, as [windows, classes]."""
        offsets = features @ self.axes - self.centres[:, None]
        return np.asarray(np.einsum("kna,kna->nk", offsets @ self.metrics, offsets))


@dataclass(frozen=True)
class Cda:
    rate: float
    envelope: bool
    chosen: Ints
    space: _Space
    everyday: _Space | None = None  # the kinds of everyday activity, on the same axes

    @property
    def span(self) -> int:
        return first_of(self.rate)

    @classmethod
    def train(
        cls, dataset: Dataset, envelope: bool, distance: str, progress: Progress
    ) -> tuple[Self, HeldOut]:
        span, classes = first_of(dataset.rate), dataset.classes
        features = np.array(dataset.measure(lambda w: integrated(w, envelope), span, part(progress, 0, 0.2)))
        folds = [(_moments(features[learn], classes[learn]), test) for learn, test in dataset.splits()]

        def fit(moments: tuple[Floats, Floats], chosen: Ints) -> _Space:
            return _Space.fit(moments[0][:, chosen], moments[1][:, chosen][:, :, chosen], distance)

        def held_out(chosen: Ints, every: int) -> Ints:
            few = features[::every, chosen]
            predictions = np.zeros(len(few), np.int64)
            for moments, test in folds:
                predictions[test[::every]] = fit(moments, chosen).distances(few[test[::every]]).argmin(axis=1)
            return predictions

        chosen = dataset.live
        if len(chosen) > _CHANNELS:
            random, every = np.random.default_rng(0), 1 + len(classes) // _JUDGED
            sets = [np.sort(random.choice(chosen, _CHANNELS, replace=False)) for _ in range(_SETS)]
            truth = classes[::every]
            weights, rates = 1 / np.bincount(truth)[truth], []
            for done, candidate in enumerate(sets):
                if done % 20 == 0:
                    progress(0.2 + 0.8 * done / _SETS)
                rates.append(weights @ (held_out(candidate, every) == truth))
            chosen = sets[int(np.argmax(rates))]
        space = fit(_moments(features, classes), chosen)
        everyday = None
        if dataset.everyday:
            daily = dataset.everyday.measure(
                lambda w: integrated(w[:, chosen], envelope), span, lambda done: None
            )
            kinds = kinds_of(points := np.array(daily) @ space.axes)
            everyday = space.beside(scatter(points, kinds)[0])
        predictions = held_out(chosen, 1)
        found = HeldOut(features[:, chosen], predictions, chosen, np.eye(len(dataset.labels))[predictions])
        return cls(dataset.rate, envelope, chosen, space, everyday), found

    def classify(self, window: Floats, fresh: bool) -> Classification | None:
        window = window[:, self.chosen]
        if not self.envelope and not np.ptp(window, axis=0).any():
            return None
        features = integrated(window, self.envelope)[None]
        distances = self.space.distances(features)[0]
        if self.everyday:
            distances[REST] = min(distances[REST], self.everyday.distances(features).min())
        return Classification(softmax(-0.5 * distances))

    def fields(self) -> dict[str, Any]:
        everyday = {"everyday.centres": self.everyday.centres} if self.everyday else {}
        return {"chosen": self.chosen, **vars(self.space), **everyday}

    @classmethod
    def load(cls, fields: Fields, rate: float, envelope: bool, channels: int, classes: int) -> Self:
        chosen = fields.ints("chosen", range(1, _CHANNELS + 1), high=channels - 1)
        axes = fields.floats("axes", len(chosen), range(1, _CHANNELS + 1))
        count = axes.shape[1]
        centres, metrics = (
            fields.floats("centres", classes, count),
            fields.floats("metrics", classes, count, count),
        )
        space, everyday = _Space(axes, centres, metrics), None
        if "everyday.centres" in fields:
            everyday = space.beside(fields.floats("everyday.centres", range(1, KINDS + 1), count))
        return cls(rate, envelope, chosen, space, everyday)


def _moments(features: Floats, classes: Ints) -> tuple[Floats, Floats]:
    """Each class's mean and covariance over all channels, from which any set's follow by indexing."""
    each = [
        scatter(features[classes == k], np.zeros(np.sum(classes == k), np.int64)) for k in np.unique(classes)
    ]
    return np.array([mean[0] for mean, _ in each]), np.array([spread for _, spread in each])
