"""Telling early that a muscle may be making a pattern, such as `wake`, and not choosing keys.

A pattern can still choose a key with its first contraction, among the pointer's bands, in hold-to-scan, or
if it does not open with two long ones.
"""

import math

from emgd import Event

PAUSE = 2.5
"""The longest gap within a pattern, in hold times, as `emgd.dsp` has it."""
MOST_WORDS = 8
_OF_ONE_CONTRACTION = ("press", "hold", "release", "tap", "double")


def is_pattern(event: Event) -> bool:
    return event.kind not in _OF_ONE_CONTRACTION


class Rhythm:
    """One muscle's contractions since its last pause. The usual patterns open with two long ones."""

    def __init__(self) -> None:
        self._long: list[bool] = []
        self._pressed: float | None = None
        self._held = False
        self._pause = 0.0
        self._ends = -math.inf

    def observe(self, event: Event) -> None:
        if event.kind == "press":
            if event.at >= self._ends:
                self._long = []
            self._pressed, self._held = event.at, False
        elif event.kind == "hold" and self._pressed is not None:
            self._held, self._pause = True, PAUSE * (event.at - self._pressed)
        elif event.kind == "release":
            self._long.append(self._held)
            self._pressed, self._ends = None, event.at + self._pause
        elif is_pattern(event):
            self._long = []

    def suspect(self, now: float) -> bool:
        going_on = self._pressed is not None or now < self._ends
        return going_on and 0 < len(self._long) <= MOST_WORDS and all(self._long[:2])
