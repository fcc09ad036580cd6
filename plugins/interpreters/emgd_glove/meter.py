"""From the board's samples to volts: each muscle's RMS and each flex sensor's mean (Saggio et al., 3.3)."""

from typing import NamedTuple

import numpy as np

from emgd import EmgdError, Samples, Signal, dsp, plural
from emgd import translate as _
from emgd_glove.hand import MUSCLES, SENSORS, Flag, Sensor
from emgd_glove.settings import GloveSettings

BAND_HZ = 20.0, 495.0
WINDOW_MS, STEP_MS = 300.0, 75.0
"""The paper's 300 and 75 samples, which last as long at any other rate."""
SLOWEST_HZ = 200
TEN_BITS = 0.0, 1023.0
VOLTS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "µV": 1e-6, "μV": 1e-6}

FLAT_S, FLAT_SAMPLES = 0.04, 25
CLIPPED_SHARE = 0.01
HUM_SHARE = 0.75
HUM_LOUD, HUM_LOUD_NOTCHED = 0.01, 0.1  # of the converter's range

_EMG, _FLEX = slice(len(MUSCLES)), slice(len(MUSCLES), None)


class Voltages(NamedTuple):
    volts: dict[Sensor, float]
    flags: dict[Sensor, Flag]


class Meter:
    """Time is counted in samples, and the block size changes nothing."""

    def __init__(self, settings: GloveSettings, signal: Signal) -> None:
        require_fit(settings, signal)
        self._columns = [settings.channel(sensor) - 1 for sensor in SENSORS]
        units = [signal.units[column] for column in self._columns]
        counted = not all(unit in VOLTS for unit in units)
        self._low, self._high = signal.limits or (TEN_BITS if counted else (-np.inf, np.inf))
        self._presumed = counted and not signal.limits
        per_count = settings.volts / (self._high - self._low)
        self._scale = np.array([VOLTS.get(unit, per_count) for unit in units])

        notches = () if settings.mains == "off" else (settings.mains,)
        self._filter = dsp.Filter(
            signal.rate, highpass=BAND_HZ[0], lowpass=BAND_HZ[1], notches=notches, harmonics=3
        )
        self._rms = dsp.Rms(signal.rate, WINDOW_MS, STEP_MS)
        self.rate = signal.rate / self._rms.step
        """Readings a second."""
        self._waiting: Samples = np.empty((0, len(SENSORS)))
        self._window = np.full((round(signal.rate * WINDOW_MS / 1000), len(SENSORS)), np.nan)
        self._flat_run = max(round(FLAT_S * signal.rate), FLAT_SAMPLES)
        hertz = np.fft.rfftfreq(len(self._window), 1 / signal.rate)
        self._mains = np.array([abs(hertz - line) < 1.5 * hertz[1] for line in (50, 60)], float)
        self._loud = settings.volts * (HUM_LOUD_NOTCHED if notches else HUM_LOUD)

    @property
    def broken(self) -> bool:
        """Whether samples have been lost since the last reading."""
        return not np.isfinite(self._waiting).all()

    def process(self, block: Samples) -> list[Voltages]:
        samples, step = np.concatenate([self._waiting, block[:, self._columns]]), self._rms.step
        whole = len(samples) // step * step
        self._waiting = samples[whole:]
        return [self._read(samples[start : start + step]) for start in range(0, whole, step)]

    def _read(self, samples: Samples) -> Voltages:
        samples = np.where(abs(samples) < 1e12, samples, np.nan)
        if self._presumed and ((samples < self._low) | (samples > self._high)).any():
            self._low, self._high = -np.inf, np.inf  # it is not the paper's board, so its limits are unknown
        self._window = np.concatenate([self._window[len(samples) :], samples])
        volts = samples * self._scale
        (rms,) = self._rms.process(self._filter.process(volts[:, _EMG]))
        values = [*rms.tolist(), *volts[:, _FLEX].mean(axis=0).tolist()]
        return Voltages(
            dict(zip(SENSORS, values, strict=True)), dict(zip(SENSORS, self._flags(), strict=True))
        )

    def _flags(self) -> list[Flag]:
        x = self._window
        missing = np.isnan(x).any(axis=0)
        clipped = ((x <= self._low) | (x >= self._high)).mean(axis=0) > CLIPPED_SHARE
        verdicts = np.select(
            [missing, clipped, self._flat(), self._humming()],
            [Flag.MISSING, Flag.CLIPPED, Flag.FLAT, Flag.HUM],
        )
        return [Flag(verdict) for verdict in verdicts.tolist()]

    def _flat(self) -> np.ndarray:
        changes = np.cumsum(np.diff(self._window, axis=0) != 0, axis=0)
        flat = (changes[self._flat_run :] == changes[: -self._flat_run]).any(axis=0)
        if not flat.all():  # the board is alive, and a still finger may stay on one count for ever
            flat[_FLEX] = False
        return np.asarray(flat)

    def _humming(self) -> np.ndarray:
        """A lead that has come off gives loud hum and little else, which would pass for effort."""
        x = (self._window - self._window.mean(axis=0)) * self._scale
        power = 2 * abs(np.fft.rfft(x, axis=0) / len(x)) ** 2
        hum = (self._mains @ power).max(axis=0)
        return np.asarray(hum > np.maximum(HUM_SHARE * x.var(axis=0), self._loud**2))


def sensor_error(sensor: Sensor, flag: Flag) -> EmgdError:
    if flag == Flag.MISSING:
        return EmgdError(_("samples are being lost"), remedy=_("check the board's cable"))
    if sensor not in MUSCLES:
        remedy = _("check its wires")
        return EmgdError(flag.words, remedy=remedy, place=_("the {finger} flex sensor", finger=sensor))
    if flag == Flag.CLIPPED:
        return EmgdError(flag.words, remedy=_("check its electrodes, or lower the gain"), place=sensor)
    return EmgdError(flag.words, remedy=_("check its electrodes and leads"), place=sensor)


def require_fit(settings: GloveSettings, signal: Signal) -> None:
    if signal.rate < SLOWEST_HZ:
        cause = _(
            "the glove needs raw EMG at {slowest_hz} Hz or more, not {rate:g}",
            slowest_hz=SLOWEST_HZ,
            rate=signal.rate,
        )
        raise EmgdError(cause, remedy=_("raise the rate"))
    for sensor in SENSORS:
        if settings.channel(sensor) > len(signal.channels):
            cause = plural(
                "{sensor}_channel is {channel}, but the signal has {count} channel",
                "{sensor}_channel is {channel}, but the signal has {count} channels",
                len(signal.channels),
                sensor=sensor.lower(),
                channel=settings.channel(sensor),
            )
            raise EmgdError(cause, remedy=_("check that this is the glove's board, and its protocol"))
