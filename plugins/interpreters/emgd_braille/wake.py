"""The wake pattern, made of strokes."""

from emgd import dsp
from emgd_braille.strokes.found import Fault, Found, Stroke


class Wake:
    def __init__(self, long_s: float, rate: float) -> None:
        self._long_s, self._rate = long_s, rate
        self._rhythm = dsp.Rhythm(dsp.Timing().patterns, round(long_s * rate))
        self._due: int | None = None

    def add(self, found: Found) -> None:
        if isinstance(found, Fault):
            self._rhythm.spoil(found.sample)
            self._due = None
        elif isinstance(found, Stroke):
            onset = round(found.onset_s * self._rate)
            self._rhythm.add(onset, onset, found.sample, found.duration_s >= self._long_s)
            self._due = found.sample + self._rhythm.ending if self._rhythm.matches() else None

    def due(self, before: int) -> list[int]:
        """The sample at which the pattern was complete, once that has passed."""
        if self._due is None or self._due >= before:
            return []
        due, self._due = self._due, None
        return [due]
