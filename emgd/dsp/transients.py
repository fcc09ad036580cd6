"""Telling the frames of a twitch, a knock or arriving hum from those of a contraction.

All three leap up and die away, where a contraction stays. Levels are logarithms of amplitude.
"""

import math

TAIL, FADE = 0.65, 13.0  # a frame this far below the loudest of late is its tail; the loudest fades so fast
AGAINST = -0.55  # what a tail says: not the worst, since a contraction of few motor units has them too
LONGEST_S = 0.1  # nothing that has stayed above `on` for so long is a tail
LEAP = 2.4  # this far above the loudest of two frames ago, it may be the front of a spike
AFTER_LEAP, AFTER_HUM = 0.012, 0.035  # s of evidence that a press then needs besides; and after hum
STEADY_S, RESIDUE = 0.3, 2.0  # hum is steady after so long; and so far below it lies only what is left of it
SOME, MOST = (
    0.6,
    1.5,
)  # how much cancelling takes from a frame that has hum, and from one that has little else
NEAR = 0.5  # hum this near below `on` matters, and hum this far above it is loud
HUM_FRAMES, HUM_SAMPLES = 3, 12  # so many in a row are no chance
CLICK_S = 0.05  # hum that stops may leave a click for this long
ARRIVAL_S, DEAF_S = 0.15, 0.6  # loud hum that has only just begun may be a fluttering lead, and come again


class Transients:
    """Watches frames of raw EMG, of `size` samples each."""

    def __init__(self, size: int, step: float) -> None:
        self._step, self._fade = step, FADE * step
        self._enough = max(HUM_FRAMES, math.ceil(HUM_SAMPLES / size))
        self.restart()

    def restart(self) -> None:
        self._loudest = self._before = -math.inf
        self._up_s = self._loud_s = self._deaf_s = self._click_s = 0.0
        self._hums = self._loud_hums = 0  # frames in a row
        self.extra = 0.0
        """The seconds of evidence that a press must add, if the last frame may be a spike's or a click's."""

    @property
    def fluttering(self) -> bool:
        """Whether loud hum has just begun, or begun again."""
        return self._deaf_s > 0

    def allow(self, level: float, loudness: float, on: float) -> float:
        """Take a frame's level, and that with any hum left in. Give the most that it may say, from -1 to 1."""
        self._follow_hum(loudness - level, loudness - on)
        leap = AFTER_LEAP if loudness - self._before > LEAP else 0.0
        self.extra = 0.0 if level <= on else AFTER_HUM if self._click_s > 0 else leap
        self._before, faded = self._loudest, self._loudest - self._fade
        self._loudest = loudness if loudness > faded else faded
        self._up_s = self._up_s + self._step if level > on else 0.0
        if self._deaf_s > 0 or level < loudness - RESIDUE:
            return -1.0
        if self._up_s > LONGEST_S:
            return 1.0
        # A contraction may be fainter than steady hum.
        return AGAINST if (loudness if self._loud_s > STEADY_S else level) < self._loudest - TAIL else 1.0

    def _follow_hum(self, cancelled: float, above: float) -> None:
        self._loud_s = self._loud_s + self._step if above >= 0 else 0.0
        self._hums = self._hums + 1 if cancelled > SOME and above > -NEAR else 0
        self._loud_hums = self._loud_hums + 1 if cancelled > MOST and above > NEAR else 0
        self._click_s = CLICK_S if self._hums >= self._enough else self._click_s - self._step
        arrived = self._loud_hums >= self._enough and self._loud_s < ARRIVAL_S
        self._deaf_s = DEAF_S if arrived else self._deaf_s - self._step
