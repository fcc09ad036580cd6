"""Keeping up with an arm that tires or changes, from the movements that its user accepts."""

import zlib

from emgd.gestures.errors import ModelFileError
from emgd.gestures.raw import RawClassifier
from emgd.gestures.storage import Fields, pack
from emgd.gestures.types import Floats
from emgd.gestures.wearing import MEMORY, Movement, Residuals
from emgd.i18n import translate as _

_TRAINING = 3.0  # movements that the training counts as. Against MEMORY, it keeps a fifth of the say.
_LARGEST = 1e3


class Adaptation:
    """What a model has learnt from accepted movements. Made by `GestureModel.adaptation`. Provisional.

    A stream that is given one learns from no other movement. The model never changes, so a stream
    without it is the way back.
    """

    def __init__(self, classifier: RawClassifier, stored: bytes | None) -> None:
        self._trained = self._classifier = classifier
        self._residuals = Residuals(classifier.gaussians.means.shape)
        self._owner = zlib.crc32(classifier.gaussians.means.astype("<f8").tobytes())
        self.accepted = 0
        """Movements, in all."""
        if stored is not None:
            self._load(Fields(bytes(stored)))

    def accept(self, *movements: Movement) -> None:
        """Learn from movements that were meant. The stream that found them follows at once."""
        for movement in movements:
            self._residuals.add(movement)
        self.accepted += len(movements)
        offsets = self._apply()
        for movement in movements:
            movement._wearing.add(movement, offsets)

    def to_bytes(self) -> bytes:
        """For `GestureModel.adaptation`. It holds each gesture's average, and nothing of their order."""
        learnt = {"residuals": self._residuals.means, "counts": self._residuals.counts}
        return pack({"kind": "adaptation", "model": self._owner, "accepted": self.accepted} | learnt)

    def _load(self, fields: Fields) -> None:
        fields.word("kind", "adaptation")
        if fields.ints("model", high=2**32) != self._owner:
            raise ModelFileError(_("This was learnt with another gesture model"), remedy=_("start afresh."))
        shape = self._residuals.means.shape
        self._residuals.means = fields.floats("residuals", *shape, low=-_LARGEST, high=_LARGEST)
        self._residuals.counts = fields.floats("counts", shape[0], low=0, high=MEMORY)
        self.accepted = int(fields.ints("accepted", high=2**53))
        self._apply()

    def _apply(self) -> Floats:
        offsets = self._residuals.weights(_TRAINING) * self._residuals.means
        self._classifier = self._trained.moved(offsets)
        return offsets
