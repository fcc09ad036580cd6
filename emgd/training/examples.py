"""Labelled signal, and learning from it."""

from collections import Counter
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from emgd.errors import EmgdError, suggest
from emgd.i18n import translate as _
from emgd.plugin.device import Samples
from emgd.recordings import open_recording
from emgd.training.guard import LARGEST, amplitude, window_of
from emgd.training.settings import GestureSettings
from emgd.training.trained import Trained

MOST_VALUES = 100_000_000
"""Of a recording: 17 minutes of 48 channels at 2 kHz."""
UNLABELLED, EVERYDAY = -1, -2

Piece = tuple[Samples, NDArray[np.int64]]


@dataclass(frozen=True)
class Examples:
    rate: float
    columns: tuple[int, ...]
    gestures: tuple[str, ...]
    pieces: list[Piece]
    """Label 0 is rest, 1 is the first gesture, and `UNLABELLED` samples are passed over."""
    everyday: Samples | None = None
    flicks: tuple[int, int] = (0, 0)
    """How many were found, and how many cued."""

    @classmethod
    def read(
        cls, path: Path, settings: GestureSettings, title: str = "label", rate: float | None = None
    ) -> Self:
        """From a recording whose column `title` holds the labels. Its other columns are the device's."""
        recording = open_recording(path, rate, also=title)
        signal = recording.signal
        titles = [name.casefold() for name in signal.channels]
        if title.casefold() not in titles or len(titles) < 2:
            cause = _("it has no column '{title}' beside its signal", title=title)
            remedy = _(
                "add one with 0 for rest and 1 for the first gesture, or give --labels ({remedy})",
                remedy=suggest(title, [*signal.channels, *recording.left_out][-8:]),
            )
            raise EmgdError(cause, remedy=remedy, place=path)
        where = titles.index(title.casefold())
        others = [column for column in range(len(titles)) if column != where]
        columns = settings.columns(replace(signal, channels=tuple(signal.channels[c] for c in others)))
        wanted, blocks, count = [*(others[column] for column in columns), where], [], 0
        with closing(recording.blocks()) as reader:
            for block in reader:
                blocks.append(block[:, wanted])
                if (count := count + blocks[-1].size) > MOST_VALUES:
                    cause = _("over the limit of {most:,} values", most=MOST_VALUES)
                    raise EmgdError(cause, remedy=_("use a part of it"), place=path)
        table = np.concatenate([np.empty((0, len(wanted))), *blocks])
        labels = np.where(np.isnan(table[:, -1]), UNLABELLED, table[:, -1])
        for row in np.flatnonzero(~np.isin(labels, range(EVERYDAY, len(settings.taught) + 1)))[:1]:
            cause = _("at {row:g} s the label is {labels:g}", row=row / signal.rate, labels=labels[row])
            remedy = _(
                "use 0 for rest, 1 to {count} for the profile's gestures in their order, -2 for everyday "
                "activity, and -1 for none of these",
                count=len(settings.taught),
            )
            raise EmgdError(cause, remedy=remedy, place=path)
        samples, daily = table[:, :-1], labels == EVERYDAY
        # The row after each spell of it becomes a gap, so that no window spans two.
        everyday = (
            np.where(daily[:, None], samples, np.nan)[daily | np.roll(daily, 1)] if daily.any() else None
        )
        pieces = [(samples, np.maximum(labels, UNLABELLED).astype(np.int64))]
        return cls(signal.rate, tuple(columns), settings.taught, pieces, everyday)

    def learn(
        self, settings: GestureSettings, progress: Callable[[float], None] = lambda done: None
    ) -> Trained:
        """Only the gestures that `settings` still names are learnt."""
        from emgd.gestures import GestureModel  # scipy would slow the editor's start
        from emgd.gestures.errors import TooLittleSignal

        names = ("rest", *settings.taught)
        pieces = self._relabelled(names)
        sizes = [self._amplitudes(pieces, label, settings.envelope) for label in range(len(names))]
        if lacking := [name for name, found in zip(names, sizes, strict=True) if not len(found)]:
            cause = _("there is no example of {lacking}", lacking=", ".join(lacking))
            raise EmgdError(cause, remedy=_("record every gesture, and rest"))
        ring = np.arange(len(self.columns)).reshape(settings.ring_rows, -1).T if settings.ring else None
        try:
            model = GestureModel.train(
                pieces,
                self.rate,
                settings.method,
                settings.envelope,
                ring,
                distance=settings.distance,
                progress=progress,
                everyday=self.everyday,
            )
        except TooLittleSignal as error:
            cause = _("There is too little unbroken signal of {name}", name=names[error.label])
            raise EmgdError(cause, remedy=error.remedy) from None
        loudest = np.max([np.quantile(found, 0.9, axis=0) for found in sizes], axis=0)
        quiet = np.median(sizes[0], axis=0)
        return Trained(
            model,
            settings.taught,
            self.columns,
            tuple(quiet.tolist()),
            tuple(loudest.tolist()),
            settings.ignore,
        )

    def strays(self, trained: Trained, settings: GestureSettings) -> Counter[str]:
        """The keys that the everyday activity types, although it was taught."""
        from emgd.gestures import Keys

        keys = Keys(trained.model.stream(), tolerance=settings.tolerance)
        found = [] if self.everyday is None else keys.process(self.everyday)
        return Counter(name for key in found if (name := trained.names[key.label]) not in trained.ignored)

    def _relabelled(self, names: tuple[str, ...]) -> list[Piece]:
        known = [names.index(name) if name in names else UNLABELLED for name in ("rest", *self.gestures)]
        new, pieces = np.array([*known, UNLABELLED]), []
        for samples, old in self.pieces:
            labels = new[old]
            cuts = np.flatnonzero(np.diff(labels == UNLABELLED)) + 1
            parts = zip(np.split(samples, cuts), np.split(labels, cuts), strict=True)
            pieces += [(x, y) for x, y in parts if len(y) and y[0] != UNLABELLED]
        return pieces

    def _amplitudes(self, pieces: list[Piece], label: int, envelope: bool) -> Samples:
        """[windows, channels]"""
        window, found = window_of(self.rate), [np.empty((0, len(self.columns)))]
        for samples, labels in pieces:
            mine = samples[(labels == label) & (np.abs(samples) < LARGEST).all(axis=1)]
            windows = mine[: len(mine) // window * window].reshape(-1, window, len(self.columns))
            found.append(amplitude(windows, envelope))
        return np.concatenate(found)
