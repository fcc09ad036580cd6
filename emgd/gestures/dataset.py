"""Training recordings: checked, cut into windows, and split into folds by repetition."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from emgd.gestures.errors import GestureError, TooLittleSignal
from emgd.gestures.types import FIRST, REST, Flags, Floats, Ints, Progress, first_of, step_of
from emgd.i18n import translate as _

MAX_CHANNELS = 256
MAX_AROUND = 64
MAX_CLASSES = 64
MAX_LABEL = 2**31 - 1
MAX_RATE = 20_000
MIN_RATE = 100
MIN_ENVELOPE_RATE = 20
LARGEST_SAMPLE = 1e12
MIN_EVERYDAY = 1.0  # seconds
_MAX_WINDOWS = 12_000  # a longer recording is sampled more sparsely, which bounds the work
_MAX_EVERYDAY_WINDOWS = 3000
_MIN_WINDOWS = 6
_FOLDS = 4
_T = TypeVar("_T")


def usable(samples: Floats) -> Flags:
    """Which rows are signal. The others (NaN, infinite, absurd) are gaps."""
    return np.asarray(np.all(np.abs(samples) <= LARGEST_SAMPLE, axis=1))


def runs(values: Ints | Flags) -> list[tuple[int, int]]:
    """The start and end of each stretch of equal values."""
    cuts = [0, *(np.flatnonzero(values[1:] != values[:-1]) + 1).tolist(), len(values)]
    return list(pairwise(cuts)) if len(values) else []


def as_samples(samples: ArrayLike, place: str) -> Floats:
    try:
        array = np.asarray(samples, dtype=float)
    except (TypeError, ValueError):
        raise GestureError(_("it must hold numbers only"), place=place) from None
    if array.ndim != 2:
        raise GestureError(_("it must have a row for each sample and a column for each channel"), place=place)
    return array


@dataclass(frozen=True)
class Windows:
    """The windows on which a stream would have decided."""

    stretches: list[Floats]  # of unbroken signal
    windows: Ints  # [windows, 2]: the stretch, and the sample that ends the window

    def measure(self, feature: Callable[[Floats], _T], span: int, progress: Progress) -> list[_T]:
        """The feature of every window, each at most `span` samples long."""
        rows = []
        for done, (stretch, end) in enumerate(self.windows):
            if done % 200 == 0:
                progress(done / len(self.windows))
            rows.append(feature(self.stretches[stretch][max(0, end - span) : end]))
        return rows


@dataclass(frozen=True)
class Dataset(Windows):
    """Windows with the true class of each."""

    rate: float
    step: float  # seconds from one window to the next
    labels: Ints  # the caller's label of each class, rest first
    classes: Ints  # of each window, as an index into labels
    folds: Ints
    settled: Flags  # whether the label had lasted FIRST seconds, or a brief gesture half its length
    repetitions: int  # of the gesture that has fewest
    live: Ints  # the channels that carry any signal
    everyday: Windows | None

    @property
    def channels(self) -> int:
        return int(self.stretches[0].shape[1])

    def accuracy(self, predictions: Ints) -> float:
        """The mean recall of the classes."""
        return float(
            np.mean(np.bincount(self.classes, predictions == self.classes) / np.bincount(self.classes))
        )

    def by_repetition(self, values: Floats, k: int) -> list[Floats]:
        """The windows' values, for each repetition of class `k`."""
        mine = np.where(self.classes == k, self.windows[:, 0], -1)
        return [values[start:end] for start, end in runs(mine) if mine[start] >= 0]

    def beginning(self, seconds: float) -> Flags:
        """The windows of a gesture that come so soon after rest."""
        early, stretch = np.zeros(len(self.classes), bool), self.windows[:, 0]
        for start, end in runs(self.classes != REST):
            if start and self.classes[start] != REST and stretch[start] == stretch[start - 1]:
                early[start:end][: round(seconds / self.step)] = True
        return early

    def splits(self) -> Iterator[tuple[Flags, Flags]]:
        """Windows to learn from and windows to test on. Every class is in each of the former."""
        for fold in np.unique(self.folds):
            yield self.folds != fold, self.folds == fold


def prepare(
    pieces: Iterable[tuple[ArrayLike, ArrayLike]],
    rate: float,
    envelope: bool,
    everyday: ArrayLike | None = None,
) -> Dataset:
    lowest = MIN_ENVELOPE_RATE if envelope else MIN_RATE
    if not lowest <= rate <= MAX_RATE:
        words = (
            _("the rate of an envelope must be from {lowest} to {most} Hz, not {rate}")
            if envelope
            else _("the rate of raw EMG must be from {lowest} to {most} Hz, not {rate}")
        )
        raise GestureError(words.format(lowest=lowest, most=MAX_RATE, rate=rate))
    checked = [_piece(number, piece) for number, piece in enumerate(pieces, 1)]
    if len({samples.shape[1] for samples, __ in checked}) > 1:
        cause = _("The pieces differ in their number of channels")
        raise GestureError(cause, remedy=_("record them all with one sensor."))
    labels = np.unique(np.concatenate([np.zeros(0, np.int64), *(y for __, y in checked)]))
    if len(labels) < 2 or labels[0] != REST:
        cause = _("Training needs rest (label 0) and at least one gesture")
        raise GestureError(cause, remedy=_("record both."))
    if len(labels) > MAX_CLASSES:
        cause = _(
            "Training takes at most {most} gestures, not {count}.",
            most=MAX_CLASSES - 1,
            count=len(labels) - 1,
        )
        raise GestureError(cause)

    step, first = step_of(rate), first_of(rate)
    step *= 1 + sum(len(y) for __, y in checked) // (step * _MAX_WINDOWS)
    stretches: list[Floats] = []
    rows = []  # stretch, end, label, repetition, whether it is settled
    repetition = 0
    for samples, y in checked:
        good = usable(samples)
        repeats = repetition + np.cumsum(np.diff(y, prepend=y[:1]) != 0)
        repetition += len(y)
        for start, stop in runs(good):
            if good[start] and stop - start >= first:
                last = start + np.arange(first, stop - start + 1, step) - 1
                began, ended = (np.searchsorted(repeats, repeats[last], side) for side in ("left", "right"))
                wait = np.where(y[last] == REST, first, np.minimum(first, (ended - began) / 2))
                place = np.full(len(last), len(stretches)), last + 1 - start
                rows.append(np.c_[*place, y[last], repeats[last], last + 1 - began >= wait])
                stretches.append(samples[start:stop])
    table = np.concatenate([np.zeros((0, 5), np.int64), *rows])
    classes, settled = np.searchsorted(labels, table[:, 2]), table[:, 4] == 1
    for label, count in zip(labels, np.bincount(classes[settled], minlength=len(labels)), strict=True):
        if count < _MIN_WINDOWS:
            error = TooLittleSignal(
                _("There is too little unbroken signal with label {label}", label=label),
                remedy=_("hold it for {seconds:g} s or more, several times.", seconds=2 * FIRST),
            )
            error.label = int(label)
            raise error
    live = np.flatnonzero(np.any([np.ptp(stretch, axis=0) > 0 for stretch in stretches], axis=0))
    if not len(live):
        raise GestureError(_("Every channel is flat"), remedy=_("check the electrodes and record again."))
    folds, repetitions = _assign_folds(classes, table[:, 3], settled)
    joined = _join_rest(folds, classes, table[:, 0])
    if len(np.unique(joined[settled & (classes == REST)])) > 1:
        folds = joined
    daily = None if everyday is None else _everyday(everyday, rate, stretches[0].shape[1])
    return Dataset(
        stretches,
        table[:, :2],
        float(rate),
        step / rate,
        labels,
        classes,
        folds,
        settled,
        repetitions,
        live,
        daily,
    )


def _everyday(given: ArrayLike, rate: float, channels: int) -> Windows:
    samples = as_samples(given, "everyday")
    if samples.shape[1] != channels:
        cause = _(
            "The everyday activity has {given} channels and the gestures have {trained}",
            given=samples.shape[1],
            trained=channels,
        )
        raise GestureError(cause, remedy=_("record them all with one sensor."))
    good, first = usable(samples), first_of(rate)
    stretches = [samples[start:stop] for start, stop in runs(good) if good[start] and stop - start >= first]
    if sum(map(len, stretches)) < MIN_EVERYDAY * rate:
        cause = _("There is less than {seconds:g} s of unbroken everyday activity", seconds=MIN_EVERYDAY)
        raise GestureError(cause, remedy=_("record two minutes of it, or none."))
    step = step_of(rate) * (1 + len(samples) // (step_of(rate) * _MAX_EVERYDAY_WINDOWS))
    ends = [(number, end) for number, x in enumerate(stretches) for end in range(first, len(x) + 1, step)]
    return Windows(stretches, np.array(ends))


def _piece(number: int, piece: tuple[ArrayLike, ArrayLike]) -> tuple[Floats, Ints]:
    try:
        given, marks = piece
        labels = np.asarray(marks, dtype=float)
    except (TypeError, ValueError):
        cause = _("Piece {number} must be a pair of samples and whole-number labels.", number=number)
        raise GestureError(cause) from None
    samples = as_samples(given, _("piece {number}", number=number))
    if not 1 <= samples.shape[1] <= MAX_CHANNELS:
        cause = _("Piece {number} has {shape} channels", number=number, shape=samples.shape[1])
        raise GestureError(cause, remedy=_("use 1 to {most}.", most=MAX_CHANNELS))
    if labels.shape != samples.shape[:1]:
        cause = _(
            "Piece {number} needs one label for each of its {count} samples.",
            number=number,
            count=len(samples),
        )
        raise GestureError(cause)
    if not np.all((labels >= 0) & (labels <= MAX_LABEL) & (labels == np.round(labels))):
        cause = _("The labels of piece {number} must be whole numbers, with 0 for rest.", number=number)
        raise GestureError(cause)
    return samples, labels.astype(np.int64)


def _assign_folds(classes: Ints, repetition: Ints, settled: Flags) -> tuple[Ints, int]:
    """Consecutive repetitions share a fold, since neighbours in time are too alike to test each other."""
    folds, counts = np.zeros(len(classes), np.int64), []
    for k in range(classes.max() + 1):
        mine = np.flatnonzero(classes == k)
        held = np.unique(repetition[mine[settled[mine]]])
        counts.append(len(held))
        # A gesture made only once can be tested only on other parts of itself.
        units, place = (held, repetition[mine]) if len(held) > 1 else (mine[settled[mine]], mine)
        rank = np.minimum(np.searchsorted(units, place), len(units) - 1)
        folds[mine] = rank * min(_FOLDS, len(units)) // len(units)
    return folds, min(counts[1:])


def _join_rest(folds: Ints, classes: Ints, stretch: Ints) -> Ints:
    """Rest goes in the fold of the nearest gesture, whose beginning or end it holds."""
    joined = folds.copy()
    for start, end in runs(stretch):
        moving = start + np.flatnonzero(classes[start:end] != REST)
        if len(moving):
            nearest = np.searchsorted((moving[1:] + moving[:-1]) / 2, np.arange(start, end))
            joined[start:end] = folds[moving[nearest]]
    return joined


def check_ring(ring: ArrayLike | None, channels: int) -> Ints | None:
    """Channel indices as [around the limb, along it]. A flat list is a band one electrode wide."""
    if ring is None:
        return None
    try:
        grid = np.asarray(ring)
    except ValueError:
        raise GestureError(_("Every row of the ring must have the same number of channels.")) from None
    if grid.ndim not in (1, 2) or grid.dtype.kind not in "iu" or not grid.size:
        raise GestureError(_("The ring must list channel indices in order around the limb."))
    if grid.min() < 0 or grid.max() >= channels or len(np.unique(grid)) < grid.size:
        raise GestureError(
            _("The ring must name channels from 0 to {channels}, each at most once.", channels=channels - 1)
        )
    if len(grid) > MAX_AROUND:
        cause = _(
            "The ring may have at most {most} places around the limb, not {count}.",
            most=MAX_AROUND,
            count=len(grid),
        )
        raise GestureError(cause)
    return grid.reshape(len(grid), -1).astype(np.int64)


def part(progress: Progress, start: float, end: float) -> Progress:
    """The progress of one stage of a longer job."""
    return lambda done: progress(start + done * (end - start))
