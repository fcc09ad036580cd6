"""EMG as one amplitude for each channel every 40 ms, the same at any block size."""

import numpy as np

from emgd import EmgdError, Samples, dsp
from emgd import translate as _
from emgd_glove.meter import BAND_HZ, SLOWEST_HZ

FRAME_S = 0.04


class Frames:
    def __init__(self, rate: float, envelope: bool) -> None:
        if not envelope and rate < SLOWEST_HZ:
            cause = _("raw EMG needs {slowest_hz} Hz or more, not {rate:g}", slowest_hz=SLOWEST_HZ, rate=rate)
            raise EmgdError(cause, remedy=_("if it is an envelope, train with --envelope"))
        self.step = max(round(rate * FRAME_S), 1)
        self.rate = rate / self.step
        low, high = BAND_HZ
        self._filter = None if envelope else dsp.Filter(rate, highpass=low, lowpass=high, notches=(50, 60))
        self._waiting: Samples | None = None

    def process(self, block: Samples) -> Samples:
        """The frames that this block completes. One that lost a sample is NaN."""
        block = np.where(abs(block) < 1e12, block, np.nan)
        values = self._filter.process(block) ** 2 if self._filter else block
        if self._waiting is not None:
            values = np.concatenate([self._waiting, values])
        whole = len(values) // self.step * self.step
        self._waiting = values[whole:]
        means: Samples = values[:whole].reshape(-1, self.step, values.shape[1]).mean(axis=1)
        return np.sqrt(means) if self._filter else means
