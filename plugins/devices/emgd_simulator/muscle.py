"""Simulated surface EMG, with no clock and no I/O."""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from emgd import Samples
from emgd_simulator import artefacts
from emgd_simulator.motor_units import UNITS, MotorUnits

_LOWEST_INNER_RATE = 1000
_ENVELOPE_HZ = 4.0
_MOST_POOLS = 16


class Muscle:
    """One muscle under each channel. Values, `noise` (RMS), `hum`, `motion` and `heartbeat` are in mV.

    Full effort gives about 0.4 mV RMS. `crosstalk` is the part of a muscle that reaches the next
    channel, and `fatigue`, from 0 to 1, is how far sustained effort lowers the spectrum.
    A few `units` make a sparse muscle, and `twitches` is its fasciculations a second.
    The same seed and efforts give the same samples, however they are cut into blocks.
    """

    def __init__(
        self,
        rate: float,
        seed: int = 0,
        *,
        channels: int = 1,
        noise: float = 0.01,
        crosstalk: float = 0.03,
        hum: float = 0.0,
        mains: float = 50.0,
        motion: float = 0.0,
        heartbeat: float = 0.0,
        fatigue: float = 0.0,
        envelope: bool = False,
        units: int = UNITS,
        twitches: float = 0.0,
    ) -> None:
        self.rate, self.channels = rate, channels
        # A slow board samples a fast signal with no anti-alias filter, and so does this.
        self._stride = math.ceil(_LOWEST_INNER_RATE / rate)
        self._inner_rate = rate * self._stride
        self._pools = [
            MotorUnits(self._inner_rate, f"{seed}/{index}", fatigue, units, twitches)
            if channels <= _MOST_POOLS
            else _Noise(seed, index)
            for index in range(channels)
        ]
        self._random = np.random.default_rng(seed)
        self._phases = self._random.uniform(0, math.tau, (channels, 6))
        distance = np.abs(np.arange(channels) - np.arange(channels)[:, None])
        self._reach = float(crosstalk) ** distance
        self._noise, self._hum, self._mains = noise, hum, mains
        self._motion, self._heartbeat = motion, heartbeat
        self._envelope = _Envelope(self._inner_rate, channels, noise) if envelope else None
        self._now = 0

    def emit(self, n: int, effort: float | Sequence[float] = 0.0) -> Samples:
        """The next `n` samples as [n, channels], at an effort from 0 to 1: one for all, or one each."""
        if n == 0:
            return np.empty((0, self.channels))
        count = n * self._stride
        efforts = np.broadcast_to(effort, self.channels).tolist()
        signal = self._noise * self._random.standard_normal((count, self.channels))
        for pool, reach, own in zip(self._pools, self._reach, efforts, strict=True):
            signal += pool.emit(count, min(max(own, 0.0), 1.0))[:, None] * reach
        time = np.arange(self._now, self._now + count)[:, None] / self._inner_rate
        self._now += count
        if self._hum:
            signal += self._hum * artefacts.hum(time, self._mains)
        if self._motion:
            signal += self._motion * artefacts.motion(time, self._phases)
        if self._heartbeat:
            signal += self._heartbeat * artefacts.heartbeat(time)
        if self._envelope:
            signal = self._envelope.process(signal)
        return signal[self._stride - 1 :: self._stride]


class _Noise:
    """Stands in for the motor units under each electrode of a large array, which would take too long."""

    def __init__(self, seed: int, index: int) -> None:
        self._random = np.random.default_rng([seed, index])

    def emit(self, count: int, effort: float) -> Samples:
        return 0.4 * effort * self._random.standard_normal(count)


class _Envelope:
    """A rectifier and an RC low-pass, as in sensors with an envelope output."""

    def __init__(self, rate: float, channels: int, noise: float) -> None:
        self._gain = 1 - math.exp(-math.tau * _ENVELOPE_HZ / rate)
        self._levels = [noise * math.sqrt(2 / math.pi)] * channels

    def process(self, signal: Samples) -> Samples:
        # A plain loop is quick enough, and spares every start the import of scipy.
        smooth = [
            list(accumulate(channel, lambda level, new: level + self._gain * (new - level), initial=before))
            for channel, before in zip(np.abs(signal).T.tolist(), self._levels, strict=True)
        ]
        self._levels = [channel[-1] for channel in smooth]
        return np.array(smooth).T[1:]
