"""Whether a movement was meant: a gesture rises out of stillness, and looks as it did in training.

Everyday activity often passes through a gesture's shape, but seldom comes to it straight from rest,
and seldom at once.
"""

import math
from collections import deque
from typing import TypeVar

import numpy as np

from emgd.gestures.tuning import Tuning
from emgd.gestures.types import REST, STEP, TOLERANCE, Floats, Scores

_BAR = 0.5  # the intent that a gesture must reach: half of a whole rise
_SLACK = 0.1  # by which a gesture may fall short of its usual peak
_PEAK_WINDOWS = 3
_INTENT_SCALE = 0.45  # the intent that one step of doubt stands for
LATEST = 1.0  # seconds in doubt, after which a movement loses no more
_N = TypeVar("_N", float, Floats)


class Onset:
    """Follows one stream's windows, to know how far each gesture has risen since before it began."""

    def __init__(self, tuning: Tuning, step: float = STEP) -> None:
        self._tuning, self._step = tuning, step
        self._efforts: deque[Floats] = deque(maxlen=1 + round(tuning.look_back / step))
        self._class, self._lowest = REST, 0.0
        self._late, self._reached = 0.0, False

    def intent(self, found: Scores, likeliest: int, log_distance: float, fresh: bool, least: float) -> float:
        """About 1 for a whole rise from rest, plus the gesture's lead over everyday activity.

        It falls with time until it has once reached `least`, so a long hold costs nothing.
        """
        if fresh:  # with no past to go by, it is taken to have been rest
            self._efforts.clear()
            self._efforts.append(0 * found.efforts)
        self._efforts.append(found.efforts)
        if likeliest != REST and (fresh or likeliest != self._class):
            self._lowest = min(efforts[likeliest] for efforts in self._efforts)
            self._late, self._reached = 0.0, False
        self._class = likeliest
        tuning, rise = self._tuning, found.efforts[likeliest] - self._lowest
        likeness = tuning.lead_weight * found.leads[likeliest] - tuning.distance_weight * log_distance
        intent = float(rise + likeness - tuning.lateness * self._late)
        self._reached |= intent > least
        if not self._reached:
            self._late = min(self._late + self._step, LATEST)
        return intent


def bar(tuning: Tuning, intents: list[Floats], strength: float, everyday: bool) -> float:
    """The intent that a gesture must reach, from those in each of its held-out repetitions.

    `strength` is its distance from rest, in log power. The bar is lowered for a gesture that seldom gets
    so far, since a key that cannot be typed is worse than a stray one.
    """
    peaks = [np.sort(found)[-_PEAK_WINDOWS:][0] for found in intents]
    usual = min(_BAR + tuning.everyday_bar * everyday, float(np.median(peaks)) - _SLACK)
    return usual - tuning.rest_drift / max(strength, 0.5)


def doubt(intent: _N, least: _N) -> _N:
    """At 1, a movement is refused for how it began or for being like everyday activity."""
    return 1 + (least - intent) / _INTENT_SCALE


def novelty(tuning: Tuning, log_distance: _N, shape_distance: float = 0.0) -> _N:
    """At 1, a movement is refused for being unlike the gesture."""
    shape = math.log(max(shape_distance / tuning.usual_shape, 1))
    return (log_distance + tuning.shape_weight * shape) / tuning.distance_slack


def strangeness(worst: float) -> float:
    """A doubt or novelty on the scale of the tolerance."""
    return math.pow(TOLERANCE, min(max(worst, -10), 10))
