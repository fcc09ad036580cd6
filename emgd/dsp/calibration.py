"""Calibrating a site, and refusing a calibration that would not work."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from emgd.dsp.assessment import assess, fill_gaps
from emgd.dsp.detector import Calibration
from emgd.dsp.quality import WINDOW_S, Hum
from emgd.dsp.switch import Switch
from emgd.dsp.threshold import Mains, Threshold
from emgd.errors import InvalidValue
from emgd.i18n import translate as _

SHORTEST_REST_S = 0.4
SHORTEST_CONTRACTION_S = 0.1
FEWEST_SAMPLES = 4
MOST_MISSING = 0.1
MOST_CLIPPED = 0.4
LEAST_RATIO = 1.5
LEAST_RISE = 3.0  # of an envelope, in spreads of its rest


class CalibrationError(InvalidValue):
    """These stretches cannot give a working calibration. The message says what to try."""


def calibrate(
    rest: ArrayLike,
    active: ArrayLike,
    rate: float,
    *,
    detector: Literal["adaptive", "threshold"] = "adaptive",
    envelope: bool = False,
    preset: str = "fukuoka",
    mains: Mains = "auto",
) -> Calibration:
    """Learn a muscle from a stretch of rest and a contraction, each one derived channel.

    The result suits only the `detector` (and, for "threshold", the `preset`) that it was made for.
    """
    if detector not in ("adaptive", "threshold"):
        cause = _("there is no detector {detector!r}", detector=detector)
        raise InvalidValue(cause, remedy=_("choose adaptive or threshold"))
    quiet = _usable(rest, _("rest"), SHORTEST_REST_S, rate, envelope, may_be_flat=envelope)
    tense = _usable(active, _("contraction"), SHORTEST_CONTRACTION_S, rate, envelope)
    if detector == "adaptive":
        found = Switch.calibrate(quiet, tense, rate, envelope, mains=mains).calibration
    else:
        found = Threshold.calibrate(quiet, tense, rate, envelope, preset, mains).calibration
    if not envelope and _drowned(found, quiet, rate):
        remedy = _(
            "check that every electrode is on the skin, the reference too, and move away"
            " from chargers and power cables"
        )
        raise CalibrationError(_("mains hum drowns the muscle"), remedy=remedy)
    if not _stands_out(found, quiet, envelope):
        cause = _(
            "the contraction (amplitude {active:.3g}) is too near rest ({rest:.3g})",
            active=found.active,
            rest=found.rest,
        )
        remedy = _(
            "relax fully and then tense more firmly, move the electrodes to the"
            " middle of the muscle, or try another muscle"
        )
        raise CalibrationError(cause, remedy=remedy)
    return found


def _drowned(found: Calibration, quiet: np.ndarray, rate: float) -> bool:
    """Whether a site would take this very rest for a lead that is off."""
    n = max(round(WINDOW_S * rate), FEWEST_SAMPLES)
    return bool(Hum(found, rate).floating(quiet[: len(quiet) // n * n].reshape(-1, n)).mean() > 0.5)


def _stands_out(found: Calibration, quiet: np.ndarray, envelope: bool) -> bool:
    if not envelope:
        return found.active >= LEAST_RATIO * found.rest
    # An envelope may ride on any offset, so the rise is judged against the unsteadiness of rest.
    low, middle, high = np.percentile(quiet, [16, 50, 84]).tolist()
    return bool(found.active - found.rest > max(LEAST_RISE * (high - low), 0.05 * abs(middle)))


def _usable(
    stretch: ArrayLike, name: str, shortest: float, rate: float, envelope: bool, may_be_flat: bool = False
) -> np.ndarray:
    x = np.asarray(stretch, dtype=float)
    seen = assess(x, rate, envelope)
    if len(x) < max(shortest * rate, FEWEST_SAMPLES):
        cause = _("the {name} lasts only {seconds:.2f} s", name=name, seconds=len(x) / rate)
        raise CalibrationError(cause, remedy=_("record 2 seconds or more of it"))
    if seen.missing > MOST_MISSING:
        cause = _("{missing:.0%} of the {name} is missing", missing=seen.missing, name=name)
        raise CalibrationError(cause, remedy=_("check the sensor's cable or radio link"))
    if seen.flat and not may_be_flat:
        remedy = _(
            "check the channel, the electrodes and the sensor's power, and lower its gain if"
            " it is at the top of its range"
        )
        raise CalibrationError(_("the signal is flat during the {name}", name=name), remedy=remedy)
    if seen.clipped > MOST_CLIPPED:
        cause = _("{clipped:.0%} of the {name} is clipped", clipped=seen.clipped, name=name)
        remedy = _("lower the sensor's gain, and check that every electrode is on the skin")
        raise CalibrationError(cause, remedy=remedy)
    return fill_gaps(x)
