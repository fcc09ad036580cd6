"""The default method's classifier for envelopes: with no spectrum to go by, it reads each channel's history."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from emgd.gestures.assessment import HeldOut
from emgd.gestures.canonical import softmax
from emgd.gestures.dataset import Dataset, part
from emgd.gestures.network import Network
from emgd.gestures.storage import Fields
from emgd.gestures.tuning import Tuning
from emgd.gestures.types import FIRST, REST, Features, Flags, Floats, Ints, Progress, Scores

_AGES = np.array(
    [0, 0.05, 0.1, 0.2, 0.35, 0.6, 1.0, 1.5, 2.2, 3.0]
)  # seconds; the edges of the history's bins
_RECENT = 4  # bins that make a channel's present level
_ONSET = 1.0  # seconds
_SPLICED = 0.15  # of the examples have another's past, so that a sudden change is followed
_DROPOUT = 0.1  # of the examples have a dead channel
_EVERYDAY_SHARE = 0.25  # of the examples, if there is any
_EVERYDAY_SPREAD = 0.3
_REST_KEPT = 0.96
_EXEMPLARS = 40  # of each class


@dataclass(frozen=True)
class _Scale:
    """From levels to the network's inputs."""

    lowest: Floats  # of each channel
    softening: float
    centre: Floats
    spread: float

    def __call__(self, history: Floats) -> Floats:
        return (np.log(np.maximum(history - self.lowest, 0) + self.softening) - self.centre) / self.spread


@dataclass(frozen=True)
class EnvelopeClassifier:
    evidence_weight: ClassVar[float] = 1.0  # the history already holds all the evidence

    rate: float
    tuning: Tuning
    live: Flags
    scale: _Scale
    network: Network
    exemplars: Floats  # [classes, exemplars, channels]
    typical: float  # the distance from a held-out gesture to its nearest exemplar

    @property
    def span(self) -> int:
        return int(_edges(self.rate)[-1])

    @classmethod
    def train(
        cls, dataset: Dataset, tuning: Tuning, progress: Progress
    ) -> tuple[Self, HeldOut, Features, Features | None]:
        edges, classes, count = _edges(dataset.rate), dataset.classes, len(dataset.labels)
        history = np.array(dataset.measure(lambda w: _history(w, edges), edges[-1], part(progress, 0, 0.1)))
        live = np.isin(np.arange(dataset.channels), dataset.live)
        lowest = np.min([stretch.min(axis=0) for stretch in dataset.stretches], axis=0)
        scale = _Scale(
            lowest,
            max(1e-30, tuning.softening * float((history - lowest)[..., live].mean())),
            0 * lowest,
            1.0,
        )
        logs = scale(history).reshape(-1, dataset.channels)
        scale = replace(
            scale, centre=logs.mean(axis=0), spread=max(1e-3, float(logs.std(axis=0)[live].mean()))
        )
        inputs, random = scale(history), np.random.default_rng(0)
        present = inputs[:, :_RECENT].mean(axis=1)

        everyday = inputs[:0]
        if dataset.everyday:
            daily = dataset.everyday.measure(lambda w: _history(w, edges), edges[-1], lambda done: None)
            everyday = scale(np.array(daily))

        networks, splits = [], list(dataset.splits())
        weights = np.where(dataset.beginning(_ONSET), tuning.onset_weight, 1.0)
        scores, distances = np.zeros((len(classes), count)), np.zeros(len(classes))
        for fold, (learn, test) in enumerate(splits):
            progress(0.1 + 0.9 * fold / len(splits))
            examples = inputs[learn], classes[learn], weights[learn]
            networks.append(_train_network(*examples, everyday, scale(lowest), tuning, random))
            scores[test] = networks[-1].scores(inputs[test].reshape(test.sum(), -1))
            exemplars = _exemplars(present[learn], classes[learn])
            distances[test] = [
                _distances(exemplars[k], p) for p, k in zip(present[test], classes[test], strict=True)
            ]
        lead = (scores[:, 1:].max(axis=1) - scores[:, REST])[classes == REST]
        bias = max(0.0, float(np.quantile(lead, _REST_KEPT)))
        scores[:, REST] += bias
        network = Network.average(networks)
        network.outer[-1, REST] += bias
        typical = float(np.clip(np.quantile(distances[classes != REST], 0.75), 0.01, 100))
        classifier = cls(dataset.rate, tuning, live, scale, network, _exemplars(present, classes), typical)

        def seen(rows: Floats) -> Features:
            levels = 2 * (scale.spread * rows[:, :_RECENT].mean(axis=1) + scale.centre)
            return Features(levels, np.tile(~live, (len(rows), 1)), rows, np.zeros(0))

        held_out = HeldOut(present[:, live], scores.argmax(axis=1), dataset.live, softmax(scores))
        return classifier, held_out, seen(inputs), seen(everyday) if len(everyday) else None

    def features(self, window: Floats) -> Features:
        """A quiet muscle may be flat. A channel that is flat below its lowest level or above the mean is dead."""
        history, scale = _history(window, self._edges), self.scale
        last = window[-round(2 * FIRST * self.rate) :]
        above = last[-1] - scale.lowest
        flat = (last == last[-1]).all(axis=0)
        dead = flat & ((above < 0) | (above > scale.softening / self.tuning.softening))
        levels = 2 * (scale.spread * scale(history[:_RECENT]).mean(axis=0) + scale.centre)
        return Features(levels, dead, history, np.zeros(0))

    def score(self, features: Features, sources: Ints, working: Flags) -> Scores:
        inputs = self.scale(np.where(working, features.detail[:, sources], self.scale.lowest))
        distances = _distances(self.exemplars[..., working], inputs[:_RECENT, working].mean(axis=0))
        return Scores(self.network.scores(inputs.ravel()), distances / self.typical)

    @cached_property
    def _edges(self) -> Ints:
        return _edges(self.rate)

    def fields(self) -> dict[str, Any]:
        plain = {"live": self.live, "exemplars": self.exemplars, "typical": self.typical}
        return plain | vars(self.scale) | self.network.fields()

    @classmethod
    def load(cls, fields: Fields, rate: float, tuning: Tuning, channels: int, classes: int) -> Self:
        scale = _Scale(
            fields.floats("lowest", channels),
            float(fields.floats("softening", low=1e-30)),
            fields.floats("centre", channels, low=-100, high=100),
            float(fields.floats("spread", low=1e-3, high=100)),
        )
        return cls(
            rate,
            tuning,
            fields.ints("live", channels, high=1) == 1,
            scale,
            Network.load(fields, (len(_AGES) - 1) * channels, classes),
            fields.floats("exemplars", classes, range(1, 257), channels),
            float(fields.floats("typical", low=0.01, high=100)),
        )


def _edges(rate: float) -> Ints:
    """In samples, and at least one apart."""
    return np.cumsum([0, *np.maximum(1, np.round(np.diff(_AGES) * rate))]).astype(np.int64)


def _history(window: Floats, edges: Ints) -> Floats:
    """The mean of each bin, newest first. A bin from before the signal began repeats the oldest there is."""
    starts = edges[:-1][edges[:-1] < len(window)]
    sums = np.add.reduceat(window[::-1], starts, axis=0)
    means = sums / np.diff(starts, append=len(window))[:, None]
    return np.asarray(means[np.minimum(np.arange(len(edges) - 1), len(starts) - 1)])


def _train_network(
    inputs: Floats,
    classes: Ints,
    weights: Floats,
    everyday: Floats,
    silence: Floats,
    tuning: Tuning,
    random: np.random.Generator,
) -> Network:
    counts, (_, bins, channels) = np.bincount(classes), inputs.shape
    even = weights / np.bincount(classes, weights)[classes] / len(counts)
    rest = tuning.rest_share - _EVERYDAY_SHARE * bool(len(everyday))  # everyday activity is part of it
    odds = np.cumsum((1 - rest) * even + rest * (classes == REST) / counts[REST])
    evenly, examples = np.cumsum(even), inputs.astype(np.float32)

    def draw(size: int) -> tuple[Any, Ints]:
        chosen = np.searchsorted(odds, random.random(size) * odds[-1])
        batch, spliced, dropped = examples[chosen], int(_SPLICED * size), int(_DROPOUT * size)
        past = examples[np.searchsorted(evenly, random.random(spliced) * evenly[-1])]
        old = np.arange(bins) >= random.integers(3, 7, (spliced, 1))
        batch[:spliced][old] = past[old]
        lost = random.integers(channels, size=dropped * (channels > 2))
        batch[size - 1 - np.arange(len(lost)), :, lost] = silence[lost, None]
        batch += tuning.noise * 12**0.5 * (random.random(batch.shape, dtype=np.float32) - 0.5)
        if not len(everyday):
            return batch.reshape(size, -1), classes[chosen]
        # Louder and softer too, since two minutes show only some of a day.
        daily = everyday[random.integers(len(everyday), size=int(_EVERYDAY_SHARE * size))]
        daily = daily + random.normal(0, _EVERYDAY_SPREAD, (len(daily), 1, channels))
        kept = np.sort(random.permutation(size)[len(daily) :])
        batch = np.concatenate([batch[kept], daily.astype(np.float32)])
        return batch.reshape(size, -1), np.r_[classes[chosen[kept]], np.full(len(daily), REST)]

    return Network.train(draw, len(counts), tuning.weight_decay, random)


def _exemplars(levels: Floats, classes: Ints) -> Floats:
    members = [np.flatnonzero(classes == k) for k in np.unique(classes)]
    return np.array([levels[mine[np.arange(_EXEMPLARS) * len(mine) // _EXEMPLARS]] for mine in members])


def _distances(exemplars: Floats, levels: Floats) -> Floats:
    return np.asarray(((exemplars - levels) ** 2).mean(axis=-1).min(axis=-1))
