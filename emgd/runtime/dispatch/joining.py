"""Several devices' samples as one signal. Each has its own crystal, so they are kept in step by arrival."""

import math
from collections.abc import Sequence

import numpy as np

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal
from emgd.runtime.dispatch.block import Block, gap

RATE_TOLERANCE = 0.01
CHECK_S = 1.0
SLIP_S = 0.003
"""Devices that are closer than this are left alone, since each correction drops samples."""
LONGEST_WAIT_S = 6.0
"""Beyond any `stale_ms`: only a device that has ended is silent for so long."""


class Joiner:
    """With one device, it passes every block on as it is."""

    def __init__(self, devices: Sequence[str]) -> None:
        self._devices = devices
        self._signals: dict[str, Signal] = {}
        self._signal: Signal | None = None
        self.restart()

    def restart(self) -> None:
        self._waiting: dict[str, Samples] = {}
        self._origins: dict[str, float] = {}
        """When the first row since the last check was sampled. Arrival is only ever late, so the earliest counts."""
        self._surplus: dict[str, int] = {}
        self._joined = 0

    def add(self, device: str, block: Block) -> Block | None:
        """The rows that every device now has, if any. A break in one is a break in all."""
        if len(self._devices) == 1:
            return block
        if self._signals.get(device) != block.signal:
            self._signals[device], self._signal = block.signal, None
            self.restart()
        if len(self._signals) < len(self._devices):
            return None
        signal = self._signal = self._signal or _joined({name: self._signals[name] for name in self._devices})
        if block.gap or len(self._waiting.get(device, ())) > LONGEST_WAIT_S * signal.rate:
            self.restart()
            return gap(signal, block.arrived)
        self._keep(device, block, signal.rate)
        if len(self._waiting) < len(self._devices):
            return None
        if not self._surplus or self._joined >= CHECK_S * signal.rate:
            self._check(signal.rate)
        if not len(rows := self._take()):
            return None
        return Block(
            signal, rows, block.arrived - len(self._waiting[device]) / signal.rate, lag_s=block.lag_s
        )

    def _keep(self, device: str, block: Block, rate: float) -> None:
        if self._surplus:
            self._waiting[device] = np.concatenate([self._waiting[device], block.samples])
        else:  # until all have begun, only the newest block is of use
            self._waiting[device] = block.samples
            self._origins.pop(device, None)
        rows = self._joined + len(self._waiting[device]) - self._surplus.get(device, 0)
        self._origins[device] = min(self._origins.get(device, math.inf), block.made - rows / rate)

    def _check(self, rate: float) -> None:
        latest = max(self._origins.values())
        for device, origin in self._origins.items():
            ahead = round((latest - origin) * rate) if latest - origin > SLIP_S else 0
            self._surplus[device] = self._surplus.get(device, 0) + ahead
        self._origins, self._joined = {}, 0

    def _take(self) -> Samples:
        for device, surplus in self._surplus.items():
            dropped = min(surplus, len(self._waiting[device]))
            self._waiting[device], self._surplus[device] = self._waiting[device][dropped:], surplus - dropped
        count = min(map(len, self._waiting.values()))
        rows = np.hstack([self._waiting[device][:count] for device in self._devices])
        self._waiting = {device: samples[count:] for device, samples in self._waiting.items()}
        self._joined += count
        return rows


def _joined(signals: dict[str, Signal]) -> Signal:
    first, *others = signals.values()
    if not all(math.isclose(other.rate, first.rate, rel_tol=RATE_TOLERANCE) for other in others):
        rates = " and ".join(f"'{name}' {signal.rate:g}" for name, signal in signals.items())
        cause = _("its devices send different numbers of samples a second ({rates})", rates=rates)
        raise EmgdError(cause, remedy=_("set them to one rate"))
    return Signal(
        first.rate,
        tuple(f"{name}.{channel}" for name, signal in signals.items() for channel in signal.channels),
        tuple(unit for signal in signals.values() for unit in signal.units),
        first.limits if all(other.limits == first.limits for other in others) else None,
    )
