"""The vocabulary that the parts of this library share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Progress = Callable[[float], None]

REST = 0
"""The label of no gesture."""
STEP = 0.05  # seconds between decisions
FIRST = 0.3  # seconds of unbroken signal before the first decision
LEAST = 0.4  # a gesture less likely than this loses evidence for a key, so a transition leaves none behind
TOLERANCE = 2.5  # the strangeness at which a movement is refused, unless the user chooses another


@dataclass(frozen=True)
class Classification:
    """What one window looked like."""

    probabilities: Floats  # of each class, rest first
    sure: bool = True
    strangeness: float = 1.0
    turn: float = 0.0
    dead: tuple[int, ...] = ()


class WindowClassifier(Protocol):
    """Reads one stream's windows in order, and may remember where the band sits."""

    def __call__(self, window: Floats, fresh: bool) -> Classification | None:
        """None if the window [samples, channels] holds no usable signal. `fresh` after an interruption."""


class Features(NamedTuple):
    """A window as one of the default method's classifiers measured it, with channels on the last axis."""

    levels: Floats  # log power
    dead: Flags
    detail: Floats
    covariances: Floats


class Scores(NamedTuple):
    """How well each class explains a window. The last three are only for raw EMG."""

    likelihoods: Floats  # logarithms. Everyday activity counts as rest.
    distances: Floats  # as multiples of the typical one
    efforts: Floats = np.zeros(0)  # along the way from rest, at 0, to the class, at 1
    leads: Floats = np.zeros(0)  # over everyday activity, in log distance; 0 if none was taught
    vector: Floats = np.zeros(0)  # the features, with the band's turn undone


def step_of(rate: float) -> int:
    return max(1, round(STEP * rate))


def first_of(rate: float) -> int:
    """A whole number of steps, so that the first decision is never later than FIRST."""
    step = step_of(rate)
    return round(FIRST * rate) // step * step
