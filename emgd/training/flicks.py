"""Finding a brief gesture in the seconds after its cue, since nobody follows a cue on time."""

import numpy as np
from numpy.typing import NDArray

from emgd.plugin.device import Samples
from emgd.training.guard import LARGEST, amplitude

FRAME_S = 0.05
EDGE = 0.25
"""Of the way from rest to the peak."""
CLEAR = 8.0
"""How many times the peak must be the usual flutter of rest."""
LEAST_REST_S = 0.3


def find_flick(samples: Samples, rate: float, envelope: bool) -> NDArray[np.bool_] | None:
    """Which samples are the gesture. None unless there is just one clear burst, with rest before it."""
    size = max(round(FRAME_S * rate), 1)
    frames = samples[: len(samples) // size * size].reshape(-1, size, samples.shape[1])
    lead = round(LEAST_REST_S / FRAME_S)
    if len(frames) <= lead or not (np.abs(samples) < LARGEST).all():
        return None
    sizes = amplitude(frames, envelope)
    effort = np.convolve(
        np.pad((sizes - np.median(sizes[:lead], axis=0)).mean(axis=1), 1, "edge"), [1, 2, 1], "valid"
    )
    peak, above = int(effort.argmax()), effort > EDGE * effort.max()
    if above[:lead].any() or effort[peak] <= CLEAR * np.std(effort[~above]):
        return None
    quiet = np.flatnonzero(~above)
    start, end = quiet[quiet < peak].max() + 1, quiet[quiet > peak].min(initial=len(frames))
    if np.any(np.delete(effort, np.s_[start:end]) > 2 * EDGE * effort[peak]):  # it would be learnt as rest
        return None
    return np.asarray((np.arange(len(samples)) >= start * size) & (np.arange(len(samples)) < end * size))
