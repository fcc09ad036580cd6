"""From blocks of samples to a decision every 50 ms."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emgd.gestures.dataset import as_samples, runs, usable
from emgd.gestures.errors import GestureError
from emgd.gestures.reader import MeantReader
from emgd.gestures.types import LEAST, REST, Floats, WindowClassifier, first_of, step_of
from emgd.gestures.wearing import Movement
from emgd.i18n import translate as _


@dataclass(frozen=True, slots=True)
class Decision:
    """What a `Stream` takes the latest window for."""

    sample: int  # the last one that it saw, counted from the first one processed
    label: int  # REST when unsure
    chances: tuple[float, ...]  # the probability of each of the model's labels
    sure: bool  # False if `label` is REST only because the signal is like no gesture, or like several
    strangeness: float = 1.0  # about 1 for a taught gesture, more for a movement unlike any


class Stream:
    """One wearing of the electrodes. Made by `GestureModel.stream`.

    Missing or flat signal gives no decisions at all: it is neither a gesture nor rest.
    """

    def __init__(
        self,
        reader: WindowClassifier,
        span: int,
        rate: float,
        channels: int,
        labels: tuple[int, ...],
        hold: float | None = None,
        least: float = LEAST,
    ) -> None:
        self.rate, self.labels = rate, labels
        self.hold, self.least = hold, least
        """The model's fitted hold, and the probability that then adds evidence for a key. Provisional."""
        self.step = step_of(rate)
        """Samples between decisions. Any longer wait means that the signal was interrupted."""
        self.turn = 0.0
        """How far the band seems turned since training, in electrodes along the ring's order."""
        self.dead: tuple[int, ...] = ()
        """Channels that worked in training and are now left out."""
        self._classify, self._span = reader, span
        self._recent: Floats = np.zeros((0, channels))
        self._count = 0
        self._due, self._fresh = first_of(rate), True

    @property
    def movement(self) -> Movement | None:
        """The gesture that is under way, to give to an `Adaptation` if the user accepts it. Provisional."""
        return self._classify.movement if isinstance(self._classify, MeantReader) else None

    def refit(self) -> None:
        """The band may have been put on again: let the next few gestures show how it sits. Provisional."""
        if isinstance(self._classify, MeantReader):
            self._classify.refit()

    def process(self, block: ArrayLike) -> list[Decision]:
        """Take samples [n, channels]. A row with a NaN in it is a gap."""
        samples = as_samples(block, _("a block"))
        if samples.shape[1] != self._recent.shape[1]:
            cause = _(
                "The model was trained on {trained} channels and the signal has {given}",
                trained=self._recent.shape[1],
                given=samples.shape[1],
            )
            raise GestureError(cause, remedy=_("use the same sensor, or train again."))
        good = usable(samples)
        if good.all():
            return self._advance(samples)
        decisions = []
        for start, end in runs(good):
            if good[start]:
                decisions += self._advance(samples[start:end])
            else:
                self._count += end - start
                self.gap()
        return decisions

    def gap(self) -> None:
        """The signal was interrupted: forget the window, keep what is known of the band's position."""
        self._recent = self._recent[:0]
        self._due, self._fresh = self._count + first_of(self.rate), True

    def _advance(self, samples: Floats) -> list[Decision]:
        recent = np.ascontiguousarray(np.concatenate([self._recent, samples]))
        self._count += len(samples)
        decisions = []
        while self._due <= self._count:
            end = len(recent) - (self._count - self._due)
            result = self._classify(recent[max(0, end - self._span) : end], self._fresh)
            self._fresh = result is None
            if result is not None:
                self.turn, self.dead = result.turn, result.dead
                label = self.labels[result.probabilities.argmax()] if result.sure else REST
                decisions.append(
                    Decision(
                        self._due - 1,
                        label,
                        tuple(result.probabilities.tolist()),
                        result.sure,
                        result.strangeness,
                    )
                )
            self._due += self.step
        self._recent = recent[-self._span :].copy()
        return decisions
