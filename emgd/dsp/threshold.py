"""The papers' detector: an envelope and a comparator with hysteresis."""

from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from emgd.dsp.detector import Calibration, Edge
from emgd.dsp.mains import find_mains
from emgd.dsp.presets import PRESETS
from emgd.errors import InvalidValue
from emgd.i18n import translate as _

Mains = Literal["auto", "off", 50, 60]

HOP_S = 0.01
METER_S = 0.05
HIGHEST_HUM_HZ = 500


class Threshold:
    """Presses when the envelope rises above `on`, and releases when it falls below `off`.

    It never adapts. With `envelope`, the sensor's own values are compared, and the preset's chain is unused.
    """

    def __init__(
        self, calibration: Calibration, rate: float, envelope: bool = False, preset: str = "fukuoka"
    ) -> None:
        if preset not in PRESETS:
            cause = _("there is no preset {preset!r}", preset=preset)
            raise InvalidValue(cause, remedy=_("choose from {presets}", presets=", ".join(PRESETS)))
        if not calibration.off <= calibration.on:
            raise ValueError(_("the threshold for a release must not be above the one for a press"))
        self.calibration = calibration
        self.thresholds = (calibration.on, calibration.off)
        self._filter = PRESETS[preset].filter(rate, calibration.mains)
        self._envelope = None if envelope else PRESETS[preset].envelope(rate)
        self._step, self._lag = (self._envelope.step, self._envelope.lag) if self._envelope else (1, 0)
        self.hop = self._step if self._step > 1 else max(1, round(HOP_S * rate))
        self._smoothing = min(1.0, self.hop / rate / METER_S)
        self._count = 0
        self.skip(0)

    @classmethod
    def calibrate(
        cls,
        rest: ArrayLike,
        active: ArrayLike,
        rate: float,
        envelope: bool = False,
        preset: str = "fukuoka",
        mains: Mains = "auto",
    ) -> Self:
        """Set the thresholds at the preset's shares of a contraction, and clear of what rest reaches."""
        lines = () if envelope else _hum_lines(rest, rate, mains)
        probe = cls(Calibration(0, 0, 0, 0, lines), rate, envelope, preset)
        quiet, tense = probe._survey(rest), probe._survey(active)
        low, ceiling = np.percentile(quiet, [50, 95]).tolist()
        high, peak = np.percentile(tense, [75, 99]).tolist()
        margin = min(ceiling - low, max(high - low, 0) / 4)
        on = low + max(PRESETS[preset].on * (peak - low), 3 * margin)
        off = low + max(PRESETS[preset].off * (peak - low), 1.5 * margin)
        return cls(Calibration(low, high, on, off, lines), rate, envelope, preset)

    @property
    def level(self) -> float:
        """From 0 at rest to 1 at the calibrating contraction."""
        span = self.calibration.active - self.calibration.rest
        return min(max((self._meter - self.calibration.rest) / span, 0.0), 1.0) if span > 0 else 0.0

    def skip(self, n: int) -> None:
        """Count `n` bad samples that are not given, and let go without an edge."""
        self._count += n
        self._waiting = np.empty(0)
        self._start = self._onset = self._count
        self.pressed = False
        self.amplitude = self._meter = self.calibration.rest
        self._filter.reset()
        if self._envelope:
            self._envelope.reset()

    def process(self, block: ArrayLike) -> list[Edge]:
        """Take the next samples, and return the edges decided within them."""
        x = np.asarray(block, dtype=float)
        first = self._count - len(self._waiting)
        self._count += len(x)
        # Decisions stay on multiples of the hop, however many samples were skipped.
        surplus = min(-first % self.hop, len(x))
        x = np.concatenate([self._waiting, x[surplus:]])
        whole = len(x) - len(x) % self.hop
        self._waiting = x[whole:]
        if not whole:
            return []
        on, off = self.thresholds
        edges = []
        for hops, amplitude in enumerate(self._measure(x[:whole]).tolist(), 1):
            sample = first + surplus + hops * self.hop - 1
            if amplitude != amplitude:  # NaN decides nothing
                continue
            self.amplitude = amplitude
            self._meter += (amplitude - self._meter) * self._smoothing
            if amplitude <= off if self.pressed else amplitude > on:
                self.pressed = not self.pressed
                edges.append(Edge(sample, self.pressed, max(self._start, self._onset - self._lag)))
                self._start = sample
            if amplitude > on if self.pressed else amplitude <= off:
                self._onset = sample + 1
        return edges

    def _measure(self, x: np.ndarray) -> np.ndarray:
        """The amplitude at the end of each hop."""
        if self._envelope is None:
            return np.asarray(x.reshape(-1, self.hop).mean(axis=1))
        each = self.hop // self._step
        return self._envelope.process(self._filter.process(x))[each - 1 :: each]

    def _survey(self, stretch: ArrayLike) -> np.ndarray:
        """The amplitudes of a stretch, without those that the chain gives while it settles."""
        x = np.asarray(stretch, dtype=float)
        if len(x) < self.hop or not np.isfinite(x).all():
            raise ValueError(_("a calibration needs some samples, and all must be numbers"))
        self.skip(0)
        amplitudes = self._measure(x[: len(x) - len(x) % self.hop])
        return amplitudes[min(3 * self._lag // self.hop, len(amplitudes) // 2) :]


def _hum_lines(rest: ArrayLike, rate: float, mains: Mains) -> tuple[float, ...]:
    if mains == "auto":
        return find_mains(rest, rate)
    if mains == "off":
        return ()
    return tuple(float(line) for line in range(mains, HIGHEST_HUM_HZ, mains))
