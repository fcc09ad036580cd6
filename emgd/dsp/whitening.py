"""How the adaptive detector measures amplitude: filtered, weighted by frequency, one value a frame."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from emgd.dsp import sections
from emgd.dsp.comb import Comb
from emgd.dsp.detector import Calibration
from emgd.dsp.mains import aliased
from emgd.i18n import translate as _

Samples = NDArray[np.float64]

FRAME = 0.01  # s between decisions
BAND = (45.0, 500.0)  # Hz: motion and most of the heartbeat lie below
NOTCH_WIDTH = 12.0  # Hz: wide, so that it follows drifting hum and rings only briefly
ENOUGH_RATE = 2000  # Hz: faster signals are first averaged down to about this
FREQUENCIES = (60.0, 90.0, 130.0, 180.0, 250.0, 350.0, 450.0)  # Hz at which weights are learnt
DEEPEST = 0.003  # rest counts as no less than this share of the contraction's power
RUMBLE = 75.0  # Hz below which trouble may come later: heartbeat, motion, and a notch's ringing
QUIET = 1.5  # times rest: a frame under this has no hum that matters
ROOMY = 400  # Hz: a slower sensor has too little band to give any up against what may come


class Frames:
    """Cuts a signal into frames of `hop` samples and measures each.

    The amplitude of raw EMG is its RMS after the calibration's filters; that of an envelope is its mean,
    and that of a sparse muscle its peak.
    """

    def __init__(self, calibration: Calibration, rate: float, envelope: bool) -> None:
        if not 0 < rate < np.inf:
            raise ValueError(_("the rate must be above 0, not {rate}", rate=rate))
        self._stride = 1 if envelope else max(1, int(rate // ENOUGH_RATE))
        self.rate = rate / self._stride
        self.size = max(1, round(FRAME * self.rate))
        self._root = math.sqrt(self.size)
        self._sparse = calibration.interval > 0
        self._quiet = calibration.rest * (1 if self._sparse else QUIET)
        self.hop = self.size * self._stride
        self._sections = None if envelope else _design(calibration, self.rate)
        self._comb = None if envelope or calibration.method == 1 else Comb(self.rate, self.size)
        self.restart()

    def restart(self) -> None:
        """Forget the signal so far."""
        self._state: Samples | None = None
        if self._comb:
            self._comb.restart()

    def filtered(self, samples: Samples) -> Samples:
        """The next whole frames after filtering, at `self.rate`."""
        band = self._band(samples)
        return self._comb.process(band) if self._comb else band

    def _band(self, samples: Samples) -> Samples:
        if self._stride > 1:
            samples = samples.reshape(-1, self._stride).sum(axis=1) / self._stride
        if self._sections is None:
            return samples
        if self._state is None:
            self._state, self._offset = np.zeros((1, len(self._sections), 2)), np.array(samples[0], float)
        filtered: Samples = samples - self._offset
        sections.run(self._sections, filtered[None], self._state)
        return filtered

    def amplitudes(self, samples: Samples) -> tuple[list[float], list[float]]:
        """The amplitudes of the next whole frames, and the same before hum was cancelled."""
        band = self._band(samples)
        loud = self._amplitudes(band)
        clean = self._comb.process(band, [each < self._quiet for each in loud]) if self._comb else band
        return loud if clean is band else self._amplitudes(clean), loud

    def _amplitudes(self, filtered: Samples) -> list[float]:
        """Most calls bring one frame, for which numpy is the slower."""
        frames = filtered.reshape(-1, self.size).tolist()
        if self._sections is None:
            return [sum(frame) / self.size for frame in frames]
        if self._sparse:
            return [max(*frame, -min(frame)) for frame in frames]
        return [math.hypot(*frame) / self._root for frame in frames]

    def measure(self, samples: Samples) -> Samples:
        """The amplitudes of the next whole frames, as an array."""
        return np.array(self._amplitudes(self.filtered(samples)))

    def whole(self, samples: Samples) -> Samples:
        """Start afresh on a recording: its whole frames."""
        self.restart()
        return samples[: len(samples) // self.hop * self.hop]


def with_weights(calibration: Calibration, rest: Samples, active: Samples, rate: float) -> Calibration:
    """Add the weights that flatten the spectrum of rest and leave the contraction's RMS as it is."""
    plain = Frames(calibration, rate, envelope=False)
    frequencies = tuple(f for f in FREQUENCIES if f < plain.rate / 2)
    if len(frequencies) < 2:
        return calibration
    quiet, tense = (plain.filtered(plain.whole(x)) for x in (rest, active))
    noise, muscle = (_spectrum(x, plain.rate, frequencies) for x in (quiet, tense))
    power = noise + DEEPEST * muscle
    if not (power.min() > 0 and tense.any()):
        return calibration
    # A band in which the contraction is hardly louder than rest holds only noise.
    power /= np.maximum(1 - noise / np.maximum(muscle, noise), 0.05) ** 2
    if rate >= ROOMY:
        power *= 1 + (RUMBLE / np.array(frequencies)) ** 4
    weights = np.maximum(np.sqrt(power.min() / power), 0.01)
    calibration = replace(calibration, frequencies=frequencies, weights=tuple(weights.tolist()))
    weighted = Frames(calibration, rate, envelope=False)
    weights *= tense.std() / weighted.filtered(weighted.whole(active)).std()
    return replace(calibration, weights=tuple(weights.tolist()))


def _spectrum(samples: Samples, rate: float, frequencies: tuple[float, ...]) -> Samples:
    from scipy import signal  # only calibration pays for it

    size = min(len(samples), max(8, round(0.025 * rate)))
    return np.asarray(np.interp(frequencies, *signal.welch(samples, rate, nperseg=size, detrend=False)))


def _design(calibration: Calibration, rate: float) -> Samples:
    low, high = BAND
    order = 2 if calibration.method == 1 or rate < ROOMY else 4  # a knock on the cable reaches 25 Hz
    stages = [sections.butterworth(order, min(low, rate / 5), rate, "highpass")]
    if rate > 2.5 * high:
        stages.append(sections.butterworth(4, high, rate, "lowpass"))
    for line in sorted({aliased(line, rate) for line in calibration.mains}):
        if 0 < line < rate / 2 and rate > 5 * NOTCH_WIDTH:
            stages.append(sections.notch(line, NOTCH_WIDTH, rate))
    if max(calibration.weights, default=0.0) > 0:
        stages.append(_weighting(calibration, rate))
    return np.vstack(stages)


def _weighting(calibration: Calibration, rate: float) -> Samples:
    """A short filter with about the calibration's weights. Linear prediction gives the one of least delay."""
    gains = np.maximum(calibration.weights, 1e-3 * max(calibration.weights))
    log_gains = np.interp(np.linspace(0, rate / 2, 257), calibration.frequencies, np.log(gains))
    order = min(max(round(rate / 125), 4), 16)
    correlation = np.fft.irfft(np.exp(-2 * log_gains))[: order + 1]
    lags = np.abs(np.subtract.outer(range(order), range(order)))
    taps = np.r_[1.0, -np.linalg.solve(correlation[lags], correlation[1:])]
    return sections.from_taps(taps / np.sqrt(taps @ correlation))
