"""The amplitude of a filtered signal, over [samples] or [samples, channels]."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from emgd.dsp.filters import Filter
from emgd.i18n import translate as _


class _Rectified:
    """A full-wave rectifier and a low-pass that rises from zero, with a value for every sample."""

    step = 1

    def __init__(self, smooth: Filter, lag: float) -> None:
        self._smooth = smooth
        self.lag = round(lag)
        """The samples by which the envelope trails the signal."""
        self._started = False

    def reset(self) -> None:
        """Forget the past, as after a gap in the signal."""
        self._smooth.reset()
        self._started = False

    def process(self, block: ArrayLike) -> np.ndarray:
        """The envelope at each of the next samples."""
        x = np.abs(np.asarray(block, dtype=float))
        if len(x) and not self._started:
            # One rectified sample says little of the amplitude, so it must not set the starting level.
            self._smooth.process(np.zeros_like(x[:1]))
            self._started = True
        return self._smooth.process(x)


class Iemg(_Rectified):
    """Integrated EMG: a rectifier and a leaky integrator (Fukuoka et al.)."""

    def __init__(self, rate: float, time_constant_ms: float = 16.0) -> None:
        seconds = time_constant_ms / 1000
        # Above a quarter of the rate, a digital first-order low-pass would ring.
        corner = min(1 / (2 * math.pi * seconds), rate / 4)
        super().__init__(Filter(rate, lowpass=corner, order=1), seconds * rate)


class Mav(_Rectified):
    """Mean absolute value: a rectifier and a slow second-order low-pass (the shoulder paper)."""

    def __init__(self, rate: float, lowpass: float = 1.0) -> None:
        super().__init__(Filter(rate, lowpass=lowpass), rate * math.sqrt(2) / (2 * math.pi * lowpass))


class Rms:
    """Root mean square over a sliding window, with a value after every `step` samples (Saggio et al.)."""

    def __init__(self, rate: float, window_ms: float = 300.0, step_ms: float = 75.0) -> None:
        if not (rate > 0 and 0 < step_ms <= window_ms):
            cause = _("the rate and step must be more than 0, and the window no shorter than the step")
            raise ValueError(cause)
        self.step = max(1, round(rate * step_ms / 1000))
        self._window = max(1, round(rate * window_ms / 1000))
        self.lag = self._window // 2
        """The samples by which the envelope trails the signal."""
        self.reset()

    def reset(self) -> None:
        """Forget the past, as after a gap in the signal."""
        self._squares: np.ndarray | None = None

    def process(self, block: ArrayLike) -> np.ndarray:
        """The envelope at each step that the next samples complete. Before the first sample lie zeros."""
        x = np.asarray(block, dtype=float).T
        if self._squares is None:
            self._squares = np.zeros((*x.shape[:-1], self._window - self.step))
        # Time runs along memory, so that each window is summed in the same order at any block size.
        squares = np.ascontiguousarray(np.concatenate([self._squares, x * x], axis=-1))
        steps = (squares.shape[-1] - self._window) // self.step + 1
        self._squares = squares[..., steps * self.step :]
        if not steps:
            return x.T[:0]
        windows = sliding_window_view(squares, self._window, axis=-1)[..., :: self.step, :]
        return np.asarray(np.sqrt(windows.mean(axis=-1))).T


Envelope = Iemg | Mav | Rms
