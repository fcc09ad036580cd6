"""Features of raw EMG: the power of each channel in bands, and how the channels vary together."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
from scipy.fft import rfft

from emgd.gestures.tuning import Tuning
from emgd.gestures.types import Flags, Floats, Ints, first_of

_EDGES = (20, 45, 75, 120, 190, 300, 480)  # Hz
_SLOW_EDGES = (15, 45, 72, 120)  # for a sensor that cannot reach 190 Hz
_HUM = (46, 64)
_MAX_POWERS = 600
_MAX_PAIRED = 16  # channels; above this the pairs outnumber what a training session can teach
_TINY = 1e-30


class Spectrum:
    """A feature vector is the log powers [band, channel], then each matrix logarithm's upper triangle."""

    def __init__(self, rate: float, channels: int, tuning: Tuning) -> None:
        self.channels, size = channels, first_of(rate)
        ages = np.arange(size) + 1
        ramp = np.minimum(ages / (tuning.taper_rise * size), ages[::-1] / (tuning.taper_fall * size)).clip(
            max=1
        )
        self._taper = np.sin(np.pi / 2 * ramp)[:, None] ** 2

        hertz = np.fft.rfftfreq(size, 1 / rate)
        edges = _EDGES if rate >= 400 else _SLOW_EDGES
        self._bins = int(np.searchsorted(hertz, edges[-1]))
        hertz = hertz[: self._bins]
        clean = (hertz < _HUM[0]) | (hertz > _HUM[1]) | (rate < 250)  # a slower sensor has no band to spare
        bands = np.array([(hertz >= low) & (hertz < high) & clean for low, high in pairwise(edges)])
        bands = bands[bands.sum(axis=1) >= 3]
        self._bands = _averages(bands, _MAX_POWERS // channels)
        paired = 2 <= channels <= _MAX_PAIRED
        self._wide = _averages(bands, len(bands) // 2 or 1)[: len(bands) * paired]
        self._upper = np.triu_indices(channels)
        self.powers, self.matrices = len(self._bands) * channels, len(self._wide)
        self.permutation = lru_cache(maxsize=4)(self._permutation)

    def measure(self, window: Floats) -> tuple[Floats, Floats]:
        """Log powers [bands, channels], and covariances [matrices, channels, channels]."""
        lines = rfft((window - window.mean(axis=0)) * self._taper, axis=0)[: self._bins]
        powers = np.log(self._bands @ (lines.real**2 + lines.imag**2) + _TINY)
        if not self.matrices:
            return powers, np.zeros((0, self.channels, self.channels))
        return powers, ((self._wide[:, None] * lines.T) @ lines.conj()).real

    def features(self, powers: Floats, covariances: Floats, whiteners: Floats) -> Floats:
        """Of any number of windows. The covariances go to the tangent space at their usual value."""
        flat = powers.reshape(*powers.shape[:-2], -1)
        if not self.matrices:
            return flat
        tangents = _apply(np.log, whiteners @ covariances @ whiteners)
        return np.concatenate([flat, tangents[..., *self._upper].reshape(*flat.shape[:-1], -1)], axis=-1)

    def present(self, working: Flags) -> Flags:
        """The features that rest on working channels alone."""
        return working[..., self.pairs[0]] & working[..., self.pairs[1]]

    def _permutation(self, order: bytes) -> Ints:
        """Where each feature is found when the channels are taken in this order."""
        channels = np.frombuffer(order, np.int64)
        places = np.zeros((self.channels, self.channels), np.int64)
        places[self._upper] = places[self._upper[::-1]] = np.arange(size := len(self._upper[0]))
        upper = places[channels[self._upper[0]], channels[self._upper[1]]]
        powers = np.arange(self.powers).reshape(-1, self.channels)[:, channels]
        return np.concatenate(
            [powers.ravel(), *(self.powers + size * m + upper for m in range(self.matrices))]
        )

    def origin(self, reference: Floats, working: Flags) -> Floats:
        """About what whitening takes from the features. With it put back, they turn with the band."""
        logarithms, kept = np.zeros_like(reference), np.flatnonzero(working)
        if len(reference):
            logarithms[:, kept[:, None], kept] = _apply(np.log, reference[:, kept[:, None], kept])
        return np.concatenate([np.zeros(self.powers), logarithms[:, *self._upper].ravel()])

    @cached_property
    def pairs(self) -> Ints:
        """The two channels behind each feature, as [2, features]. A level has the same one twice."""
        single = np.tile(np.arange(self.channels), (2, len(self._bands)))
        return np.hstack([single, np.tile(self._upper, self.matrices)])


def _averages(bands: Flags, most: int) -> Floats:
    """Weights that average the spectrum over the bands, neighbours joined so that there are at most `most`."""
    joined = np.array([group.any(axis=0) for group in np.array_split(bands, min(most, len(bands)))])
    return np.asarray(joined / joined.sum(axis=1, keepdims=True))


def usual(covariances: Floats) -> Floats:
    """The geometric mean over windows."""
    values, axes = np.linalg.eigh(_apply(np.log, covariances).mean(axis=0))
    return np.asarray((axes * np.exp(values)[..., None, :]) @ axes.swapaxes(-1, -2))


def whiten(reference: Floats, working: Flags) -> Floats:
    """Inverse square roots over the working channels, and zero for the others."""
    whiteners, kept = np.zeros_like(reference), np.flatnonzero(working)
    if len(reference):
        whiteners[:, kept[:, None], kept] = _apply(
            lambda values: values**-0.5, reference[:, kept[:, None], kept]
        )
    return whiteners


def _apply(function: Callable[[Floats], Floats], matrices: Floats) -> Floats:
    """A function of symmetric matrices. The floor keeps it finite when channels are dead or bridged."""
    values, axes = np.linalg.eigh(matrices)
    values = np.abs(values)
    values += 1e-6 * values[..., -1:] + _TINY
    return np.asarray((axes * function(values)[..., None, :]) @ axes.swapaxes(-1, -2))
