"""The last few seconds of frames, and what they say of each module's rest and effort."""

from typing import NamedTuple

import numpy as np

from emgd_braille.strokes.frames import STEP, Frames

KEPT = 16 * STEP
FEWEST = STEP
"""A module is out of use until it has this many sound frames."""
FLOOR, TOP, PEAK = 0.12, 0.92, 0.98
"""The shares of frames that lie below each of these levels of a module."""
LEAST_RANGE = 8.0
"""A module that shows no strokes is weighed as if they were this many times its floor."""
IDLE_RANGE, IDLE_WEIGHT = 3.5, 1.5
"""Modules whose peak is within this many floors weigh, all together, no more than so many others."""


class Scale(NamedTuple):
    floors: np.ndarray
    """The level of each module at rest, or between strokes. NaN until it is known."""
    rests: np.ndarray
    """The same, of its IEMG."""
    weights: np.ndarray
    """They make the modules' strokes equally high, whatever their gains, and bring the floors' sum to 1."""


class FrameHistory:
    def __init__(self, hop: int, modules: int) -> None:
        self.count = 0
        self._raw, self._clean = np.zeros((2, KEPT, hop, modules))
        self._iemg, self._level = np.full((2, KEPT, modules), np.nan)
        self._grain = np.zeros(modules)
        self.scale = Scale(np.full(modules, np.nan), np.full(modules, np.nan), np.zeros(modules))

    def add(self, frames: Frames) -> None:
        rows = np.arange(self.count, self.count + len(frames.iemg)) % KEPT
        self._raw[rows], self._clean[rows], self._iemg[rows] = frames.raw, frames.clean, frames.iemg
        self._level[rows], self._grain = frames.level, frames.grain
        self.count += len(rows)

    def update_scale(self) -> None:
        floors, tops, peaks = self._quantiles(self._level, FLOOR, TOP, PEAK)
        (rests,) = self._quantiles(self._iemg, FLOOR)
        weights = np.nan_to_num(1 / np.maximum(tops, LEAST_RANGE * floors))
        idle = peaks < IDLE_RANGE * floors
        weights[idle] *= IDLE_WEIGHT / max(idle.sum(), IDLE_WEIGHT)
        self.scale = Scale(floors, rests, weights / (np.nansum(weights * floors) or 1))

    def _quantiles(self, x: np.ndarray, *shares: float) -> np.ndarray:
        """NaN for a module with too few sound frames."""
        ranked, sound = np.sort(x, axis=0), np.isfinite(x).sum(axis=0)
        values = np.take_along_axis(ranked, np.outer(shares, sound).astype(int), axis=0)
        values = np.maximum(values, self._grain / 2)
        return np.where((sound >= FEWEST) & (values > 0), values, np.nan)

    def between(self, start: int, stop: int) -> Frames:
        rows = np.arange(start, stop) % KEPT
        return Frames(self._raw[rows], self._clean[rows], self._iemg[rows], self._level[rows], self._grain)
