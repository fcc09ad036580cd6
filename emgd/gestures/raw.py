"""The default method's classifier for raw EMG: spectral features, and a Gaussian for each class."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from emgd.gestures.assessment import HeldOut
from emgd.gestures.canonical import Smoother, scatter
from emgd.gestures.dataset import Dataset, Windows, part
from emgd.gestures.errors import GestureError
from emgd.gestures.everyday import KINDS, kinds_of
from emgd.gestures.gaussians import Gaussians, Mahalanobis, own_directions
from emgd.gestures.intent import Onset, bar, doubt, novelty
from emgd.gestures.spectrum import Spectrum, usual, whiten
from emgd.gestures.storage import Fields
from emgd.gestures.tuning import Tuning
from emgd.gestures.types import REST, Features, Flags, Floats, Ints, Progress, Scores, first_of
from emgd.i18n import translate as _

_SHRINKAGES = (0.3, 0.6, 0.1)  # the first, unless another is clearly better on held-out repetitions
_CLEARLY = 0.01
_BENEFIT = 0.3  # everyday activity must fit this much better than a gesture to be taken for rest
_SILENT = np.log(30)  # how far a dead channel's power lies below that of the quietest at rest


class _View(NamedTuple):
    """What depends only on which channels work."""

    whiteners: Floats
    metric: Mahalanobis  # the classes, and then the kinds of everyday activity
    origin: Floats
    present: Flags
    powers: Ints  # the features that are log powers
    loudness: Floats  # of each class
    strength: Floats  # its loudness above rest
    rest: Floats  # the powers at rest
    directions: Floats  # from there to each class, scaled so that the class lies at 1


@dataclass(frozen=True)
class RawClassifier:
    evidence_weight: ClassVar[float] = 0.3  # windows overlap, so each brings only this share of new evidence

    rate: float
    tuning: Tuning
    live: Flags  # in training
    floor: float  # the level below which a channel is dead
    reference: Floats  # the usual covariances
    gaussians: Gaussians
    typical: Floats  # each class's distance from its own Gaussian, on held-out repetitions
    everyday: Gaussians | None = None  # its kinds, with the same shared covariance
    bars: Floats | None = None  # the intent that each gesture must reach. A model from emgd 0.2 has none.
    offsets: Floats | None = None  # by which an adaptation has moved the classes

    @property
    def span(self) -> int:
        return first_of(self.rate)

    @classmethod
    def train(
        cls, dataset: Dataset, tuning: Tuning, progress: Progress
    ) -> tuple[Self, HeldOut, Features, Features | None]:
        spectrum, classes, held = (
            Spectrum(dataset.rate, dataset.channels, tuning),
            dataset.classes,
            dataset.settled,
        )
        seen = _measure(dataset, spectrum, dataset.rate, part(progress, 0, 0.4))
        live = np.all(
            [seen.dead[held & (classes == k)].mean(axis=0) < 0.5 for k in np.unique(classes)], axis=0
        )
        if not live.any():
            cause = _("Every channel is flat for much of the time")
            raise GestureError(cause, remedy=_("check the electrodes and record again."))
        quiet = np.array([np.percentile(seen.levels[~seen.dead[:, c], c], 5) for c in np.flatnonzero(live)])
        reference = usual(seen.covariances[::4])
        whiteners, present = whiten(reference, live), spectrum.present(live)
        features = spectrum.features(seen.detail, seen.covariances, whiteners) * present
        _impute(features, ~spectrum.present(~seen.dead), classes)

        levels = (spectrum.pairs[0] == spectrum.pairs[1]) & present
        shrinkage, distances, costs = _cross_validate(
            dataset, features, present, levels, tuning, part(progress, 0.4, 0.9)
        )
        typical = [np.median(distances[held & (classes == k), k]) for k in np.unique(classes)]
        gaussians, everyday, daily = (
            _fit(features[held], classes[held], levels, shrinkage, tuning),
            None,
            None,
        )
        if dataset.everyday:
            daily = _measure(dataset.everyday, spectrum, dataset.rate, part(progress, 0.9, 1))
            if (sound := ~daily.dead[:, live].any(axis=1)).sum() < KINDS:
                cause = _("The signal is flat in the everyday activity")
                raise GestureError(cause, remedy=_("check the electrodes and record again."))
            daily = Features._make(column[sound] for column in daily)
            points = spectrum.features(daily.detail, daily.covariances, whiteners) * present
            everyday = _fit_everyday(points, gaussians, tuning)
        floor = float(quiet.min() - _SILENT)
        classifier = cls(
            dataset.rate, tuning, live, floor, reference, gaussians, np.clip(typical, 0.1, 100), everyday
        )
        bars, chances = classifier._rehearse(dataset, features, distances, costs, levels)
        held_out = HeldOut(features[:, present], costs.argmin(axis=1), np.flatnonzero(live), chances)
        return replace(classifier, bars=bars), held_out, seen, daily

    def _rehearse(
        self, dataset: Dataset, features: Floats, distances: Floats, costs: Floats, levels: Flags
    ) -> tuple[Floats, Floats]:
        """Each gesture's bar, and what a stream would have made of each held-out window, as `HeldOut.chances`."""
        view, count = self._for_channels(self.live.tobytes()), len(self.typical)
        chunks = np.array_split(features, 1 + len(features) // 200)  # to bound the memory
        daily = np.vstack([_costs(view.metric.distances(x), view.metric)[:, count:] for x in chunks])
        found = [
            self._scores(view, *row) for row in zip(features, distances, np.c_[costs, daily], strict=True)
        ]
        smoother = Smoother(self.evidence_weight, self.tuning.change)
        windows = list(zip(found, np.diff(dataset.windows[:, 0], prepend=-1) != 0, strict=True))
        chances = np.array([smoother(scores.likelihoods, fresh) for scores, fresh in windows])
        likeliest = chances.argmax(axis=1)
        own = np.log(distances[np.arange(len(chances)), likeliest] / self.typical[likeliest] + 1e-3)

        def intents(bars: Floats) -> Floats:
            onset, rows = Onset(self.tuning, dataset.step), zip(windows, likeliest, own, strict=True)
            return np.array(
                [onset.intent(scores, k, log, fresh, bars[k]) for (scores, fresh), k, log in rows]
            )

        unbarred, means = intents(np.full(count, np.inf)), self.gaussians.means[:, levels]
        reached = [dataset.by_repetition(unbarred * (likeliest == k), k) for k in range(count)]
        strengths = np.sqrt(((means - means[REST]) ** 2).mean(axis=1))
        bars = np.array(
            [bar(self.tuning, reached[k], strengths[k], bool(self.everyday)) for k in range(count)]
        )
        credible = (doubt(intents(bars), bars[likeliest]) < 1) & (novelty(self.tuning, own) < 1)
        return bars, chances * credible[:, None]

    def moved(self, offsets: Floats) -> Self:
        return replace(self, offsets=offsets)

    def features(self, window: Floats) -> Features:
        return _features(self._spectrum, window, self.floor)

    def score(
        self,
        features: Features,
        sources: Ints,
        working: Flags,
        remainder: tuple[float, Ints] | None = None,
        wearing: Floats | None = None,
    ) -> Scores:
        """`remainder` is a turn of less than an electrode, as `RotationTracker` gives it.

        `wearing` is what this wearing adds to each class, and nothing to rest. It has no part in the distances.
        """
        view, count = self._for_channels(working.tobytes()), len(self.typical)
        covariances = features.covariances[:, sources[:, None], sources]
        vector = self._spectrum.features(features.detail[:, sources], covariances, view.whiteners)
        if remainder and remainder[0]:
            beside, whole = self._spectrum.permutation(remainder[1].tobytes()), vector + view.origin
            vector = vector + remainder[0] * view.present[beside] * (whole[beside] - whole)
        distances = view.metric.distances(vector[None] if wearing is None else vector - wearing)
        costs = _costs(distances, view.metric)
        if wearing is not None:
            costs[REST, :count] = np.minimum(costs.diagonal(), costs[REST, :count])  # it may be mistaken
        return self._scores(view, vector, distances[REST, :count], costs[REST])

    def _scores(self, view: _View, vector: Floats, distances: Floats, costs: Floats) -> Scores:
        """`costs` go on to the kinds of everyday activity."""
        count, powers, sharpness = len(distances), vector[view.powers], self.tuning.sharpness
        # Restless rest can have a gesture's pattern, but not its strength.
        shortfall = np.maximum(view.loudness - powers.sum() / len(powers), 0) / view.strength
        shortfall[REST] = 0
        scores = -sharpness * costs[:count] - self.tuning.faint * np.minimum(shortfall, 1) ** 2
        leads = np.zeros(count)
        if self.everyday:
            daily = costs[count:].min()
            leads = scores / sharpness + daily
            scores[REST] = max(scores[REST], -sharpness * (daily + _BENEFIT))
        efforts = view.directions @ (powers - view.rest)
        return Scores(scores, distances / self.typical, efforts, leads, vector)

    def residual(self, vector: Floats, k: int, working: Flags) -> Floats:
        """How features differ from those of class `k` in training."""
        return np.asarray((vector - self.gaussians.means[k]) * self._for_channels(working.tobytes()).present)

    @cached_property
    def _spectrum(self) -> Spectrum:
        return Spectrum(self.rate, len(self.live), self.tuning)

    @cached_property
    def _for_channels(self) -> Callable[[bytes], _View]:
        gaussians, spectrum, reference = self.gaussians, self._spectrum, self.reference
        means = gaussians.means + (0 if self.offsets is None else self.offsets)
        gaussians = replace(gaussians, means=means).joined(self.everyday)

        @lru_cache(maxsize=8)
        def for_channels(key: bytes) -> _View:
            working = np.frombuffer(key, bool)
            present = spectrum.present(working)
            powers = np.flatnonzero(present[: spectrum.powers])
            loudness, ways = means[:, powers].mean(axis=1), means[:, powers] - means[REST, powers]
            return _View(
                whiten(reference, working),
                Mahalanobis(gaussians, present),
                spectrum.origin(reference, working),
                present,
                powers,
                loudness,
                np.maximum(loudness - loudness[REST], 1),
                means[REST, powers],
                ways / ((ways**2).sum(axis=1, keepdims=True) + 1e-6),
            )

        return for_channels

    def fields(self) -> dict[str, Any]:
        plain = {"live": self.live, "floor": self.floor, "reference": self.reference, "typical": self.typical}
        if self.bars is not None:
            plain["bars"] = self.bars
        if self.everyday:
            plain |= self.everyday.fields_beside("everyday")
        return plain | self.gaussians.fields("raw")

    @classmethod
    def load(cls, fields: Fields, rate: float, tuning: Tuning, channels: int, classes: int) -> Self:
        spectrum = Spectrum(rate, channels, tuning)
        gaussians = Gaussians.load(fields, "raw", classes, spectrum.pairs.shape[1])
        return cls(
            rate,
            tuning,
            fields.ints("live", channels, high=1) == 1,
            float(fields.floats("floor")),
            fields.floats("reference", spectrum.matrices, channels, channels),
            gaussians,
            fields.floats("typical", classes, low=0.1, high=100),
            gaussians.load_beside(fields, "everyday", KINDS),
            fields.floats("bars", classes) if "bars" in fields else None,
        )


def _measure(windows: Windows, spectrum: Spectrum, rate: float, progress: Progress) -> Features:
    measured = windows.measure(lambda w: _features(spectrum, w, -np.inf), first_of(rate), progress)
    return Features(*map(np.array, zip(*measured, strict=True)))


def _features(spectrum: Spectrum, window: Floats, floor: float) -> Features:
    powers, covariances = spectrum.measure(window)
    levels, third = powers.mean(axis=0), len(window) // 3
    flat = (window[-third:] == window[-1]).all(axis=0) | (window[:third] == window[0]).all(axis=0)
    return Features(levels, flat | (levels < floor), powers, covariances)


def _costs(distances: Floats, metric: Mahalanobis) -> Floats:
    """Heavy-tailed, so that a window far from every Gaussian gives no confident answer."""
    return np.asarray(np.log(distances + 1e-3) + metric.volumes)


def _fit(features: Floats, classes: Ints, levels: Flags, shrinkage: float, tuning: Tuning) -> Gaussians:
    """Shrink towards independent features, but for effort, which raises all the levels together."""
    means, within = scatter(features, classes)
    residuals = features - means[classes]
    effort = residuals[:, levels].mean(axis=1)
    apart = (residuals - np.outer(effort, levels)).var(axis=0) + 1e-3
    shared = (1 - shrinkage) * within + shrinkage * (np.diag(apart) + effort.var() * np.outer(levels, levels))
    shared = (shared + shared.T) / 2
    return Gaussians(
        means, shared, tuning.own * own_directions(residuals, classes, shared, round(tuning.directions))
    )


def _fit_everyday(features: Floats, gestures: Gaussians, tuning: Tuning) -> Gaussians:
    kinds = kinds_of(gestures.whitened(features))
    means = np.array([features[kinds == k].mean(axis=0) for k in np.unique(kinds)])
    own = tuning.own * own_directions(
        features - means[kinds], kinds, gestures.shared, round(tuning.directions)
    )
    return Gaussians(means, gestures.shared, own)


def _impute(features: Floats, lost: Flags, classes: Ints) -> None:
    """Give the features of a moment's dropout their class's usual values."""
    for k in np.unique(classes):
        mine, kept = features[classes == k], ~lost[classes == k]
        features[classes == k] = np.where(
            kept, mine, (mine * kept).sum(axis=0) / np.maximum(1, kept.sum(axis=0))
        )


def _cross_validate(
    dataset: Dataset, features: Floats, present: Flags, levels: Flags, tuning: Tuning, progress: Progress
) -> tuple[float, Floats, Floats]:
    """The best shrinkage, with its distances and costs on held-out repetitions."""
    results, splits = [], list(dataset.splits())
    for choice, shrinkage in enumerate(_SHRINKAGES):
        distances, costs = np.zeros((2, len(features), len(dataset.labels)))
        for fold, (learn, test) in enumerate(splits):
            progress((choice + fold / len(splits)) / len(_SHRINKAGES))
            taught = learn & dataset.settled
            gaussians = _fit(features[taught], dataset.classes[taught], levels, shrinkage, tuning)
            metric = Mahalanobis(gaussians, present)
            for some in np.array_split(np.flatnonzero(test), 1 + test.sum() // 200):  # to bound the memory
                distances[some] = metric.distances(features[some])
            costs[test] = _costs(distances[test], metric)
        merit = dataset.accuracy(costs.argmin(axis=1)) - _CLEARLY * (choice > 0)
        results.append((merit, shrinkage, distances, costs))
    return max(results, key=lambda result: result[0])[1:]
