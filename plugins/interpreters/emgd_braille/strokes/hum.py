"""Finding mains hum among strokes. `dsp.find_mains` is for calibration: too heavy to run all day."""

import numpy as np

LINES = sorted({base * harmonic for base in (50, 60) for harmonic in range(1, 8)})
DRIFT, BESIDE_HZ = 0.01, 15
STANDS_OUT = 30
"""Times the median power beside it, which noise all but never reaches."""


def hum_in(x: np.ndarray, rate: float) -> set[int]:
    """The lines that any column of `x` has. It takes half a second."""
    x = x[:, np.isfinite(x).all(axis=0)]
    if len(x) < rate / 2:
        return set()
    power = np.abs(np.fft.rfft((x - x.mean(axis=0)) * np.hanning(len(x))[:, None], axis=0)) ** 2
    frequencies, found = np.fft.rfftfreq(len(x), 1 / rate), set()
    for line in (line for line in LINES if line < rate / 2):
        away = np.abs(frequencies - line)
        peak = power[away <= max(DRIFT * line, frequencies[1])].max(axis=0)
        if (peak > STANDS_OUT * np.median(power[away < BESIDE_HZ], axis=0)).any():
            # Strokes can hide the third harmonic, which the filter's band favours.
            found |= {line, 3 * line} if line in (50, 60) else {line}
    return found
