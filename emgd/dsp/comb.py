"""Cancelling mains hum and all its harmonics, as they come and go.

Hum repeats every 20 or 16.7 ms, and muscle does not. So the signal less itself one period earlier has no
hum, one period after the hum began. Each frame is taken from that difference if it is the quieter.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from emgd.dsp.shapes import MAINS_HZ

Samples = NDArray[np.float64]

CLOCK_ERRORS = (-0.008, -0.004, 0.0, 0.004, 0.008)  # how far a cheap sensor's clock and the grid may disagree
HIGHEST = 520.0  # Hz: the harmonics above this are outside the detector's band
FEWEST_SAMPLES = 10  # to choose by. At a slow rate they span several frames.
RELUCTANCE = 2.0  # how many times less power a difference must then have besides
CLEARLY, CLOSELY = 1.25, 4.0  # how many times less it always must have, and in the first frame of hum
LOWEST_RATE = 150  # Hz: below it, harmonics alias all over the band
MOST_FRAMES = 500  # at once, to bound the memory of a long block


class Comb:
    """Takes the hum out of frames of `size` samples."""

    def __init__(self, rate: float, size: int) -> None:
        self._taps, self._size = _taps(rate), size
        self._memory = math.ceil(FEWEST_SAMPLES / size) - 1
        self._handicap = self._taps[-1] ** -2.0  # judged unscaled, or an onset would pass for hum
        self._handicap[1:] *= RELUCTANCE if self._memory else 1
        self.restart()

    def restart(self) -> None:
        self._periodic = False
        self._past = np.zeros(len(self._taps) - 1)
        self._powers = np.zeros((self._memory, len(self._handicap)))

    def process(self, x: Samples, quiet: Sequence[bool] = ()) -> Samples:
        """The next whole frames, without their hum. Those that are `quiet` have too little to look for."""
        size, most = self._size, MOST_FRAMES * self._size
        if len(x) > most:
            return np.concatenate(
                [
                    self.process(x[at : at + most], quiet[at // size :][:MOST_FRAMES])
                    for at in range(0, len(x), most)
                ]
            )
        count, joined = len(x) // size, np.concatenate((self._past, x))
        self._past = joined[len(x) :]
        quiet = () if self._memory else quiet
        if quiet and all(quiet):  # nearly always, so that the comb costs next to nothing
            self._periodic = False
            return x
        # One product of one shape for each frame, so that it rounds alike at any block size.
        windows = np.ndarray((count, size, len(self._taps)), float, joined, strides=(8 * size, 8, 8))
        candidates = windows.copy() @ self._taps
        powers = np.einsum("fsc,fsc->fc", candidates, candidates)
        if self._memory:
            recent = np.concatenate((self._powers, powers))
            self._powers = recent[count:]
            for back in range(self._memory):
                powers += recent[back : back + count]
        clean = x
        for frame, (plain, *differences) in enumerate((powers * self._handicap).tolist()):
            least, before = min(differences, default=plain), self._periodic
            self._periodic = least * CLEARLY < plain and not (quiet and quiet[frame])
            # A frame of muscle may match the last period by chance, but seldom closely or twice running.
            if self._periodic and (before or least * CLOSELY < plain):
                clean = x.copy() if clean is x else clean
                clean[frame * size :][:size] = candidates[frame, :, 1 + differences.index(least)]
        return clean


@lru_cache(maxsize=32)
def _taps(rate: float) -> Samples:
    """[taps, candidates], oldest sample first: the signal as it is, and then a difference for each period."""
    lags = np.arange(max(math.ceil(1.5 * rate / min(MAINS_HZ)), 10) + 1)
    lines = [mains * (1 + error) for mains in MAINS_HZ for error in CLOCK_ERRORS if rate >= LOWEST_RATE]
    columns = [(lags == 0) * 1.0, *(_difference(lags, line, rate) for line in lines)]
    return np.ascontiguousarray(np.array(columns).T[::-1])


def _difference(lags: NDArray[np.int_], line: float, rate: float) -> Samples:
    """A period is no whole number of samples, so take the least taps near it that predict each harmonic."""
    period = rate / line
    harmonics = np.arange(line, min(HIGHEST, max(rate / 2, 3.5 * line)), line)
    phases = 2 * np.pi * np.outer(harmonics, lags) / rate
    waves = np.vstack([np.cos(phases), np.sin(phases)])
    near = np.exp(-np.abs(lags - period) / max(period / 8, 1.5)) * (lags >= period / 2)
    wanted = waves[:, 0]
    taps = -near * (waves.T @ np.linalg.solve((waves * near) @ waves.T + 1e-4 * np.eye(len(waves)), wanted))
    taps[0] = 1
    return np.asarray(taps / np.linalg.norm(taps))
