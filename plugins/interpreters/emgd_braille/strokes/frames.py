"""Each module's signal, cleaned and cut into frames of about 5 ms, with its IEMG."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from emgd import Samples, dsp
from emgd_braille.strokes.hum import hum_in

FRAME_S = 0.005
STEP = 50
"""The frames from one look at the recent past to the next. No run of frames crosses a step."""
OPENING = 4 * STEP
"""The frames that are held back at first, to learn from."""
BAND_HZ = (60.0, 450.0)  # heartbeats and movement lie lower, and the envelope is steadier without them
BRIDGED_S = 0.01
FLAT_S, COARSE_FLAT_S, FLAT_SAMPLES = 0.02, 0.25, 12
REPEATS = 0.12
"""A converter is coarse if it repeats this share of its new values."""
LOOK_EVERY = 3 * OPENING
LARGEST = 1e30  # beyond this a value is garbage


@dataclass(frozen=True)
class Frames:
    raw: np.ndarray
    """[frames, samples, modules]"""
    clean: np.ndarray
    """The same, filtered."""
    iemg: np.ndarray
    """[frames, modules], and NaN where a module is missing or flat."""
    grain: np.ndarray
    """[modules]: the converter's smallest step, as far as it shows."""


class Framer:
    def __init__(self, modules: Sequence[dsp.Derivation], rate: float) -> None:
        self._modules, self._rate = modules, rate
        self.hop = max(round(FRAME_S * rate), 1)
        self._band = dsp.Filter(rate, highpass=BAND_HZ[0], lowpass=BAND_HZ[1])
        self._mains: set[int] = set()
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
        iemg = np.where(flat, np.nan, self._iemg.process(clean))
        shape = (-1, self.hop, len(self._modules))
        return Frames(raw.reshape(shape), clean.reshape(shape), iemg.reshape(shape).mean(axis=1), self._grain)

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
        if (mains := self._mains | hum_in(x, self._rate)) != self._mains:
            self._mains, self._notches = mains, dsp.Filter(self._rate, notches=mains)
            # A notch takes time to bite. Whole seconds hold whole cycles, so the hum goes on in phase.
            band = dsp.Filter(self._rate, highpass=BAND_HZ[0], lowpass=BAND_HZ[1])
            self._notches.process(band.process(x if self._count else x[: round(self._rate)]))


def _runs(mask: np.ndarray, before: np.ndarray) -> np.ndarray:
    """For how many rows each column has been true, given the count `before` the first."""
    rows = np.arange(1, len(mask) + 1)[:, None]
    runs: np.ndarray = rows - np.maximum.accumulate(np.where(mask, -before, rows), axis=0)
    return runs.astype(int)
