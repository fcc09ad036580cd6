"""Where a merged envelope rises and falls. A rule is given one value for each frame."""

from collections import deque
from statistics import median
from typing import Protocol

RISE = 1.7
"""From the last valley, for a burst to begin."""
FAINT, FAINT_OF_GREATEST = 0.15, 0.08
"""The shares of the usual and of the greatest recent stroke that a rise must pass too."""
FALL = 0.44
"""A burst ends below this share of its height."""
SWELL, SAG = 0.25, 0.02
"""How quickly that height follows the envelope up and down, so that one wave does not set it."""
DIP, USUAL_DIP, LONGEST_DIP = 0.1, 0.15, 12
"""A burst outlasts a dip of these shares of its own length and the usual one, up to so many frames."""
FEWEST, KEPT = 2, 15
"""The strokes from which the usual is learnt."""
HYSTERESIS = 0.75


class Rule(Protocol):
    active: bool
    """Whether a burst is under way."""

    def step(self, value: float, floor: float) -> None: ...

    def faint(self) -> bool:
        """Whether the burst that has just ended is a mere echo of the strokes before it."""

    def accept(self) -> None:
        """The burst that has just ended was a stroke."""

    def forget(self) -> None:
        """There has been no stroke for a long while."""


class Adaptive:
    """Judges each rise against the valley before it, and each fall against the burst's own height.

    So a weak stroke after a strong one counts, and so do strokes between which the arm never relaxes.
    """

    def __init__(self) -> None:
        self.active = False
        self._valley = self._height = self._floor = self._least = self._least_dip = 0.0
        self._length = self._dip = 0
        self._strokes: deque[tuple[float, int]] = deque(maxlen=KEPT)

    def step(self, value: float, floor: float) -> None:
        self._floor = floor
        if not self.active:
            self._valley = max(min(self._valley, value), floor)
            if value > max(RISE * self._valley, self._valley + self._least):
                self.active, self._height, self._length, self._dip = True, value, 0, 0
            return
        self._length += 1
        self._height += (SWELL if value > self._height else SAG) * (value - self._height)
        self._dip = self._dip + 1 if value - floor < FALL * (self._height - floor) else 0
        if self._dip > min(max(DIP * self._length, self._least_dip), LONGEST_DIP):
            self.active, self._valley = False, value

    def faint(self) -> bool:
        return self._height - self._floor < self._least

    def accept(self) -> None:
        self._strokes.append((self._height - self._floor, self._length - self._dip))
        heights, lengths = zip(*self._strokes, strict=True)
        self._least = FAINT_OF_GREATEST * max(heights)
        if len(heights) >= FEWEST:
            self._least, self._least_dip = (
                max(self._least, FAINT * median(heights)),
                USUAL_DIP * median(lengths),
            )

    def forget(self) -> None:
        self._strokes.clear()
        self._least = self._least_dip = 0.0


class Share:
    """The paper's comparator, at a share of the greatest IEMG: the given one, or else that of strokes so far."""

    def __init__(self, share: float, maximum: float | None) -> None:
        self.active = False
        self._share, self._fixed, self._maximum = share, maximum is not None, maximum or 0.0
        self._peak = 0.0

    def step(self, value: float, floor: float) -> None:
        self._peak = max(self._peak, value) if self.active else value
        if self._fixed:
            threshold = self._share * self._maximum
        else:  # until there has been a stroke, the greatest IEMG is that of rest
            threshold = max(self._share * max(self._maximum, self._peak), 2 * floor)
        self.active = value > threshold * (HYSTERESIS if self.active else 1)

    def faint(self) -> bool:
        return False

    def accept(self) -> None:
        if not self._fixed:
            self._maximum = max(self._maximum, self._peak)

    def forget(self) -> None:
        """The greatest stays the greatest."""
