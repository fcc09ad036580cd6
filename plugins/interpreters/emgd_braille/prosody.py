"""A whole recording's strokes: their timing, stress and pauses."""

import csv
import io
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from statistics import median
from typing import Any

import numpy as np

from emgd import Samples, Signal
from emgd_braille.settings import BrailleSettings
from emgd_braille.strokes.finder import StrokeFinder
from emgd_braille.strokes.found import Stroke

COLUMNS = ("onset_s", "duration_s", "gap_s", "after_pause", "strength", "stress")
CSV_HEADER = ",".join(("stroke", *COLUMNS))


@dataclass(frozen=True)
class Prosody:
    settings: BrailleSettings
    strokes: list[Stroke]
    iemg: np.ndarray
    """The mean over the modules for each frame, and NaN where all were missing."""
    frame_s: float
    lost_s: dict[str, float]
    """For how long each module was missing or flat."""
    unit: str

    @property
    def seconds(self) -> float:
        return len(self.iemg) * self.frame_s

    @property
    def pauses(self) -> list[tuple[float, float]]:
        """The start and end of each, between strokes."""
        return [(s.onset_s - s.gap_s, s.onset_s) for s in self.strokes if s.gap_s and self._after_pause(s)]

    @property
    def pace(self) -> float | None:
        """Strokes a second, pauses aside."""
        beats = [
            stroke.onset_s - before.onset_s
            for before, stroke in zip(self.strokes, self.strokes[1:], strict=False)
            if stroke.gap_s is not None and not self._after_pause(stroke)
        ]
        return len(beats) / sum(beats) if beats else None

    def error_percent(self, true_count: int) -> float:
        """The paper's measure. Misses and extras cancel in it."""
        return 100 * abs(len(self.strokes) - true_count) / true_count

    def usual_efforts(self) -> list[float]:
        """Each module's median."""
        return [median([s.efforts[n] for s in self.strokes] or [0.0]) for n in range(len(self.lost_s))]

    def rows(self) -> list[dict[str, Any]]:
        """One for each stroke. Stress is its strength over the median."""
        usual = median([stroke.strength for stroke in self.strokes] or [1.0])
        return [
            dict.fromkeys(COLUMNS)
            | stroke.as_json()
            | {"after_pause": self._after_pause(stroke), "stress": round(stroke.strength / usual, 2)}
            for stroke in self.strokes
        ]

    def as_csv(self) -> str:
        text = io.StringIO()
        table = csv.DictWriter(text, ("stroke", *COLUMNS))
        table.writeheader()
        for number, row in enumerate(self.rows(), 1):
            table.writerow(row | {"stroke": number, "after_pause": int(row["after_pause"])})
        return text.getvalue()

    def as_json(self, true_count: int | None) -> dict[str, Any]:
        modules = zip(self.lost_s.items(), self.usual_efforts(), strict=True)
        return {
            "count": len(self.strokes),
            "true_count": true_count,
            "error_percent": round(self.error_percent(true_count), 2) if true_count else None,
            "method": self.settings.method,
            "seconds": round(self.seconds, 3),
            "strokes_per_s": round(self.pace, 2) if self.pace else None,
            "unit": self.unit,
            "modules": [
                {"name": name, "strength": float(f"{effort:.4g}"), "lost_s": round(lost, 3)}
                for (name, lost), effort in modules
            ],
            "pauses": [{"onset_s": round(a, 3), "duration_s": round(b - a, 3)} for a, b in self.pauses],
            "strokes": self.rows(),
        }

    def _after_pause(self, stroke: Stroke) -> bool:
        return round(1000 * (stroke.gap_s or 0)) >= self.settings.pause_ms


def analyse(blocks: Callable[[], Iterable[Samples]], signal: Signal, settings: BrailleSettings) -> Prosody:
    """The strokes that it would give live, except that the paper's methods know the greatest IEMG beforehand."""
    if settings.method != "adaptive" and settings.maximum is None:
        iemg = analyse(blocks, signal, settings.model_copy(update={"method": "adaptive"})).iemg
        settings = settings.model_copy(update={"maximum": float(np.nan_to_num(iemg).max(initial=0)) or None})
    means: list[np.ndarray] = [np.empty(0, np.float32)]

    def watch(iemg: np.ndarray) -> None:
        missing = np.isnan(iemg)
        lost[:] += missing.sum(axis=0)
        means.append(
            np.where(missing.all(axis=1), np.nan, np.nan_to_num(iemg).mean(axis=1)).astype(np.float32)
        )

    finder = StrokeFinder(settings, signal, watch)
    lost = np.zeros(len(finder.names))
    found = [each for block in blocks() for each in finder.process(block)] + finder.finish()
    units = {signal.units[module.channels[0]] for module in settings.modules(signal).values()}
    return Prosody(
        settings,
        [each for each in found if isinstance(each, Stroke)],
        np.concatenate(means),
        finder.frame_s,
        dict(zip(finder.names, (lost * finder.frame_s).tolist(), strict=True)),
        units.pop() if len(units) == 1 else "",
    )
