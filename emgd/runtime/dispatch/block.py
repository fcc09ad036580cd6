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


def gap(signal: Signal, now: float, seconds: float = 0.5) -> Block:
    return Block(
        signal, np.full((max(round(seconds * signal.rate), 5), len(signal.channels)), np.nan), now, True
    )
