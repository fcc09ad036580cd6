"""How strongly each muscle of a pair works: 0 at rest and 1 at its calibrating contraction."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emgd.dsp.detector import Calibration
from emgd.dsp.presets import PRESETS
from emgd.dsp.sparse import Height
from emgd.dsp.whitening import Frames, Samples

WINDOW_S = 0.15  # over twice a heartbeat's spike, so that the median never sees it
MOST_LEAK = 0.6  # a copy that is louder than this share of its source is no cross-talk
DEAD = 0.1  # of the resting amplitude


class Levels:
    """A running median of each muscle's amplitude, without what is a mere copy of the other muscle."""

    def __init__(self, calibrations: Sequence[Calibration], rate: float, envelope: bool) -> None:
        self._sides = [_Amplitude(calibration, rate, envelope) for calibration in calibrations]
        self.hop = self._sides[0].hop
        self._rest = np.array([c.rest for c in calibrations])
        self._span = np.array([c.active - c.rest for c in calibrations])
        self._dead = -np.inf if envelope else DEAD * self._rest

    def restart(self) -> None:
        for side in self._sides:
            side.restart()

    def measure(self, x: Samples) -> Samples:
        """From whole hops of [samples, 2], a row for each. NaN is a sensor too quiet to be on a muscle."""
        left, right = self._sides
        amplitudes = np.column_stack([left.measure(x[:, 0], x[:, 1]), right.measure(x[:, 1], x[:, 0])])
        return np.where(amplitudes < self._dead, np.nan, (amplitudes - self._rest) / self._span)


class PlainLevels:
    """The paper's chain: band-pass, notch, rectifier and a 1 Hz low-pass."""

    def __init__(self, calibrations: Sequence[Calibration], rate: float, envelope: bool) -> None:
        self.hop = Frames(calibrations[0], rate, envelope).hop
        self._rest = np.array([c.rest for c in calibrations])
        self._span = np.array([c.active - c.rest for c in calibrations])
        preset, mains = PRESETS["shoulder"], {line for c in calibrations for line in c.mains}
        self._chain = [] if envelope else [preset.filter(rate, mains), preset.envelope(rate)]

    def restart(self) -> None:
        for stage in self._chain:
            stage.reset()

    def measure(self, x: Samples) -> Samples:
        for stage in self._chain:
            x = stage.process(x)
        return np.asarray((x[self.hop - 1 :: self.hop] - self._rest) / self._span)


class _Amplitude:
    """One side, through its own calibration's filters."""

    def __init__(self, calibration: Calibration, rate: float, envelope: bool) -> None:
        self._own, self._other = Frames(calibration, rate, envelope), Frames(calibration, rate, envelope)
        self.hop = self._own.hop
        self._window = round(WINDOW_S * rate / self.hop) // 2 * 2 + 1
        self._envelope, self._rest = envelope, calibration.rest
        # A median never sees a sparse muscle's spikes. Their copies are fainter, as an envelope's are.
        self._height = Height(calibration.interval, self.hop / rate) if calibration.interval else None
        self.restart()

    def restart(self) -> None:
        self._own.restart()
        self._other.restart()
        self._last = 0.0
        if self._height:
            self._height.restart()
        rows = np.full((1, 1), self._rest) if self._envelope else np.zeros((6, 1))
        self._past = rows.repeat(self._window - 1, axis=1)

    def measure(self, own: Samples, other: Samples) -> Samples:
        if self._height:
            return np.maximum(self._height.measure(self._own.measure(own)), 2 * DEAD * self._rest)
        if self._envelope:
            return _median(self._windows(self._own.measure(own)[None])[0])
        y, a = self._own.filtered(own), self._other.filtered(other)
        # Cross-talk is the other muscle's signal, fainter and a little late: fit it as p·a + q·b.
        b, self._last = np.concatenate([[self._last], a[:-1]]), a[-1]
        products = np.stack([y * y, y * a, y * b, a * a, b * b, a * b])
        frames = self._windows(products.reshape(6, len(own) // self.hop, -1).mean(axis=2))
        _, ya, yb, aa, bb, ab = frames.sum(axis=2)
        determinant = aa * bb * (1 + 1e-6) - ab * ab + 1e-300
        p, q = (ya * bb - yb * ab) / determinant, (yb * aa - ya * ab) / determinant
        copied = p * ya + q * yb < MOST_LEAK**2 * aa
        p, q = (p * copied)[:, None], (q * copied)[:, None]
        yy, ya, yb, aa, bb, ab = frames
        remains = yy - 2 * (p * ya + q * yb - p * q * ab) + p * p * aa + q * q * bb
        return np.sqrt(np.maximum(np.minimum(_median(remains), _median(yy)), 0))

    def _windows(self, rows: Samples) -> Samples:
        """[rows, frames, window], copied so that each is summed in one order at any block size."""
        rows = np.concatenate([self._past, rows], axis=1)
        self._past = rows[:, rows.shape[1] - self._window + 1 :]
        return np.ascontiguousarray(sliding_window_view(rows, self._window, axis=1))


def _median(windows: Samples) -> Samples:
    return np.sort(windows, axis=1)[:, windows.shape[1] // 2]
