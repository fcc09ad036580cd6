"""The default method: classifies each window, corrects for a rotated band, and withholds unsure decisions."""

from dataclasses import dataclass
from typing import Any, Self

from emgd.gestures.adaptation import Adaptation
from emgd.gestures.assessment import HeldOut
from emgd.gestures.dataset import Dataset
from emgd.gestures.envelope import EnvelopeClassifier
from emgd.gestures.raw import RawClassifier
from emgd.gestures.reader import MeantReader, Reader
from emgd.gestures.ring import MIN_AROUND, Ring
from emgd.gestures.storage import Fields
from emgd.gestures.tuning import Tuning
from emgd.gestures.types import Ints, Progress, WindowClassifier


@dataclass(frozen=True)
class Default:
    classifier: RawClassifier | EnvelopeClassifier
    ring: Ring | None

    @property
    def span(self) -> int:
        return self.classifier.span

    @classmethod
    def train(
        cls, dataset: Dataset, envelope: bool, grid: Ints | None, tuning: Tuning, progress: Progress
    ) -> tuple[Self, HeldOut]:
        kind = EnvelopeClassifier if envelope else RawClassifier
        classifier, held_out, seen, everyday = kind.train(dataset, tuning, progress)
        if grid is None or len(grid) < MIN_AROUND:
            return cls(classifier, None), held_out
        held = dataset.settled
        seen = seen._replace(levels=seen.levels[held], dead=seen.dead[held] | ~classifier.live)
        return cls(classifier, Ring.train(grid, seen, dataset.classes[held], everyday, tuning)), held_out

    def reader(self, adaptation: Adaptation | None) -> WindowClassifier:
        if isinstance(self.classifier, RawClassifier) and self.classifier.bars is not None:
            return MeantReader(self.classifier, self.ring, adaptation)
        return Reader(self.classifier, self.ring)

    def adaptation(self, stored: bytes | None) -> Adaptation | None:
        if isinstance(self.classifier, RawClassifier) and self.classifier.bars is not None:
            return Adaptation(self.classifier, stored)
        return None

    def fields(self) -> dict[str, Any]:
        return (
            {"ring": self.ring is not None}
            | self.classifier.tuning.fields()
            | self.classifier.fields()
            | (self.ring.fields() if self.ring else {})
        )

    @classmethod
    def load(cls, fields: Fields, rate: float, envelope: bool, channels: int, classes: int) -> Self:
        kind = EnvelopeClassifier if envelope else RawClassifier
        classifier = kind.load(fields, rate, Tuning.load(fields), channels, classes)
        return cls(classifier, Ring.load(fields, channels, classes) if fields.ints("ring", high=1) else None)
