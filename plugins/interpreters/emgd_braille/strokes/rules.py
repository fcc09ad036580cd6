"""Where a merged envelope rises and falls. A rule is given one value for each frame."""

import math
from collections import deque
from statistics import median
from typing import Protocol

import numpy as np

LONGEST = 600
"""The frames of the longest stroke."""
RISE = 1.3
"""From the last valley, for a burst to begin."""
FOOT = 0.15
"""It is reckoned from when it passed this share of its peak."""
FAINT = 0.13
"""The share of the usual stroke that a rise must pass too."""
FALL = 0.5
"""A burst ends below this share of its height."""
SWELL, SAG = 0.4, 0.05
"""How quickly that height follows the envelope up and down, so that one wave does not set it."""
DIP, LONGEST_DIP = 0.09, 12
"""A burst outlasts a dip of this share of its own length or the usual one, up to so many frames."""
FIRST_BEAT, LONGEST_BEAT, PHRASE = 31, 50, 100
"""In frames: the beat until one is learnt, the most that it may be, and the longest interval that is a beat."""
EARLY, EARLY_COST, BRIEF_COST = 0.58, 7, 0.6
"""A burst within this share of a beat, or briefer than usual, needs more rise, by these powers of its shortfall."""
FEWEST, KEPT = 2, 15
"""The strokes from which the usual is learnt."""
HYSTERESIS = 0.75


class Rule(Protocol):
    active: bool
    """Whether a burst is under way."""
    length: int
    """The frames that it took, once it has ended."""
    lag: int
    """The frames by which a burst has surely ended before that is noticed."""

    def step(self, value: float, floor: float) -> None: ...

    def finish(self) -> None:
        """The signal ends within a burst."""

    def doubts(self) -> bool:
        """Whether the burst that has just ended is a mere ripple among the strokes before it."""

    def accept(self) -> None:
        """The burst that has just ended was a stroke."""

    def forget(self) -> None:
        """There has been no stroke for a long while."""


class Adaptive:
    """Judges each rise against the valley before it, and each fall against the burst's own height.

    So a weak stroke after a strong one counts, and so do strokes between which the arm never relaxes.
    A slight rise is enough on the beat, whereas one that comes too early must be plain.
    """

    lag = 3

    def __init__(self) -> None:
        self.active, self.length = False, 0
        self._floor = self._valley = self._height = self._peak = self._rise = self._middle = 0.0
        self._now = self._dip = 0
        self._last_middle = -math.inf
        self._burst: deque[float] = deque(maxlen=LONGEST + 1)
        self.forget()

    def step(self, value: float, floor: float) -> None:
        self._floor, self._now = floor, self._now + 1
        if not self.active:
            self._valley = max(min(self._valley, value), floor)
            if value <= max(RISE * self._valley, self._valley + FAINT * self._usual_height):
                return
            self.active, self._height = True, value
            self._burst.clear()
        self._burst.append(value)
        while self._burst[0] - floor < FOOT * max(value - floor, 0) and len(self._burst) > 1:
            self._burst.popleft()  # a ripple of rest may have begun it, long before the stroke
        self._height += (SWELL if value > self._height else SAG) * (value - self._height)
        self._dip = self._dip + 1 if value - floor < FALL * (self._height - floor) else 0
        if self._dip > min(DIP * max(len(self._burst), self._usual_length), LONGEST_DIP):
            self.finish()

    def finish(self) -> None:
        values, floor = np.array(self._burst), self._floor
        peak = values.max()
        self._middle = self._now - np.average(np.arange(len(values)), weights=values[::-1])
        self._peak, self._rise = peak - floor, peak / (self._valley or peak)
        self.active, self.length, self._valley = False, len(values), values[-1]

    def doubts(self) -> bool:
        timely = min((self._middle - self._last_middle) / (EARLY * self._beat), 1)
        full = min(self.length / self._usual_length, 1)
        return bool(self._rise * timely**EARLY_COST * full**BRIEF_COST < 1)

    def accept(self) -> None:
        if (beat := self._middle - self._last_middle) < PHRASE:
            self._beats.append(beat)
            self._beat = min(median(self._beats), LONGEST_BEAT)
        self._last_middle = self._middle
        self._strokes.append((self._peak, self.length))
        if len(self._strokes) >= FEWEST:
            self._usual_height, self._usual_length = map(median, zip(*self._strokes, strict=True))

    def forget(self) -> None:
        self._strokes: deque[tuple[float, float]] = deque(maxlen=KEPT)
        self._beats: deque[float] = deque([FIRST_BEAT] * FEWEST, maxlen=KEPT)
        self._usual_height, self._usual_length, self._beat = 0.0, 1.0, float(FIRST_BEAT)


class Share:
    """The paper's comparator, at a share of the greatest IEMG: the given one, or else that of strokes so far."""

    lag = 0

    def __init__(self, share: float, maximum: float | None) -> None:
        self.active, self.length = False, 0
        self._share, self._fixed, self._maximum = share, maximum is not None, maximum or 0.0
        self._peak = 0.0

    def step(self, value: float, floor: float) -> None:
        self._peak = max(self._peak, value) if self.active else value
        self.length = self.length + 1 if self.active else 1
        if self._fixed:
            threshold = self._share * self._maximum
        else:  # until there has been a stroke, the greatest IEMG is that of rest
            threshold = max(self._share * max(self._maximum, self._peak), 2 * floor)
        self.active = value > threshold * (HYSTERESIS if self.active else 1)

    def finish(self) -> None:
        self.active = False

    def doubts(self) -> bool:
        return False

    def accept(self) -> None:
        if not self._fixed:
            self._maximum = max(self._maximum, self._peak)

    def forget(self) -> None:
        """The greatest stays the greatest."""
