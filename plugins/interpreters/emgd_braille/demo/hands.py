"""Six simulated fingers, each under a sensor of its own that also feels its neighbours."""

from collections.abc import Iterable, Sequence

import numpy as np

from emgd import Samples, Signal, dsp
from emgd_braille.settings import FINGERS

RATE = 1000
SIGNAL = Signal(RATE, ("L ring", "L middle", "L index", "R index", "R middle", "R ring"), ("mV",) * FINGERS)
PACE = 6.4
REST_MV, STROKE_MV, CROSSTALK = 0.01, 0.3, 0.1
LEAD_S, PAUSE_S, TAIL_S = 1.5, 0.5, 1.0


def perform(words: Iterable[Sequence[str]], order: str, seed: int = 0) -> Samples:
    """The signal of these words, each a run of cells, with a pause after each."""
    rng = np.random.default_rng(seed)
    efforts = [np.zeros((round(LEAD_S * RATE), FINGERS))]
    for word in words:
        for dots in word:
            beat = np.zeros((round(rng.uniform(0.8, 1.2) * RATE / PACE), FINGERS))
            length = round(0.6 * len(beat))
            fingers = np.array([dot in dots for dot in order]) * rng.uniform(0.9, 1.1, FINGERS)
            beat[:length] = np.outer(np.hanning(length) ** 0.5, fingers * rng.uniform(0.6, 1.4))
            efforts.append(beat)
        efforts.append(np.zeros((round(PAUSE_S * RATE), FINGERS)))
    effort = np.concatenate([*efforts, np.zeros((round(TAIL_S * RATE), FINGERS))])
    own = dsp.Filter(RATE, highpass=30, lowpass=300).process(rng.normal(size=effort.shape)) * effort
    beside = np.kron(np.eye(2), np.eye(3, k=1) + np.eye(3, k=-1))  # within each hand
    return np.asarray(STROKE_MV * (own + CROSSTALK * own @ beside) + REST_MV * rng.normal(size=effort.shape))
