"""Signal that a detector may take for a contraction, and that no muscle made. docs/methods.md explains it."""

import math
from functools import lru_cache
from typing import Literal

import numpy as np

from emgd.dsp.detector import Calibration
from emgd.dsp.mains import DRIFT, HIGHEST
from emgd.dsp.quality import DETAIL_HZ
from emgd.dsp.shapes import MAINS_HZ
from emgd.dsp.whitening import Frames, Samples

HUM_SHARES, SLOW_HUM_SHARES = {0.16: 0.7, 0.4: 0.35}, {0.24: 0.75, 0.6: 0.5}
"""By the seconds looked at, the share of the power above which the mains lines are hum."""
FULL_RATE = 800
"""In the few samples of a slower signal, chance fits the lines better."""
FEWEST_LINES, FEWEST_SAMPLES = 5, 48
LOUD = 0.35
"""Of the way from rest to the contraction. What is fainter matters only while it is taken for tension."""
CREST = 2.5
"""A sparse muscle is calibrated in heights of spikes, and interference this much fainter reaches them."""
COMMON_S = 0.24
ALIKE, ALIKE_ABOVE_REST = 0.35, 0.7
"""The share of a signal that another must explain, and the same of what it has beyond its rest."""
BALANCE = 0.5
"""A copy that is fainter than this share of its source is cross-talk."""

Doubt = Literal["hum", "common"]


class Interference:
    """Watches one raw site. Hum repeats itself, and noise from outside reaches other sensors as a copy.

    It looks through the site's own fixed filters, so what they remove is no cause for doubt. It cancels no
    new hum, since a detector that does takes a moment, in which a chair could start.
    """

    _waiting: Samples
    _past: Samples

    def __init__(self, calibration: Calibration, rate: float, others: int = 0) -> None:
        c = calibration
        fixed = Calibration(c.rest, c.active, c.on, c.off, c.mains, c.frequencies, c.weights)
        scale = 1 / CREST if c.interval else 1
        self._rest, self._off = scale * c.rest, scale * c.off
        self._loud = scale * max(c.on, c.rest + LOUD * (c.active - c.rest))
        self._filters = [Frames(fixed, rate, envelope=False) for _ in range(1 + others)]
        self._hop, self._rate = self._filters[0].hop, self._filters[0].rate
        self._frame = round(self._hop * self._rate / rate)
        self._thin = max(1, int(self._rate / DETAIL_HZ))
        shares = HUM_SHARES if rate >= FULL_RATE else SLOW_HUM_SHARES
        self._windows = {max(round(s * self._rate), FEWEST_SAMPLES): share for s, share in shares.items()}
        self._restart()

    def add(self, x: Samples) -> None:
        """Take the next [samples, signals]: the site's own first, and then those of the other sites."""
        x = np.concatenate([self._waiting, x])
        whole = len(x) // self._hop * self._hop
        x, self._waiting = x[:whole], x[whole:]
        if not (np.abs(x[:, 0]) < 1e50).all():
            self._restart()
        elif whole:
            x = np.where(np.abs(x) < 1e50, x, 0.0)  # another site's fault is its own affair
            new = np.stack(
                [frames.filtered(column) for frames, column in zip(self._filters, x.T, strict=True)]
            )
            self._past = np.concatenate([self._past, new], axis=1)[:, -self._past.shape[1] :]

    def doubt(self, *, tense: bool) -> Doubt | None:
        """What the last moments look like. `tense` is whether they are being taken for a contraction."""
        floor = (self._off if tense else self._loud) ** 2
        if any(self._hum(size, floor) > share for size, share in self._windows.items()):
            return "hum"
        return "common" if self._common(floor) else None

    def _hum(self, size: int, floor: float) -> float:
        """The share of the power that lies on the lines of one mains frequency."""
        x = self._past[0, -size :: self._thin]
        if (energy := float(x @ x)) <= floor * len(x):
            return 0.0
        parts = _lines(len(x), self._rate / self._thin) @ x
        return float((parts * parts).sum(axis=1).max()) / energy

    def _common(self, floor: float) -> bool:
        """Whether another signal is a copy of this one, and about as loud."""
        count = max(round(COMMON_S * self._rate), FEWEST_SAMPLES) // self._frame
        x = self._past[:, -count * self._frame :]
        powers = np.square(x[0]).reshape(count, -1).mean(axis=1)
        if len(x) == 1 or (usual := float(np.median(powers))) <= floor:
            return False
        # A heartbeat is common to both shoulders too, but it is brief: let no frame count for more than most.
        weights = np.sqrt(usual / np.maximum(powers, usual)).repeat(self._frame)[1:-1]
        own = x[0, 1:-1] * weights
        needed = max(ALIKE, ALIKE_ABOVE_REST * (1 - self._rest**2 / usual) ** 2)
        for other in x[1:]:
            # One converter samples its channels in turn, so a copy may be a little early or late.
            shifted = np.stack([other[:-2], other[1:-1], other[2:]]) * weights
            gram, overlap = shifted @ shifted.T, shifted @ own
            if BALANCE**2 < gram[1, 1] / (own @ own) < BALANCE**-2:
                explained = overlap @ np.linalg.solve(gram + 1e-6 * gram[1, 1] * np.eye(3), overlap)
                if explained > needed * (own @ own):
                    return True
        return False

    def _restart(self) -> None:
        for frames in self._filters:
            frames.restart()
        self._waiting = np.empty((0, len(self._filters)))
        self._past = np.zeros((len(self._filters), max(self._windows)))


@lru_cache(maxsize=16)
def _lines(n: int, rate: float) -> Samples:
    """For each frequency that the mains may have, orthonormal rows that span it and its harmonics."""
    spans = []
    for mains in MAINS_HZ:
        lines = np.arange(mains, min(HIGHEST, max(rate / 2, FEWEST_LINES * mains + 1)), mains)
        steps = math.ceil(2 * DRIFT * lines[-1] * n / rate)  # so no line is over a quarter of a cycle out
        for drift in np.linspace(-DRIFT, DRIFT, 2 * steps + 1):
            phase = np.outer(lines * (1 + drift), 2 * np.pi * np.arange(n) / rate)
            _, sizes, rows = np.linalg.svd(np.vstack([np.cos(phase), np.sin(phase)]), full_matrices=False)
            spans.append(rows[sizes > math.sqrt(n) / 2])  # lines that alias to one place count once
    most = max(map(len, spans))
    return np.stack([np.pad(rows, ((0, most - len(rows)), (0, 0))) for rows in spans])
