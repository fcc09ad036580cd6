"""One person's gestures, learnt from cued recordings."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Self

from numpy.typing import ArrayLike

from emgd.gestures import tuning
from emgd.gestures.adaptation import Adaptation
from emgd.gestures.assessment import Assessment, assess
from emgd.gestures.cda import Cda
from emgd.gestures.dataset import MAX_CHANNELS, MAX_RATE, MIN_ENVELOPE_RATE, MIN_RATE, check_ring, prepare
from emgd.gestures.default import Default
from emgd.gestures.errors import GestureError
from emgd.gestures.hold import HOLDS, fit_hold
from emgd.gestures.storage import Fields, pack
from emgd.gestures.stream import Stream
from emgd.gestures.types import LEAST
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
    hold: float | None = None
    """The seconds that training fitted to the user, if it saw their gestures begin. Provisional."""
    everyday: float = 0.0
    """The seconds of everyday activity that it was taught. Provisional."""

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
        everyday: ArrayLike | None = None,
    ) -> Self:
        """Learn from (samples [n, channels], labels [n]) pairs, label 0 being rest.

        Each unbroken run of a label is one repetition. `ring` holds channel indices as [around the limb,
        along it], if the electrodes form a band. `distance`, "euclidean" or "mahalanobis", is for "cda".
        `progress` is told the fraction done, ending with 1; it may raise to cancel.
        `everyday` is [samples, channels] of ordinary activity, which must type nothing. The hold is fitted
        to the gestures that begin from rest within a piece.
        """
        if method not in ("default", "cda"):
            cause = _("There is no method {method!r}", method=method)
            raise GestureError(cause, remedy=_("use 'default' or 'cda'."))
        if distance not in ("euclidean", "mahalanobis"):
            cause = _("There is no distance {distance!r}", distance=distance)
            raise GestureError(cause, remedy=_("use 'euclidean' or 'mahalanobis'."))
        report, envelope = progress or (lambda done: None), bool(envelope)
        dataset = prepare(pieces, rate, envelope, everyday)
        grid = check_ring(ring, dataset.channels)
        recogniser: Cda | Default
        if method == "cda":
            recogniser, held_out = Cda.train(dataset, envelope, distance, report)
        else:
            recogniser, held_out = Default.train(dataset, envelope, grid, tuning.CHOSEN, report)
        model = cls(
            method,
            dataset.rate,
            dataset.channels,
            envelope,
            assess(dataset, held_out),
            recogniser,
            fit_hold(dataset, held_out.chances, _least(recogniser, envelope)),
            sum(map(len, dataset.everyday.stretches)) / dataset.rate if dataset.everyday else 0.0,
        )
        report(1.0)
        return model

    def stream(self, adaptation: Adaptation | None = None) -> Stream:
        """A new `Stream`, for one wearing of the electrodes."""
        recogniser = self._recogniser
        reader = recogniser.reader(adaptation) if isinstance(recogniser, Default) else recogniser.classify
        least = _least(recogniser, self.envelope)
        return Stream(reader, recogniser.span, self.rate, self.channels, self.labels, self.hold, least)

    def adaptation(self, stored: bytes | None = None) -> Adaptation | None:
        """A new `Adaptation`, or a stored one of this model's. Provisional.

        None for a model that cannot adapt: one for envelopes, by "cda", or from emgd 0.2.
        """
        return self._recogniser.adaptation(stored) if isinstance(self._recogniser, Default) else None

    def to_bytes(self) -> bytes:
        """The versioned form that `from_bytes` opens. It holds numbers, and no code."""
        basics = {
            "method": self.method,
            "rate": self.rate,
            "channels": self.channels,
            "envelope": self.envelope,
        } | {name: value for name, value in (("hold", self.hold), ("everyday", self.everyday)) if value}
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
        hold = float(fields.floats("hold", low=HOLDS[0] / 2, high=10)) if "hold" in fields else None
        everyday = float(fields.floats("everyday", low=0)) if "everyday" in fields else 0.0
        return cls(method, rate, channels, envelope, assessment, recogniser, hold, everyday)


def _least(recogniser: Cda | Default, envelope: bool) -> float:
    """The probability that adds evidence for a key at the fitted hold."""
    if not envelope:
        return LEAST
    return (recogniser.classifier.tuning if isinstance(recogniser, Default) else tuning.Tuning()).least
