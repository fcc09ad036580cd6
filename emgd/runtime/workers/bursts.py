"""Telling a link that holds samples back, and then sends them all at once, from one that has failed."""

PAUSE_S = 0.2
FEWEST_SAMPLES = 4
"""Fewer after each pause are only a slow sensor's."""


class Bursts:
    def __init__(self) -> None:
        self._began = self._last = 0.0
        self._samples = self._in_a_row = 0
        self._period_s = 0.0

    def add(self, count: int, now: float) -> None:
        """Note a read that gave `count` samples, perhaps none."""
        if not count:
            return
        if now - self._last > PAUSE_S:
            self._period_s = now - self._began
            brief = self._last - self._began < self._period_s / 3
            self._in_a_row = self._in_a_row + 1 if brief and self._samples >= FEWEST_SAMPLES else 0
            self._began, self._samples = now, 0
        self._last, self._samples = now, self._samples + count

    def seen(self, now: float) -> bool:
        """Whether that is how the samples now come."""
        return self._in_a_row >= 2 and now - self._began < 2 * self._period_s
