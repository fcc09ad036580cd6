"""Gathering a site's samples into whole hops, with a little of their past."""

import numpy as np

from emgd.dsp.derivations import Derivation

BRIDGED_SAMPLES, BRIDGED_S = 2, 0.1
LARGEST = 1e30  # beyond this a value is garbage, and its square may overflow


class SampleBuffer:
    """Derives the site's signal, bridges isolated lost samples, and marks the rest as NaN."""

    def __init__(
        self, derivation: Derivation, rate: float, hop: int, past: int, limits: tuple[float, float] | None
    ) -> None:
        self._derivation, self._hop, self._past, self._limits = derivation, hop, past, limits
        self._bridge = min(BRIDGED_SAMPLES, int(BRIDGED_S * rate))
        self._values: list[np.ndarray] = []
        self._rails: list[np.ndarray] = []
        self._waiting = 0
        self._cut = False
        self.end = 0
        """The samples passed on so far."""
        self.signal = np.full(past, np.nan)
        """The derived signal up to `end`: the newest hops and `past` samples before them."""
        self.railed = np.zeros(past, bool)
        """Where, in `signal`, a channel was at one of the converter's limits."""

    def before(self, sample: int, length: int) -> np.ndarray:
        """The `length` samples before `sample`."""
        stop = len(self.signal) - (self.end - sample)
        return self.signal[stop - length : stop]

    def cut(self) -> None:
        """The stream broke, so the hop being gathered will never be whole."""
        self._cut = True

    def add(self, block: np.ndarray) -> bool:
        """Take [samples, channels], and say whether `end` moved on."""
        self._values.append(self._derivation(block))
        if self._limits:
            self._rails.append(self._at_limits(block, *self._limits))
        self._waiting += len(block)
        if self._waiting < self._hop:
            return False
        past = self._past
        signal = np.concatenate([self.signal[-past:], *self._values])
        x = signal[past:]
        ready = len(x) if np.abs(x).max() < LARGEST else self._mend(x, ~(np.abs(x) < LARGEST))
        ready -= ready % self._hop
        self._values, self._waiting = [x[ready:]], len(x) - ready
        if not ready:
            return False
        if self._cut:
            x[: self._hop], self._cut = np.nan, False
        self.signal = signal[: past + ready]
        if self._limits:
            railed = np.concatenate([self.railed[-past:], *self._rails])
            self.railed, self._rails = railed[: past + ready], [railed[past + ready :]]
        else:
            self.railed = np.zeros(past + ready, bool)
        self.end += ready
        return True

    def _mend(self, x: np.ndarray, lost: np.ndarray) -> int:
        """Draw lines across short gaps in `x`. Return how many samples no later one can change."""
        x[lost] = np.nan
        bounds = np.flatnonzero(np.diff(lost, prepend=False, append=False)).reshape(-1, 2)
        ready = len(x)
        for start, stop in bounds[bounds[:, 1] - bounds[:, 0] <= self._bridge].tolist():
            last = x[start - 1] if start else self.signal[-1]
            if np.isnan(last):
                continue
            if stop == len(x):
                ready = start
            else:
                x[start:stop] = np.linspace(last, x[stop], stop - start + 2)[1:-1]
        return ready

    def _at_limits(self, rows: np.ndarray, low: float, high: float) -> np.ndarray:
        railed = np.zeros(len(rows), bool)
        for channel in self._derivation.channels:
            railed |= (rows[:, channel] <= low) | (rows[:, channel] >= high)
        return railed
