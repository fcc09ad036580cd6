"""Signal that no arm makes. A classifier would still give it the name of some gesture."""

import numpy as np
from numpy.typing import NDArray

from emgd.dsp.shapes import hum_power, rail_share
from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal
from emgd.training.trained import Trained, spell

WINDOW_S = 0.2
FEWEST_SAMPLES = 20
LARGEST = 1e12
MOST_FLAT = 0.25
"""Of the channels. The classifier may work round fewer."""
CLIPPED_SHARE, HUM_SHARE = 0.45, 0.7
ABOVE_REST = 3.0
WILD = 6.0
"""Times the strongest amplitude of the training."""


def window_of(rate: float) -> int:
    return max(round(WINDOW_S * rate), FEWEST_SAMPLES)


def amplitude(windows: Samples, envelope: bool) -> Samples:
    """Of [..., samples, channels]."""
    return np.asarray(windows.mean(axis=-2) if envelope else windows.std(axis=-2))


class Guard:
    """Judges the latest fifth of a second of one arm's channels."""

    def __init__(self, trained: Trained, signal: Signal) -> None:
        self._trained, self._signal = trained, signal
        self._quiet, self._loudest = np.array(trained.quiet), np.array(trained.loudest)
        self._recent: Samples = np.empty((0, len(trained.columns)))
        self._used = np.isin(np.arange(len(trained.columns)), trained.model.assessment.channels)
        self._flat = np.zeros(len(trained.columns), bool)
        self._frozen = False

    def judge(self, samples: Samples) -> str | None:
        """Take the next samples of the model's columns. Gives the fault and its remedy, if there is one."""
        window = window_of(self._signal.rate)
        self._recent = np.concatenate([self._recent, samples])[-window - window // 4 :]
        x, earlier = self._recent[-window:], self._recent[:window]
        if not (np.abs(x) < LARGEST).all():
            return _("samples are missing or garbled; check the cable and the battery")
        if len(x) < window:
            return None
        envelope, swing = self._trained.model.envelope, np.ptp(x, axis=0)
        size, quiet, loudest = amplitude(x, envelope), self._quiet, self._loudest
        loose = size - quiet > WILD * (loudest - quiet if envelope else loudest).max()
        flat = swing == 0
        if envelope:
            # It may rest at one value, but it is not held at one by a muscle, nor far below its rest.
            clipped = flat & (size - quiet > (loudest - quiet).max() / 2)
            flat &= quiet - size > np.maximum(np.abs(quiet), loudest - quiet) / 2
        else:
            loud = size > ABOVE_REST * quiet
            loose |= loud & (hum_power(x.T, self._signal.rate) > HUM_SHARE * size**2)
            clipped = loud & (rail_share(x.T, swing) > CLIPPED_SHARE)
            # Beside the first samples of a sudden gesture, rest looks like a rail too, but only for a moment.
            if clipped.any() and (np.abs(earlier) < LARGEST).all():
                clipped &= rail_share(earlier.T, np.ptp(earlier, axis=0)) > CLIPPED_SHARE
            if limits := self._signal.limits:
                clipped |= ~flat & (((x <= limits[0]) | (x >= limits[1])).mean(axis=0) > CLIPPED_SHARE)
            flat &= loudest > 0
        self._flat, self._frozen = flat & self._used, not swing.any()
        if (loose := loose & self._used).any():
            return self._on(loose, _("an electrode seems to have come off; put it back"))
        if (clipped := clipped & self._used).any():
            return self._on(clipped, _("the signal is clipped; press the electrodes down, or lower the gain"))
        if self._flat.sum() > MOST_FLAT * self._used.sum() or (self._frozen and (size < quiet / 2).all()):
            return self._flatness(self._flat if self._flat.any() else self._used)
        return None

    def doubt(self, label: int, dead: tuple[int, ...]) -> str | None:
        """Why not to believe a decision on what was just judged, by a stream that works round `dead` channels."""
        if self._frozen and label:  # an envelope may rest at one value, but no gesture is that steady
            return self._flatness(self._used)
        unnoticed = self._flat & ~np.isin(np.arange(len(self._flat)), dead)
        return self._flatness(unnoticed) if unnoticed.any() else None

    def _flatness(self, flat: NDArray[np.bool_]) -> str:
        return self._on(flat, _("the signal is flat; check the electrodes, their leads and the power"))

    def _on(self, faulty: NDArray[np.bool_], fault: str) -> str:
        columns = tuple(np.array(self._trained.columns)[faulty].tolist())
        return _("on channel {channels}, {fault}", channels=spell(columns), fault=fault)
