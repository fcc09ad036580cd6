"""Measuring a burst of the merged envelope, and telling a muscle's from an artefact."""

from typing import NamedTuple

import numpy as np

from emgd_braille.strokes.frames import Frames
from emgd_braille.strokes.history import Scale

SHORTEST = 4
"""In frames."""
SPIKE_FRAMES, SPIKE_SHARE = 3, 0.96
"""A spike has this share of its energy in so many frames: one fewer among strokes, which may be brief too."""
JUMP_S = 0.002
"""Before the filters draw it out, its jumps take no longer than this."""
RAIL_TOLERANCE, CLIPPED_SHARE = 0.02, 0.7
QUIET = 2.0
"""Times the floor: the RMS of a frame that is no part of a burst."""
SLOWEST_HZ = 63
"""The least mean frequency of a muscle, once filtered."""
EDGE = 0.03
"""The share of a burst's rectified signal that lies before its start, and after its end."""


class Burst(NamedTuple):
    start: int
    stop: int
    """In the frames that were measured."""
    efforts: np.ndarray
    """Each module's mean IEMG above its floor, and 0 for one that cannot be trusted."""
    ratio: float
    """How many times its rest the clearest module's mean IEMG was."""
    sound: bool
    """No module was missing, flat or clipped."""


def measure(frames: Frames, scale: Scale, rate: float, in_a_run: bool) -> Burst | None:
    """None for what no muscle made."""
    floors, weights = scale.rests, scale.weights
    sound = np.isfinite(frames.iemg).all(axis=0) & np.isfinite(floors)
    raw, clean = (x.reshape(-1, len(floors)) for x in (frames.raw, frames.clean))
    sound &= ~_clipped(raw)
    # The IEMG trails its burst by more the stronger that was, so the edges come from the signal itself.
    above = np.maximum(np.sqrt((frames.clean**2).mean(axis=1)) - QUIET * floors, 0)
    jumps = _concentrated(np.diff(raw, axis=0), max(round(JUMP_S * rate), 2))
    muscular = sound & ~(jumps | _concentrated(above, SPIKE_FRAMES - in_a_run) | _slow(clean, rate))
    total = np.cumsum((above * weights)[:, muscular].sum(axis=1))
    start, last = np.searchsorted(total, [EDGE * total[-1], (1 - EDGE) * total[-1]]).tolist()
    if last + 1 - start < SHORTEST:
        return None
    means = frames.iemg[start + 1 : last + 3].mean(axis=0)
    efforts = np.where(muscular, np.maximum(means - floors, 0), 0)
    return Burst(start, last + 1, efforts, float((means / floors)[muscular].max()), bool(sound.all()))


def _concentrated(x: np.ndarray, rows: int) -> np.ndarray:
    """Whether nearly all of each column's energy lies in so few rows."""
    energy = np.sort(x * x, axis=0)
    return np.asarray(energy[-rows:].sum(axis=0) >= SPIKE_SHARE * energy.sum(axis=0))


def _slow(clean: np.ndarray, rate: float) -> np.ndarray:
    """Whether each module's waves are as slow as a heartbeat's, a knock's or a loose lead's hum."""
    steepness = 2 * np.sin(np.pi * min(SLOWEST_HZ / rate, 0.25))
    return np.asarray((np.diff(clean, axis=0) ** 2).sum(axis=0) < steepness**2 * (clean**2).sum(axis=0))


def _clipped(raw: np.ndarray) -> np.ndarray:
    """Whether the loud part of each module's signal is nearly all at its two extremes."""
    low, high = raw.min(axis=0), raw.max(axis=0)
    near = RAIL_TOLERANCE * (high - low)
    railed = (raw <= low + near) | (raw >= high - near)
    during = np.maximum.accumulate(railed) & np.maximum.accumulate(railed[::-1])[::-1]
    # A quiet signal on a coarse converter has only extremes too.
    steps = np.abs(np.diff(raw, axis=0))
    fine = ((steps > 0) & (steps < (high - low) / 8)).any(axis=0)
    return np.asarray(fine & (railed.sum(axis=0) - 6 > CLIPPED_SHARE * during.sum(axis=0)))
