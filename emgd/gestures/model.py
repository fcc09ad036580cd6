"""One person's gestures, learnt from cued recordings."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Self

from numpy.typing import ArrayLike

from emgd.gestures.assessment import Assessment, assess
from emgd.gestures.cda import Cda
from emgd.gestures.dataset import MAX_CHANNELS, MAX_RATE, MIN_ENVELOPE_RATE, MIN_RATE, check_ring, prepare
from emgd.gestures.default import Default
from emgd.gestures.errors import GestureError
from emgd.gestures.storage import Fields, pack
from emgd.gestures.stream import Stream
from emgd.i18n import translate as _


@dataclass(frozen=True, eq=False)
class GestureModel:
    """Made by `train` or `from_bytes`. It never changes, so any number of streams may share it."""

    method: str
    rate: float
    channels: int  # columns that a block must have
    envelope: bool
    assessment: Assessment = field(repr=False)
    _recogniser: Cda | Default = field(repr=False)

    @property
    def labels(self) -> tuple[int, ...]:
        """Those that it was taught, in rising order, so rest is first."""
        return self.assessment.labels

    @classmethod
    def train(
        cls,
        pieces: Iterable[tuple[ArrayLike, ArrayLike]],
        rate: float,
        method: str = "default",
        envelope: bool = False,
        ring: ArrayLike | None = None,
        *,
        distance: str = "euclidean",
        progress: Callable[[float], None] | None = None,
    ) -> Self:
        """Learn from (samples [n, channels], labels [n]) pairs, label 0 being rest.

        Each unbroken run of a label is one repetition. `ring` holds channel indices as [around the limb,
        along it], if the electrodes form a band. `distance`, "euclidean" or "mahalanobis", is for "cda".
        `progress` is told the fraction done, ending with 1; it may raise to cancel.
        """
        if method not in ("default", "cda"):
            cause = _("There is no method {method!r}", method=method)
            raise GestureError(cause, remedy=_("use 'default' or 'cda'."))
        if distance not in ("euclidean", "mahalanobis"):
            cause = _("There is no distance {distance!r}", distance=distance)
            raise GestureError(cause, remedy=_("use 'euclidean' or 'mahalanobis'."))
        report, envelope = progress or (lambda done: None), bool(envelope)
        dataset = prepare(pieces, rate, envelope)
        grid = check_ring(ring, dataset.channels)
        recogniser: Cda | Default
        if method == "cda":
            recogniser, held_out = Cda.train(dataset, envelope, distance, report)
        else:
            recogniser, held_out = Default.train(dataset, envelope, grid, report)
        model = cls(method, dataset.rate, dataset.channels, envelope, assess(dataset, held_out), recogniser)
        report(1.0)
        return model

    def stream(self) -> Stream:
        """A new `Stream`, for one wearing of the electrodes."""
        return Stream(
            self._recogniser.window_classifier(), self._recogniser.span, self.rate, self.channels, self.labels
        )

    def to_bytes(self) -> bytes:
        """The versioned form that `from_bytes` opens. It holds numbers, and no code."""
        basics = {
            "method": self.method,
            "rate": self.rate,
            "channels": self.channels,
            "envelope": self.envelope,
        }
        return pack(basics | self.assessment.fields() | self._recogniser.fields())

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        """Raises ModelFileError if the bytes are damaged, no model, or from a newer emgd."""
        fields = Fields(bytes(data))
        method = fields.word("method", "default", "cda")
        envelope = bool(fields.ints("envelope", high=1))
        rate = float(fields.floats("rate", low=MIN_ENVELOPE_RATE if envelope else MIN_RATE, high=MAX_RATE))
        channels = int(fields.ints("channels", low=1, high=MAX_CHANNELS))
        assessment = Assessment.load(fields, channels)
        kind = Cda if method == "cda" else Default
        recogniser = kind.load(fields, rate, envelope, channels, len(assessment.labels))
        return cls(method, rate, channels, envelope, assessment, recogniser)
