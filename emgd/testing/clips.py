"""Signals in memory, with the true times of what is in them."""

from collections.abc import Generator, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from emgd.plugin.device import Samples, Signal
from emgd.plugin.output import READING_S
from emgd.recordings import Recording

REST_MV, ACTIVE_MV = 0.01, 0.3


class Contraction(NamedTuple):
    """From `start` to `stop`, in seconds. Its `channel` is counted from 1, as in a profile; None is all."""

    start: float
    stop: float
    strength: float = 1.0
    channel: int | None = None


@dataclass(eq=False)
class Clip(Recording):
    """A `Recording` of `samples`, [samples, channels], with the times of its `contractions`."""

    samples: Samples = field(repr=False)
    signal: Signal
    contractions: tuple[Contraction, ...] = ()

    def __post_init__(self) -> None:
        self.path = Path("clip")
        self.samples = np.asarray(self.samples, dtype=np.float64)
        self.contractions = tuple(
            sorted((Contraction(*each) for each in self.contractions), key=lambda c: c[:2])
        )
        if self.samples.shape[1:] != (width := len(self.signal.channels),):
            raise ValueError(f"samples of the shape {self.samples.shape} are not [samples, {width}]")

    def blocks(self) -> Generator[Samples, None, None]:
        """Copies of 20 ms each, as a sensor might give them."""
        size = max(round(READING_S * self.signal.rate), 1)
        for start in range(0, len(self.samples), size):
            yield self.samples[start : start + size].copy()


def fake_emg(
    seconds: float,
    contractions: Iterable[tuple[float, float] | Contraction] = (),
    *,
    rate: float = 1000.0,
    channels: int = 1,
    hum: float = 0.0,
    mains: float = 50.0,
    gaps: Iterable[tuple[float, float]] = (),
    seed: int = 0,
) -> Clip:
    """Simulated raw EMG, the same for the same seed: noise of 0.01 mV RMS at rest and 0.3 mV at full strength.

    Contractions and `gaps` of NaN are (start, stop) in seconds. `hum` is in mV, at `mains` hertz.
    """
    signal = Signal(rate, tuple(str(number + 1) for number in range(channels)), ("mV",) * channels)
    count = round(seconds * rate)
    tensed = tuple(Contraction(*each) for each in contractions)

    def rows(start: float, stop: float) -> slice:
        if not 0 <= start < stop <= seconds:
            raise ValueError(f"({start:g}, {stop:g}) is no (start, stop) within {seconds:g} seconds")
        return slice(round(start * rate), round(stop * rate))

    amplitude = np.full((count, channels), REST_MV)
    for start, stop, strength, channel in tensed:
        if channel not in (None, *range(1, channels + 1)):
            raise ValueError(f"there is no channel {channel}; count from 1 to {channels}")
        columns = slice(None) if channel is None else channel - 1
        amplitude[rows(start, stop), columns] = REST_MV + strength * (ACTIVE_MV - REST_MV)
    samples = amplitude * np.random.default_rng(seed).standard_normal((count, channels))
    samples += hum * np.sin(2 * np.pi * mains * np.arange(count) / rate)[:, None]
    for gap in gaps:
        samples[rows(*gap)] = np.nan
    return Clip(samples, signal, tensed)
