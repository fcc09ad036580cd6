"""Following a sine wave of any frequency through a stream, in windows of a few cycles.

Each octave has windows twice as long as the one above, made of means of twice as many samples.
"""

from collections.abc import Iterable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

SIZE = 64
FEWEST_CYCLES = 4
LOBE = 3  # bins each side of a peak that hold its power, though the frequency glides
PURE = 0.85  # of a window's power
WIDEST = 0.75  # bins: a steady sine spreads by 0.58
LOWEST_HZ = 0.05
STEP_S = 0.005

_TAPER = np.hanning(SIZE + 1)[:-1]
_BINS = np.arange(SIZE // 2 + 1)
_POWER = 2 / (SIZE * np.sum(_TAPER**2))  # turns a lobe's sum of squares into a mean square


def find_tones(blocks: Iterable[np.ndarray], rate: float) -> tuple[np.ndarray, float]:
    """From blocks of [samples, 2]: a guide, whose sine is followed, and a signal that is measured there.

    Gives the length in seconds too. Each row is a window that holds one clear sine, as its time, the seconds
    that it stands for, its frequency, the guide's amplitude and the signal's.
    """
    octaves = [_Octave(rate, 2**n) for n in range(30) if not n or rate / 2**n / SIZE >= LOWEST_HZ / 8]
    rows, count = [np.empty((0, 5))], 0
    origin = None
    for block in blocks:
        count += len(block)
        block = np.where(np.abs(block) < 1e100, block, np.nan)
        if origin is None and len(whole := block[np.isfinite(block).all(axis=1)]):
            origin = whole[0]  # without a large offset, squares keep their digits
        centred = block if origin is None else block - origin
        means = np.column_stack([centred, centred[:, 0] ** 2])
        for octave in octaves:
            if len(found := octave.look(means)):
                rows.append(found)
            if not len(means := octave.halve(means)):
                break
    tones = np.concatenate(rows)
    return tones[np.argsort(tones[:, 0])], count / rate


class _Octave:
    def __init__(self, rate: float, merged: int) -> None:
        self._rate, self._merged = rate / merged, merged
        self._step = min(max(SIZE // 8, round(STEP_S * self._rate)), SIZE)
        self._unseen = self._odd = np.empty((0, 3))
        self._seen = 0

    def halve(self, means: np.ndarray) -> np.ndarray:
        rows = np.concatenate([self._odd, means])
        rows, self._odd = np.split(rows, [len(rows) // 2 * 2])
        return np.asarray((rows[::2] + rows[1::2]) / 2)

    def look(self, means: np.ndarray) -> np.ndarray:
        self._unseen = np.concatenate([self._unseen, means])
        if len(self._unseen) < SIZE:
            return np.empty((0, 5))
        windows = sliding_window_view(self._unseen, SIZE, axis=0)[:: self._step]
        times = (self._seen + np.arange(len(windows)) * self._step + SIZE / 2) / self._rate
        self._seen += len(windows) * self._step
        self._unseen = self._unseen[len(windows) * self._step :]

        centres = windows @ (_TAPER / _TAPER.sum())
        guide, signal = (np.fft.rfft((windows[:, n] - centres[:, n, None]) * _TAPER) for n in (0, 1))
        lobe = np.abs(_BINS - np.argmax(np.abs(guide), axis=1)[:, None]) <= LOBE
        power = np.abs(guide) ** 2 * lobe
        total = power.sum(axis=1)
        # From the squares of the samples themselves, so that what the means hid or aliased still counts.
        weighted = windows @ (_TAPER**2 / np.sum(_TAPER**2))
        variance = weighted[:, 2] - 2 * centres[:, 0] * weighted[:, 0] + centres[:, 0] ** 2
        with np.errstate(invalid="ignore", divide="ignore"):
            cycles = power @ _BINS / total
            spread = np.sqrt(power @ _BINS**2 / total - cycles**2)
            droop = np.sinc(cycles / SIZE) / np.sinc(cycles / SIZE / self._merged)  # of taking means
            amplitude = np.sqrt(2 * _POWER * total) / droop
            gain = np.abs(np.sum(signal * guide.conj() * lobe, axis=1)) / total
        most = SIZE / 2 - 2 if self._merged == 1 else 2 * FEWEST_CYCLES + 0.1
        clear = (cycles >= FEWEST_CYCLES) & (cycles < most) & (spread < WIDEST) & np.isfinite(gain)
        clear &= amplitude**2 / 2 > PURE * variance
        dwell = np.full(len(times), self._step / self._rate)
        rows = np.column_stack([times, dwell, cycles * self._rate / SIZE, amplitude, amplitude * gain])
        return np.asarray(rows[clear])
