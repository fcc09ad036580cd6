"""Finding mains hum in a stretch of signal."""

import numpy as np
from numpy.typing import ArrayLike

HIGHEST = 500.0  # Hz: the top of the EMG band
SHORTEST = 0.5  # s: any less cannot tell 50 Hz from 60
DRIFT = 0.01  # how far a cheap sensor's clock and the grid may disagree
FALSE_LINE = 2e-5  # the chance that noise passes for a line at one frequency


def find_mains(samples: ArrayLike, rate: float) -> tuple[float, ...]:
    """The lines of 50 or 60 Hz hum that stand out in `samples`, in rising order of frequency.

    A low harmonic above half the rate is given where it appears after aliasing.
    """
    x = np.asarray(samples, dtype=float)[: int(30 * rate)]
    if len(x) < max(SHORTEST * rate, 32) or not np.isfinite(x).all() or not np.ptp(x):
        return ()
    size = int(min(len(x), rate))
    frequencies, power = np.fft.rfftfreq(size, 1 / rate), _power(x, size)
    step = rate / size
    # Averaging more segments steadies the spectrum, so that a smaller peak is telling.
    segments = 2 * len(x) // size - 1
    telling = 3 - 2 * np.log(FALSE_LINE) / segments**0.9

    def lines_of(base: float) -> dict[float, float]:
        excess = {}
        for harmonic in np.arange(base, min(HIGHEST, max(rate / 2, 3.5 * base)), base).tolist():
            line = aliased(harmonic, rate)
            away = np.abs(frequencies - line)
            width = max(DRIFT * harmonic, step)
            peak, beside = power[away <= width], power[(away > width + step) & (away < width + 12)]
            if line > 10 and len(beside) and peak.max() > telling * np.median(beside):
                excess[line] = float(peak.max() - np.median(beside))
        return excess

    return tuple(sorted(max(lines_of(50.0), lines_of(60.0), key=lambda lines: sum(lines.values()))))


def _power(x: np.ndarray, size: int) -> np.ndarray:
    """Welch's spectrum to scale, of half-overlapping segments less their trends. `scipy.signal` is slow to load."""
    segments = np.lib.stride_tricks.sliding_window_view(x, size)[:: size - size // 2]
    segments = segments - segments.mean(axis=1, keepdims=True)
    ramp = np.arange(size) - (size - 1) / 2
    segments -= np.outer(segments @ ramp / (ramp @ ramp), ramp)
    power = (np.abs(np.fft.rfft(segments * np.hanning(size + 1)[:-1])) ** 2).mean(axis=0)
    power[1 : (size + 1) // 2] *= 2
    return np.asarray(power)


def aliased(frequency: float, rate: float) -> float:
    """Where `frequency` appears when sampled at `rate`."""
    return float(abs(frequency - rate * round(frequency / rate)))
