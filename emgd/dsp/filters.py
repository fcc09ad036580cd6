"""Causal filters that carry their state from block to block."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from emgd.dsp import sections
from emgd.i18n import translate as _

NOTCH_WIDTH_HZ = 4.0  # mains wanders little, but a cheap sensor's clock is often 1% out
HIGHEST_CORNER = 0.49  # of the rate


class Filter:
    """A Butterworth high-, low- or band-pass with notches, over [samples] or [samples, channels].

    Corners are in hertz. Each of `notches` is removed with its multiples, up to `harmonics` times itself.
    A low-pass corner or a notch that the rate cannot carry is left out, and a high-pass corner is lowered
    to a quarter of the rate at most.

    It starts as if the first sample had always been there, so an offset makes no transient. A sample that
    is not a number comes out as NaN, and its channel starts afresh after it.
    """

    def __init__(
        self,
        rate: float,
        *,
        highpass: float | None = None,
        lowpass: float | None = None,
        notches: Iterable[float] = (),
        harmonics: int = 1,
        order: int = 2,
    ) -> None:
        lines = sorted({line * k for line in notches for k in range(1, harmonics + 1)})
        if not all(0 < f < math.inf for f in (rate, highpass, lowpass, *lines) if f is not None):
            raise ValueError(_("a filter's rate and frequencies must be more than 0 Hz"))
        if highpass and lowpass and highpass >= lowpass:
            cause = _(
                "a high-pass at {highpass:g} Hz and low-pass at {lowpass:g} Hz pass nothing",
                highpass=highpass,
                lowpass=lowpass,
            )
            raise ValueError(cause)
        if (highpass or lowpass) and (order < 0 or order % 1):
            cause = _("a filter's order must be a whole number of 0 or more, not {order}", order=order)
            raise ValueError(cause)
        top = HIGHEST_CORNER * rate
        parts = [sections.notch(line, NOTCH_WIDTH_HZ, rate) for line in lines if line < top]
        if highpass:
            parts.append(sections.butterworth(int(order), min(highpass, rate / 4), rate, "highpass"))
        if lowpass and lowpass < rate / 2:
            parts.append(sections.butterworth(int(order), lowpass, rate, "lowpass"))
        self._sections = np.vstack(parts) if parts else np.array([[1.0, 0, 0, 1, 0, 0]])
        self._steady = sections.steady_state(self._sections)
        self.reset()

    def reset(self) -> None:
        """Forget the past, as after a gap in the signal."""
        self._state: np.ndarray | None = None

    def process(self, block: ArrayLike) -> np.ndarray:
        """Filter the next samples. The result has their shape."""
        x = np.asarray(block, dtype=float)
        if not x.size:
            return x
        rows = x.reshape(len(x), -1)
        good = np.isfinite(rows)
        if good.all():
            return self._run(rows).reshape(x.shape)
        changes = np.flatnonzero((good[1:] != good[:-1]).any(axis=1)) + 1
        pieces = np.split(np.where(good, rows, np.nan), changes)
        return np.concatenate([self._run(piece) for piece in pieces]).reshape(x.shape)

    def _run(self, rows: np.ndarray) -> np.ndarray:
        x = rows.T.copy()
        if self._state is None:
            self._state = np.full((len(x), *self._steady.shape), np.nan)
        elif len(self._state) != len(x):  # the loop checks no bounds
            cause = _(
                "the filter was given {count} channels, and now {given}", count=len(self._state), given=len(x)
            )
            raise ValueError(cause)
        if (lost := np.isnan(self._state)).any():
            fresh = lost.any(axis=(1, 2))
            self._state[fresh] = self._steady * x[fresh, :1, None]
        sections.run(self._sections, x, self._state)
        return x.T
