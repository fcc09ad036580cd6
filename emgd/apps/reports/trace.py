"""A site's signal, boiled down as it streams past to a few figures for each hundredth of a second."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emgd import dsp
from emgd.dsp.assessment import fill_gaps

FRAME_S = 0.01
BAND_HZ = (20.0, 450.0)
SPECTRUM_FRAMES, SPECTRUM_STEP = 25, 10
SLOWEST_FOR_SPECTRUM_HZ = 500
LARGEST = 1e15  # beyond this a value is garbage


@dataclass(frozen=True)
class Trace:
    """Each array but the last has a value for each frame, and NaN where a sample was missing."""

    rate: float
    """Frames a second."""
    low: np.ndarray
    high: np.ndarray
    iemg: np.ndarray
    """For an envelope, the sensor's own values, as are the next two."""
    rms: np.ndarray
    rms_with_hum: np.ndarray
    median_hz: np.ndarray
    """Of the `SPECTRUM_FRAMES` that start at every `SPECTRUM_STEP`. Empty if the signal cannot show it."""

    @property
    def times(self) -> np.ndarray:
        return (np.arange(len(self.iemg)) + 0.5) / self.rate


class Tracer:
    def __init__(self, opening: np.ndarray, rate: float, envelope: bool) -> None:
        """The `opening` seconds of the signal show which hum to remove."""
        self._rate, self._envelope = rate, envelope
        self._hop = max(1, round(FRAME_S * rate))
        opening = _sound(opening)
        self.mains = () if envelope or np.isnan(opening).all() else dsp.find_mains(fill_gaps(opening), rate)
        self._band = dsp.Filter(rate, highpass=BAND_HZ[0], lowpass=BAND_HZ[1], order=4)
        self._notches, self._iemg = dsp.Filter(rate, notches=self.mains), dsp.Iemg(rate)
        self._waiting = self._unseen = np.empty(0)
        self._frames = [np.empty((5, 0), np.float32)]
        self._medians = [np.empty(0)]

    def add(self, samples: np.ndarray) -> None:
        x = np.concatenate([self._waiting, _sound(samples)])
        x, self._waiting = np.split(x, [len(x) - len(x) % self._hop])
        if not len(x):
            return
        raw = x.reshape(-1, self._hop)
        if self._envelope:
            amplitudes = [raw.mean(axis=1)] * 3
        else:
            humming = self._band.process(x)
            clean = self._notches.process(humming)
            amplitudes = [self._iemg.process(clean).reshape(raw.shape).mean(axis=1)]
            amplitudes += [np.sqrt(np.mean(y.reshape(raw.shape) ** 2, axis=1)) for y in (clean, humming)]
            if self._rate >= SLOWEST_FOR_SPECTRUM_HZ:
                self._take_spectra(clean)
        self._frames.append(np.array([raw.min(axis=1), raw.max(axis=1), *amplitudes], np.float32))

    def finish(self) -> Trace:
        low, high, iemg, rms, with_hum = np.concatenate(self._frames, axis=1)
        self._frames.clear()
        return Trace(self._rate / self._hop, low, high, iemg, rms, with_hum, np.concatenate(self._medians))

    def _take_spectra(self, clean: np.ndarray) -> None:
        size, step = SPECTRUM_FRAMES * self._hop, SPECTRUM_STEP * self._hop
        self._unseen = np.concatenate([self._unseen, clean])
        if len(self._unseen) >= size:
            windows = sliding_window_view(self._unseen, size)[::step]
            self._medians.append(_median_frequency(windows, self._rate))
            self._unseen = self._unseen[len(windows) * step :]


def _sound(samples: np.ndarray) -> np.ndarray:
    return np.where(np.abs(samples) < LARGEST, samples, np.nan)


def _median_frequency(windows: np.ndarray, rate: float) -> np.ndarray:
    """The frequency that halves each window's power."""
    size = windows.shape[1]
    spectra = np.fft.rfft(windows * np.hanning(size))[:, : int(BAND_HZ[1] * size / rate) + 1]
    power = np.abs(spectra) ** 2
    below = np.cumsum(power, axis=1)
    half, rows = below[:, -1] / 2, np.arange(len(power))
    middle = np.argmax(below >= half[:, None], axis=1)
    with np.errstate(invalid="ignore"):
        return np.asarray((middle + 0.5 - (below[rows, middle] - half) / power[rows, middle]) * rate / size)
