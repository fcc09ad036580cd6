"""Samples as a device's reader passes them on."""

from typing import NamedTuple

import numpy as np

from emgd.plugin.device import Samples, Signal


class Block(NamedTuple):
    signal: Signal
    samples: Samples
    arrived: float
    gap: bool = False
    """The stream broke here. The samples are NaN, which is how a recording keeps the break."""
    settled: bool = True
    """False while the signal's rate is only the declared one, and may yet be corrected."""
    lag_s: float = 0.0
    """How far its link had fallen behind."""
    slowed: bool = False
    """The sensor sends more slowly than it once did, so its samples may be older than they seem."""

    @property
    def made(self) -> float:
        """When the last sample was taken, as nearly as can be told."""
        return self.arrived - self.lag_s


def gap(signal: Signal, now: float, seconds: float = 0.5) -> Block:
    return Block(
        signal, np.full((max(round(seconds * signal.rate), 5), len(signal.channels)), np.nan), now, True
    )
