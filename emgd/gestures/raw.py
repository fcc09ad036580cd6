"""The default method's classifier for raw EMG: spectral features, and a Gaussian for each class."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, ClassVar, Self

import numpy as np

from emgd.gestures.assessment import HeldOut
from emgd.gestures.canonical import scatter
from emgd.gestures.dataset import Dataset, part
from emgd.gestures.errors import GestureError
from emgd.gestures.gaussians import Gaussians, Mahalanobis, own_directions
from emgd.gestures.spectrum import Spectrum, usual, whiten
from emgd.gestures.storage import Fields
from emgd.gestures.types import REST, Features, Flags, Floats, Ints, Progress, first_of
from emgd.i18n import translate as _

_SHRINKAGES = (0.3, 0.6, 0.1)  # the first, unless another is clearly better on held-out repetitions
_CLEARLY = 0.01
_DIRECTIONS = 10
_OWN = 0.7  # the weight of a class's own directions
_SHARPNESS = 10.0
_FAINT = 4.0  # what a gesture loses by being as weak as rest
_SILENT = np.log(30)  # how far a dead channel's power lies below that of the quietest at rest


@dataclass(frozen=True)
class RawClassifier:
    evidence_weight: ClassVar[float] = 0.3  # windows overlap, so each brings only this share of new evidence

    rate: float
    live: Flags  # in training
    floor: float  # the level below which a channel is dead
    reference: Floats  # the usual covariances
    gaussians: Gaussians
    typical: Floats  # each class's distance from its own Gaussian, on held-out repetitions

    @property
    def span(self) -> int:
        return first_of(self.rate)

    @classmethod
    def train(cls, dataset: Dataset, progress: Progress) -> tuple[Self, HeldOut, Features]:
        spectrum, classes, held = Spectrum(dataset.rate, dataset.channels), dataset.classes, dataset.settled
        measured = dataset.measure(
            lambda w: _features(spectrum, w, -np.inf), first_of(dataset.rate), part(progress, 0, 0.5)
        )
        seen = Features(*map(np.array, zip(*measured, strict=True)))
        live = np.all(
            [seen.dead[held & (classes == k)].mean(axis=0) < 0.5 for k in np.unique(classes)], axis=0
        )
        if not live.any():
            cause = _("Every channel is flat for much of the time")
            raise GestureError(cause, remedy=_("check the electrodes and record again."))
        quiet = np.array([np.percentile(seen.levels[~seen.dead[:, c], c], 5) for c in np.flatnonzero(live)])
        reference = usual(seen.covariances[::4])
        features = spectrum.features(seen.detail, seen.covariances, whiten(reference, live))
        present = spectrum.present(live)
        features[:, ~present] = 0
        _impute(features, ~spectrum.present(~seen.dead), classes)

        levels = (spectrum.pairs[0] == spectrum.pairs[1]) & present
        shrinkage, predictions, distances = _cross_validate(
            dataset, features, present, levels, part(progress, 0.5, 1)
        )
        typical = [np.median(distances[held & (classes == k), k]) for k in np.unique(classes)]
        gaussians = _fit(features[held], classes[held], levels, shrinkage)
        classifier = cls(
            dataset.rate, live, float(quiet.min() - _SILENT), reference, gaussians, np.clip(typical, 0.1, 100)
        )
        return classifier, HeldOut(features[:, present], predictions, np.flatnonzero(live)), seen

    def features(self, window: Floats) -> Features:
        return _features(self._spectrum, window, self.floor)

    def score(self, features: Features, sources: Ints, working: Flags) -> tuple[Floats, float]:
        """Each class's log likelihood, and the distance to the nearest as a multiple of the typical one."""
        whiteners, metric, loudness = self._for_channels(working.tobytes())
        covariances = features.covariances[:, sources[:, None], sources]
        distances = metric.distances(
            self._spectrum.features(features.detail[:, sources], covariances, whiteners)[None]
        )[0]
        # Restless rest can have a gesture's pattern, but not its strength.
        levels = features.levels[sources[working]]
        shortfall = np.maximum(loudness - levels.sum() / len(levels), 0) / np.maximum(
            loudness - loudness[REST], 1
        )
        shortfall[REST] = 0
        scores = -_SHARPNESS * _costs(distances, metric) - _FAINT * np.minimum(shortfall, 1) ** 2
        return scores, float((distances / self.typical).min())

    @cached_property
    def _spectrum(self) -> Spectrum:
        return Spectrum(self.rate, len(self.live))

    @cached_property
    def _for_channels(self) -> Callable[[bytes], tuple[Floats, Mahalanobis, Floats]]:
        """What depends only on which channels work."""

        @lru_cache(maxsize=8)
        def for_channels(key: bytes) -> tuple[Floats, Mahalanobis, Floats]:
            working = np.frombuffer(key, bool)
            present = self._spectrum.present(working)
            powers = np.flatnonzero(present[: self._spectrum.powers])
            loudness = self.gaussians.means[:, powers].mean(axis=1)
            return whiten(self.reference, working), Mahalanobis(self.gaussians, present), loudness

        return for_channels

    def fields(self) -> dict[str, Any]:
        plain = {"live": self.live, "floor": self.floor, "reference": self.reference, "typical": self.typical}
        return plain | self.gaussians.fields("raw")

    @classmethod
    def load(cls, fields: Fields, rate: float, channels: int, classes: int) -> Self:
        spectrum = Spectrum(rate, channels)
        return cls(
            rate,
            fields.ints("live", channels, high=1) == 1,
            float(fields.floats("floor")),
            fields.floats("reference", spectrum.matrices, channels, channels),
            Gaussians.load(fields, "raw", classes, spectrum.pairs.shape[1]),
            fields.floats("typical", classes, low=0.1, high=100),
        )


def _features(spectrum: Spectrum, window: Floats, floor: float) -> Features:
    powers, covariances = spectrum.measure(window)
    levels, third = powers.mean(axis=0), len(window) // 3
    flat = (window[-third:] == window[-1]).all(axis=0) | (window[:third] == window[0]).all(axis=0)
    return Features(levels, flat | (levels < floor), powers, covariances)


def _costs(distances: Floats, metric: Mahalanobis) -> Floats:
    """Heavy-tailed, so that a window far from every Gaussian gives no confident answer."""
    return np.asarray(np.log(distances + 1e-3) + metric.volumes)


def _fit(features: Floats, classes: Ints, levels: Flags, shrinkage: float) -> Gaussians:
    """Shrink towards independent features, but for effort, which raises all the levels together."""
    means, within = scatter(features, classes)
    residuals = features - means[classes]
    effort = residuals[:, levels].mean(axis=1)
    apart = (residuals - np.outer(effort, levels)).var(axis=0) + 1e-3
    shared = (1 - shrinkage) * within + shrinkage * (np.diag(apart) + effort.var() * np.outer(levels, levels))
    shared = (shared + shared.T) / 2
    return Gaussians(means, shared, _OWN * own_directions(residuals, classes, shared, _DIRECTIONS))


def _impute(features: Floats, lost: Flags, classes: Ints) -> None:
    """Give the features of a moment's dropout their class's usual values."""
    for k in np.unique(classes):
        mine, kept = features[classes == k], ~lost[classes == k]
        features[classes == k] = np.where(
            kept, mine, (mine * kept).sum(axis=0) / np.maximum(1, kept.sum(axis=0))
        )


def _cross_validate(
    dataset: Dataset, features: Floats, present: Flags, levels: Flags, progress: Progress
) -> tuple[float, Ints, Floats]:
    """The best shrinkage, with its predictions and distances on held-out repetitions."""
    results, splits = [], list(dataset.splits())
    for choice, shrinkage in enumerate(_SHRINKAGES):
        predictions, distances = (
            np.zeros_like(dataset.classes),
            np.zeros((len(features), len(dataset.labels))),
        )
        for fold, (learn, test) in enumerate(splits):
            progress((choice + fold / len(splits)) / len(_SHRINKAGES))
            taught = learn & dataset.settled
            metric = Mahalanobis(_fit(features[taught], dataset.classes[taught], levels, shrinkage), present)
            for some in np.array_split(np.flatnonzero(test), 1 + test.sum() // 200):  # to bound the memory
                distances[some] = metric.distances(features[some])
            predictions[test] = _costs(distances[test], metric).argmin(axis=1)
        results.append(
            (dataset.accuracy(predictions) - _CLEARLY * (choice > 0), shrinkage, predictions, distances)
        )
    return max(results, key=lambda result: result[0])[1:]
