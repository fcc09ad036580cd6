"""Whether a movement was meant: a gesture rises out of stillness, and looks as it did in training.

Everyday activity often passes through a gesture's shape, but seldom comes to it straight from rest.
"""

import math
from collections import deque
from typing import TypeVar

import numpy as np

from emgd.gestures.types import REST, STEP, TOLERANCE, Floats, Scores

_LOOK_BACK = 1.0  # seconds before a gesture in which the arm should have been still
_DISTANCE_WEIGHT = 0.5
_BAR = 0.55  # the intent that a gesture must reach
_LEAD = 0.75  # and how much more, once it can be compared with everyday activity
_REST_DRIFT = 0.25  # of log power from one hour to the next, which is much of a faint gesture's rise
_SLACK = 0.1  # by which a gesture may fall short of its usual peak
_PEAK_WINDOWS = 3
_INTENT_SCALE = 0.45  # the intent that one step of doubt stands for
_DISTANCE_SLACK = (
    0.9  # the log distance, beyond what is usual in this wearing, at which a movement is refused
)
# The shape round the limb outlasts a new wearing better than the details do.
_SHAPE_WEIGHT, _USUAL_SHAPE = 0.25, 0.22
_N = TypeVar("_N", float, Floats)


class Onset:
    """Follows one stream's windows, to know how far each gesture has risen since before it began."""

    def __init__(self, step: float = STEP) -> None:
        self._efforts: deque[Floats] = deque(maxlen=1 + round(_LOOK_BACK / step))
        self._class, self._lowest = REST, 0.0

    def intent(self, found: Scores, likeliest: int, log_distance: float, fresh: bool) -> float:
        """About 1 for a whole rise from rest, plus the gesture's lead over everyday activity."""
        if fresh:  # with no past to go by, it is taken to have been rest
            self._efforts.clear()
            self._efforts.append(0 * found.efforts)
        self._efforts.append(found.efforts)
        if likeliest != REST and (fresh or likeliest != self._class):
            self._lowest = min(efforts[likeliest] for efforts in self._efforts)
        self._class = likeliest
        rise = found.efforts[likeliest] - self._lowest
        return float(rise + found.leads[likeliest] - _DISTANCE_WEIGHT * log_distance)


def bar(intents: list[Floats], strength: float, everyday: bool) -> float:
    """The intent that a gesture must reach, from those in each of its held-out repetitions.

    `strength` is its distance from rest, in log power. The bar is lowered for a gesture that seldom gets
    so far, since a key that cannot be typed is worse than a stray one.
    """
    peaks = [np.sort(found)[-_PEAK_WINDOWS:][0] for found in intents]
    return min(_BAR + _LEAD * everyday, float(np.median(peaks)) - _SLACK) - _REST_DRIFT / max(strength, 0.5)


def doubt(intent: _N, least: _N) -> _N:
    """At 1, a movement is refused for how it began or for being like everyday activity."""
    return 1 + (least - intent) / _INTENT_SCALE


def novelty(log_distance: _N, shape_distance: float = 0.0) -> _N:
    """At 1, a movement is refused for being unlike the gesture."""
    shape = math.log(max(shape_distance / _USUAL_SHAPE, 1))
    return (log_distance + _SHAPE_WEIGHT * shape) / _DISTANCE_SLACK


def strangeness(worst: float) -> float:
    """A doubt or novelty on the scale of the tolerance."""
    return math.pow(TOLERANCE, min(max(worst, -10), 10))
