"""Each module's signal, cleaned and cut into frames of about 5 ms, with its envelopes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from emgd import Samples, dsp

FRAME_S = 0.005
STEP = 50
"""The frames from one look at the recent past to the next. No run of frames crosses a step."""
OPENING = 4 * STEP
"""The frames that are held back at first, to learn from."""
BAND_HZ = (60.0, 450.0)  # heartbeats and movement lie lower, and the envelope is steadier without them
CRISP_HZ, SMOOTH = 120.0, np.hanning(13)[1:-1] / 6
"""The level is of the waves above this, which are the least alike, through this window of frames."""
BRIDGED_S = 0.01
FLAT_S, COARSE_FLAT_S, FLAT_SAMPLES = 0.02, 0.25, 12
HUM_MODULES = 8
"""At most so many are searched for hum, which they share, so that the search stalls nothing."""
REPEATS = 0.12
"""A converter is coarse if it repeats this share of its new values."""
LOOK_EVERY, HUM_STAYS = 3 * OPENING, 60 * OPENING
"""In frames. Strokes can hide hum for a while, and in a whole day they also look like it now and then."""
LARGEST = 1e30  # beyond this a value is garbage


@dataclass(frozen=True)
class Frames:
    raw: np.ndarray
    """[frames, samples, modules]"""
    clean: np.ndarray
    """The same, filtered."""
    iemg: np.ndarray
    """[frames, modules], and NaN where a module is missing or flat."""
    level: np.ndarray
    """The same, of the envelope in which strokes are sought."""
    grain: np.ndarray
    """[modules]: the converter's smallest step, as far as it shows."""


class Framer:
    """With `plain`, the level is the IEMG, whose tail hides a weak stroke after a strong one."""

    def __init__(self, modules: Sequence[dsp.Derivation], rate: float, plain: bool) -> None:
        self._modules, self._rate, self._plain = modules, rate, plain
        self._crisp = dsp.Filter(rate, highpass=CRISP_HZ if rate >= 4 * CRISP_HZ else None)
        self._recent = np.empty((0, len(modules)))
        self.hop = max(round(FRAME_S * rate), 1)
        self._band = dsp.Filter(rate, highpass=BAND_HZ[0], lowpass=BAND_HZ[1])
        self._hum_seen: dict[float, int] = {}
        self._notches, self._iemg = dsp.Filter(rate), dsp.Iemg(rate)
        self._waiting = np.empty((0, len(modules)))
        self._unexamined: list[np.ndarray] = []
        self._count = 0
        self._last = np.full(len(modules), np.nan)
        self._lost = self._unchanged = self._grain = self._flat_after = np.zeros(len(modules))

    def process(self, block: Samples) -> Iterator[Frames]:
        x = np.column_stack([module(block) for module in self._modules])
        self._waiting = np.concatenate([self._waiting, np.where(np.abs(x) < LARGEST, x, np.nan)])
        while len(self._waiting) >= self.hop * (1 if self._count else OPENING):
            frames = (
                min(len(self._waiting) // self.hop, STEP - self._count % STEP) if self._count else OPENING
            )
            x, self._waiting = self._waiting[: frames * self.hop], self._waiting[frames * self.hop :]
            yield self._frame(x)

    def finish(self) -> Iterator[Frames]:
        """What there is of a recording shorter than the opening."""
        if not self._count and (whole := len(self._waiting) // self.hop * self.hop):
            yield self._frame(self._waiting[:whole])

    def _frame(self, x: np.ndarray) -> Frames:
        if self._count % LOOK_EVERY == 0:
            self._examine(np.concatenate(self._unexamined or [x]))
            self._unexamined = []
        self._unexamined.append(x)
        self._count += len(x) // self.hop
        raw, flat = self._mend(x)
        clean = self._notches.process(self._band.process(raw))
        shape = (-1, self.hop, len(self._modules))
        iemg = np.where(flat, np.nan, self._iemg.process(clean)).reshape(shape).mean(axis=1)
        level = iemg if self._plain else np.where(np.isnan(iemg), np.nan, self._level(clean))
        return Frames(raw.reshape(shape), clean.reshape(shape), iemg, level, self._grain)

    def _level(self, clean: np.ndarray) -> np.ndarray:
        rectified = np.abs(self._crisp.process(clean)).reshape(-1, self.hop, clean.shape[1]).mean(axis=1)
        if not len(self._recent):
            self._recent = np.repeat(rectified[:1], len(SMOOTH) - 1, axis=0)
        known = np.concatenate([self._recent, rectified])
        self._recent = known[len(rectified) :]
        windows = np.lib.stride_tricks.sliding_window_view(known, len(SMOOTH), axis=0)
        return np.asarray((windows * SMOOTH).sum(axis=2))

    def _mend(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The signal with the briefest losses bridged, and where it has been unchanged for too long."""
        known = np.vstack([self._last, x])
        lost = _runs(np.isnan(x), self._lost)
        held = np.take_along_axis(known, np.maximum(np.arange(1, len(known))[:, None] - lost, 0), axis=0)
        held[lost > BRIDGED_S * self._rate] = np.nan
        unchanged = _runs(held == np.vstack([self._last, held[:-1]]), self._unchanged)
        self._last, self._lost, self._unchanged = held[-1], lost[-1], unchanged[-1]
        return held, unchanged >= self._flat_after

    def _examine(self, x: np.ndarray) -> None:
        """Learn how coarse the converter is, and which hum to remove."""
        steps = np.abs(np.diff(x, axis=0))
        self._grain = np.nan_to_num(np.where(steps > 0, steps, np.inf).min(axis=0, initial=np.inf), posinf=0)
        # A quiet muscle can stay within one step of a coarse converter for a long while.
        coarse = ((steps[:-1] > 0) & (steps[1:] == 0)).sum(axis=0) > REPEATS * (steps > 0).sum(axis=0)
        self._flat_after = np.maximum(np.where(coarse, COARSE_FLAT_S, FLAT_S) * self._rate, FLAT_SAMPLES)
        before = self._hum_seen
        self._hum_seen = {line: at for line, at in before.items() if self._count - at < HUM_STAYS}
        self._hum_seen |= dict.fromkeys(_hum_in(x, self._rate), self._count)
        if self._hum_seen.keys() != before.keys():
            self._notches = dsp.Filter(self._rate, notches=self._hum_seen)
            # A notch takes time to bite. Whole seconds hold whole cycles, so the hum goes on in phase.
            band = dsp.Filter(self._rate, highpass=BAND_HZ[0], lowpass=BAND_HZ[1])
            self._notches.process(band.process(x if self._count else x[: round(self._rate)]))


def _hum_in(x: np.ndarray, rate: float) -> set[float]:
    lines: set[float] = set()
    for column in x.T[:: x.shape[1] // HUM_MODULES + 1]:
        if (known := np.isfinite(column)).any():
            lines.update(dsp.find_mains(np.where(known, column, column[known].mean()), rate))
    # Strokes can hide the third harmonic, which the filter's band favours.
    return lines | {3 * line for line in lines & {50, 60}}


def _runs(mask: np.ndarray, before: np.ndarray) -> np.ndarray:
    """For how many rows each column has been true, given the count `before` the first."""
    rows = np.arange(1, len(mask) + 1)[:, None]
    runs: np.ndarray = rows - np.maximum.accumulate(np.where(mask, -before, rows), axis=0)
    return runs.astype(int)
