"""Posture as a recording: each angle in degrees, or NaN, and then each angle's flag."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emgd import EmgdError, Signal
from emgd import translate as _
from emgd.recordings import Writer, open_recording
from emgd_glove.hand import ANGLES, Flag, Posture

CHANNELS = (*ANGLES, *(f"{name}_flag" for name in ANGLES))
HELD_S = 1.0
"""An angle counts towards a range once it is the median of this long, so that noise does not widen it."""


class PostureWriter(Writer):
    def __init__(self, path: Path, rate: float) -> None:
        if path.suffix.lower() != ".csv":
            cause = _("posture is recorded as CSV")
            raise EmgdError(cause, remedy=_("give a name that ends in .csv"), place=path)
        super().__init__(path, Signal(rate, CHANNELS, ("deg",) * len(ANGLES) + ("",) * len(ANGLES)))

    def add(self, posture: Posture) -> None:
        angles = [posture[name] for name in ANGLES]
        self.write(np.array([[*(round(a.degrees, 1) for a in angles), *(a.flag for a in angles)]], float))


class Trace(NamedTuple):
    """One angle through a recording."""

    degrees: np.ndarray
    flags: np.ndarray
    rate: float

    def range(self) -> tuple[float, float] | None:
        windows = self._holds(self.degrees)
        windows = windows[np.isfinite(windows).mean(axis=1) > 0.5]
        if self.beyond() or not len(windows):
            return None
        held = np.nanmedian(windows, axis=1)
        return float(held.min()), float(held.max())

    def beyond(self) -> bool:
        """Whether it was held outside the calibration. The other readings would then understate its range."""
        return bool((self._holds(self.flags == Flag.OUT_OF_RANGE).mean(axis=1) > 0.5).any())

    def shares(self) -> dict[Flag, float]:
        """Of the time, for each flag that was raised."""
        return {flag: float(np.mean(self.flags == flag)) for flag in Flag if flag and flag in self.flags}

    def _holds(self, values: np.ndarray) -> np.ndarray:
        size = max(round(HELD_S * self.rate), 1)
        return sliding_window_view(values, size) if len(values) >= size else np.empty((0, size))


def read_traces(path: Path, most_s: float) -> dict[str, Trace]:
    """Of the angles that were calibrated."""
    recording = open_recording(path)
    channels = [name.lower().replace(" ", "_") for name in recording.signal.channels]
    rate = recording.signal.rate
    if lacking := [name for name in CHANNELS if name not in channels]:
        cause = _("it has no column {lacking}", lacking=lacking[0])
        raise EmgdError(cause, remedy=_("check that it is a recording of posture"), place=path)
    blocks, count = [np.empty((0, len(channels)))], 0
    for block in recording.blocks():
        blocks.append(block)
        if (count := count + len(block)) > most_s * min(rate, 20):
            cause = _("longer than a visit's {most:g} s", most=most_s)
            raise EmgdError(cause, remedy=_("check that it is the right file"), place=path)
    columns = dict(zip(channels, np.concatenate(blocks).T, strict=True))
    traces = {name: Trace(columns[name], columns[f"{name}_flag"], rate) for name in ANGLES}
    return {name: trace for name, trace in traces.items() if (trace.flags != Flag.UNCALIBRATED).any()}
