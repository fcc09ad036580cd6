"""How well training went, in the terms that a therapist is shown.

The confusion matrix comes from up to four folds of whole repetitions. For `cda` with over 12 channels it
flatters a little, as the same folds chose the channels.
"""

from dataclasses import asdict, dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from emgd.gestures.canonical import canonical_axes, scatter
from emgd.gestures.dataset import MAX_CLASSES, MAX_LABEL, Dataset
from emgd.gestures.storage import Fields, damaged
from emgd.gestures.types import Floats, Ints
from emgd.i18n import translate as _

_RELIABLE = 0.8
_POINTS = 60  # on the map, for each class


class HeldOut(NamedTuple):
    """What a method found on its training windows."""

    features: Floats
    predictions: Ints  # each made without that window's repetition
    channels: Ints
    chances: Floats  # likewise, as a stream would give them; all zero for a window that it would refuse


@dataclass(frozen=True)
class Assessment:
    """Results on held-out repetitions, from 300 ms into each. Labels are the caller's; channels count from 0."""

    labels: tuple[int, ...]  # rest first: the order of the rows and columns of `confusion`
    confusion: tuple[tuple[float, ...], ...]  # [meant][recognised]; each row adds up to 1
    points: tuple[tuple[float, float], ...]  # the canonical map, z1 and z2
    point_labels: tuple[int, ...]
    channels: tuple[int, ...]  # those that the model uses
    drop: tuple[int, ...]  # gestures to give up so that the others are reliable, worst first
    repetitions: int  # of the gesture that has fewest; with only 1, the figures flatter

    @property
    def accuracy(self) -> float:
        """The mean of the diagonal, from 0 to 1."""
        return float(np.mean(np.diag(self.confusion)))

    def fields(self) -> dict[str, Any]:
        """Its part of a stored model."""
        return {f"assessment.{name}": value for name, value in asdict(self).items()}

    @classmethod
    def load(cls, fields: Fields, channels: int) -> Self:
        """From a stored model's fields, which are checked."""
        labels = fields.ints("assessment.labels", range(2, MAX_CLASSES + 1), high=MAX_LABEL)
        count = len(labels)
        points = fields.floats("assessment.points", range(_POINTS * count + 1), 2)
        point_labels = fields.ints("assessment.point_labels", len(points), high=MAX_LABEL)
        drop = fields.ints("assessment.drop", range(count), low=1, high=MAX_LABEL)
        if labels[0] or np.any(np.diff(labels) <= 0) or not np.isin(np.r_[point_labels, drop], labels).all():
            raise damaged(_("its labels disagree"))
        return cls(
            _frozen(labels),
            _frozen(fields.floats("assessment.confusion", count, count, low=0, high=1)),
            _frozen(points),
            _frozen(point_labels),
            _frozen(fields.ints("assessment.channels", range(1, channels + 1), high=channels - 1)),
            _frozen(drop),
            int(fields.ints("assessment.repetitions", high=MAX_LABEL)),
        )


def assess(dataset: Dataset, held_out: HeldOut) -> Assessment:
    labels, classes = dataset.labels, dataset.classes[dataset.settled]
    confusion = np.zeros((len(labels), len(labels)))
    np.add.at(confusion, (classes, held_out.predictions[dataset.settled]), 1)
    confusion /= confusion.sum(axis=1, keepdims=True)

    features = held_out.features[dataset.settled]
    means, within = scatter(features, classes)
    axes = canonical_axes(means, within)[1][:, :2]
    members = [np.flatnonzero(classes == k) for k in range(len(labels))]
    shown = np.concatenate([mine[:: -(-len(mine) // _POINTS)] for mine in members])
    points = np.zeros((len(shown), 2))  # one gesture, or one channel, gives only z1
    points[:, : axes.shape[1]] = (features[shown] - means.mean(axis=0)) @ axes
    return Assessment(
        _frozen(labels),
        _frozen(confusion),
        _frozen(points),
        _frozen(labels[classes[shown]]),
        _frozen(held_out.channels),
        _frozen(labels[to_drop(confusion)]),
        dataset.repetitions,
    )


def to_drop(confusion: Floats) -> list[int]:
    """Give up the least reliable gesture, forgive the mistakes that it attracted, and look again.

    So of two gestures that are taken for each other, only one goes. Rest taken for a gesture counts against it.
    """
    kept, dropped = list(range(len(confusion))), []
    while len(kept) > 1:
        among = confusion[np.ix_(kept, kept)]
        reliability = (np.diag(among) / np.maximum(among.sum(axis=1), 1e-9) - among[0])[1:]
        if reliability.min() >= _RELIABLE:
            break
        dropped.append(kept.pop(1 + int(reliability.argmin())))
    return dropped


def _frozen(array: Floats | Ints) -> tuple[Any, ...]:
    return tuple(map(tuple, array.tolist()) if array.ndim == 2 else array.tolist())
