"""A sensor's gain at each frequency, from a recorded sine sweep."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import ndimage, signal

from emgd.apps.reports.tones import find_tones
from emgd.errors import EmgdError, suggest
from emgd.i18n import translate as _
from emgd.recordings import Recording

STEPS_PER_OCTAVE = 96
FEWEST_POINTS = 4
LEAST_SINE = 0.1  # of the recording's length
CORNER_DB = 10 * np.log10(2)
NOTCH_DB = 6.0
STOP_BAND_DB = 15.0
VOLTS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "µV": 1e-6, "μV": 1e-6}
OSCILLATOR = re.compile(r"\b(osc|oscillator|ref|reference|generator|in|input)$", re.IGNORECASE)


@dataclass(frozen=True)
class Response:
    path: Path
    channel: str
    reference: str | None
    """The oscillator's channel."""
    unused: int
    """How many other channels there are."""
    absolute: bool
    """False if the input's amplitude is unknown, so that `gain_db` holds an unknown constant."""
    frequencies: np.ndarray
    gain_db: np.ndarray

    @property
    def peak_db(self) -> float:
        """The greatest gain. In a dense sweep, no stray point sets it."""
        dense = len(self.gain_db) > 100
        return float(np.max(ndimage.median_filter(self.gain_db, 5) if dense else self.gain_db))

    @property
    def corners(self) -> tuple[float | None, float | None]:
        """The outermost frequencies at 3 dB under the peak. None if the sweep ends before it."""
        level = self.peak_db - CORNER_DB
        passed = np.flatnonzero(self.gain_db >= level)

        def crossing(outside: int, inside: int) -> float | None:
            if not 0 <= outside < len(self.gain_db):
                return None
            pair = [outside, inside]
            return float(np.exp(np.interp(level, self.gain_db[pair], np.log(self.frequencies[pair]))))

        return crossing(passed[0] - 1, passed[0]), crossing(passed[-1] + 1, passed[-1])

    @property
    def notches(self) -> list[tuple[float, float]]:
        """The frequency and gain at the bottom of each."""
        dips, found = signal.find_peaks(-self.gain_db, prominence=NOTCH_DB)
        dips = dips[self.gain_db[dips] + found["prominences"] > self.peak_db - STOP_BAND_DB]
        return list(zip(self.frequencies[dips].tolist(), self.gain_db[dips].tolist(), strict=True))


def find_response(
    recording: Recording, channel: str | None, reference: str | None, amplitude: float | None
) -> Response:
    """Channels are names, or numbers from 1. `amplitude` is the input's peak, in the recording's units."""
    names, units = recording.signal.channels, recording.signal.units
    sensor, oscillator = _choose(recording, channel, reference, guess=amplitude is None)
    columns = [sensor if oscillator is None else oscillator, sensor]
    tones, seconds = find_tones((block[:, columns] for block in recording.blocks()), recording.signal.rate)
    if len(tones):
        tones = _without_hum(tones) if oscillator is None else tones[tones[:, 3] > tones[:, 3].max() / 30]
    __, dwell, frequencies, given, measured = tones.T
    if oscillator is None:
        gains = measured / (amplitude or 1.0)
    elif units[sensor] in VOLTS and units[oscillator] in VOLTS:
        gains = measured / given * VOLTS[units[sensor]] / VOLTS[units[oscillator]]
    else:
        gains = measured / given
    frequencies, gains = _pooled(frequencies, gains, dwell)
    if (
        len(gains) < FEWEST_POINTS
        or frequencies[-1] < 1.5 * frequencies[0]
        or dwell.sum() < LEAST_SINE * seconds
    ):
        cause = _("channel '{names}' holds no sine sweep", names=names[columns[0]])
        remedy = _(
            "check --channel and --reference, and sweep slowly, with six cycles or more at each frequency"
        )
        raise EmgdError(cause, remedy=remedy, place=recording.path)
    if not gains.any():
        cause = _("channel '{names}' is flat", names=names[sensor])
        raise EmgdError(cause, remedy=_("name the sensor's with --channel"), place=recording.path)
    return Response(
        recording.path,
        names[sensor],
        None if oscillator is None else names[oscillator],
        unused=len(names) - len(set(columns)),
        absolute=oscillator is not None or amplitude is not None,
        frequencies=frequencies,
        gain_db=20 * np.log10(gains.clip(gains.max() * 1e-5)),
    )


def _choose(
    recording: Recording, channel: str | None, reference: str | None, guess: bool
) -> tuple[int, int | None]:
    names = recording.signal.channels

    def column(name: str) -> int:
        numbers = [str(n + 1) for n in range(len(names))]
        for choices in (list(names), numbers):
            if name in choices:
                return choices.index(name)
        cause = _("there is no channel '{name}'", name=name)
        raise EmgdError(cause, remedy=suggest(name, names), place=recording.path)

    sensor, oscillator = (None if name is None else column(name) for name in (channel, reference))
    named = [n for n, name in enumerate(names) if OSCILLATOR.search(name) and n != sensor and len(names) > 1]
    if oscillator is None and guess and named:
        oscillator = named[0]
    if sensor is None:
        others = [n for n in range(len(names)) if n != oscillator]
        sensor = next((n for n in others if n not in named), others[0] if others else 0)
    if sensor == oscillator:
        raise EmgdError(
            _("'{names}' cannot be both sensor and reference", names=names[sensor]),
            remedy=_("give two channels"),
            place=recording.path,
        )
    return sensor, oscillator


def _without_hum(tones: np.ndarray) -> np.ndarray:
    """While the oscillator is silent, hum passes for a weak step of the sweep, and so for a notch."""
    for mains in (50.0, 60.0):
        times, octaves, amplitudes = tones[:, 0], np.log2(tones[:, 2] / mains), tones[:, 3]
        near = np.abs(octaves) < 0.05
        if near.any() and not near.all():
            stray = near & (np.abs(np.interp(times, times[~near], octaves[~near])) > 1)
            if stray.any():
                tones = tones[~near | (amplitudes > 2 * np.median(amplitudes[stray]))]
    return tones


def _pooled(frequencies: np.ndarray, gains: np.ndarray, dwell: np.ndarray) -> np.ndarray:
    """The median frequency and gain of the windows at each place along the axis."""
    if not len(gains):
        return np.empty((2, 0))
    places = np.round(np.log2(frequencies) * STEPS_PER_OCTAVE).astype(int)
    places -= places.min()
    stay = np.bincount(places, dwell)
    # A window that straddles two steps shows a frequency at which the oscillator never stayed.
    kept = np.flatnonzero(stay > ndimage.maximum_filter1d(stay, STEPS_PER_OCTAVE // 2) / 8)
    return np.array([ndimage.median(values, places + 1, kept + 1) for values in (frequencies, gains)])
