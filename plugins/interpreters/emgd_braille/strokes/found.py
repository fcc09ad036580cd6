"""What is found in the signal. Each has the `sample` at which it was decided."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Stroke:
    sample: int
    onset_s: float
    duration_s: float
    efforts: tuple[float, ...]
    """Each module's mean IEMG above rest, in the sensor's units."""
    gap_s: float | None
    """Since the end of the stroke before, if no signal was lost in between."""
    fingers: tuple[int, ...]
    """Counted from 1, if the settings ask for them and the stroke is one that types."""

    @property
    def strength(self) -> float:
        return sum(self.efforts) / len(self.efforts)

    def as_json(self) -> dict[str, Any]:
        times = {"onset_s": self.onset_s, "duration_s": self.duration_s, "gap_s": self.gap_s}
        known = {name: round(seconds, 3) for name, seconds in times.items() if seconds is not None}
        return known | {"strength": float(f"{self.strength:.4g}")}


@dataclass(frozen=True)
class Pause:
    sample: int
    onset_s: float


@dataclass(frozen=True)
class Fault:
    """Strokes may have been lost here."""

    sample: int


Found = Stroke | Pause | Fault
