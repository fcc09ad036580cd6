"""A level as one axis of a joystick."""

import math

LONGEST_STEP_S = 0.1
"""After a longer silence, the level is not taken to have been there all along."""


class Stick:
    """It moves nothing until it has been seen centred, so a finger that is found bent does not run away."""

    def __init__(self) -> None:
        self._at: float | None = None
        self._owed = 0.0

    def travel(self, level: float, at: float, speed: float, centre: float, dead_zone: float) -> int:
        """Whole pixels since the last call. Speed grows with the square, for fine aim near the centre."""
        beyond = abs(level - centre) - dead_zone
        if beyond <= 0:
            self._at, self._owed = at, 0.0
        if beyond <= 0 or self._at is None:
            return 0
        reach = (1 - centre if level > centre else centre) - dead_zone
        seconds, self._at = min(max(at - self._at, 0), LONGEST_STEP_S), at
        self._owed += math.copysign((beyond / reach) ** 2, level - centre) * speed * seconds
        pixels = math.trunc(self._owed)
        self._owed -= pixels
        return pixels
