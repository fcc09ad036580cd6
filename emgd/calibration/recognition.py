"""What one channel carries, going by how its values run. Few users know, and a sketch does not say."""

from typing import Literal

import numpy as np

from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal

Kind = Literal["raw", "envelope", "power", "clock", "counter", "constant", "state"]
"""`power` is rectified or squared sample by sample, and perhaps zeroed under a threshold, but not smoothed.

A `state` is a sketch's own verdict, such as 0 or 1. Its leaps cannot be told from a loose lead's.
"""
NO_MUSCLE: tuple[Kind, ...] = ("clock", "counter", "constant", "state")

SLOWEST_HZ = 9.0
"""Below this a quick twitch can fall between two samples. `delay(100)` gives just under 10."""
SLOWEST_RAW_HZ = 100.0


def recognise(rest: Samples, active: Samples) -> Kind | None:
    """From a rest and a contraction. None where they leave it in doubt."""
    quiet, tense = (x[np.isfinite(x)] for x in (rest, active))
    if len(quiet) < 2 or len(tense) < 2:
        return None
    if not np.ptp(np.r_[quiet, tense]):
        return "constant"
    if (kind := counting(quiet, fewest=2)) and counting(np.r_[quiet, tense], fewest=2):
        return kind
    if (
        not np.ptp(quiet)
        and set(np.diff(np.r_[quiet, tense]).tolist()) == {0, 1}
        and tense[-1] > quiet[0] + 1
    ):
        return "counter"  # of the contractions
    if not np.ptp(quiet) and len(np.unique(np.r_[quiet, tense])) == 2:
        return "state"
    level = float(np.median(quiet))
    lowest, low, middle, high, highest = np.percentile(tense, [10, 16, 50, 84, 90]).tolist()
    rise, swing = middle - level, (high - low) / 2
    # Raw EMG swings both ways about its rest. What was rectified or squared only rises.
    lifted = (tense.mean() - quiet.mean()) / (tense.std() or 1)
    one_sided = level - lowest <= 0.15 * (highest - level) and lifted > 0.2
    one_sided |= level - tense.min() <= 0.02 * (tense.max() - level) and lifted > 0  # a twitch is mostly rest
    if one_sided and np.abs(np.diff(tense)).mean() > 0.4 * (tense.mean() - min(level, lowest)):
        return "power"
    if one_sided or rise > swing:
        return "envelope"
    return "raw" if abs(rise) < swing / 4 else None


def counting(x: Samples, fewest: int = 8) -> Literal["clock", "counter"] | None:
    """Whether it only rises, by steps of about one size, but for starting again. `fewest` counts the rises."""
    steps = np.diff(x[np.isfinite(x)])
    rises, falls = steps[steps > 0], steps[steps < 0]
    if len(rises) < max(fewest, 3 * len(falls)):
        return None
    usual = float(np.median(rises))
    if np.mean(np.abs(rises - usual) <= usual / 2) < 0.6 or (falls > -2.5 * usual).any():
        return None
    return "counter" if usual == 1 else "clock"


def rests_at_zero(rest: Samples) -> bool:
    """Mostly, for a stray count now and then does not show that the sensor is alive."""
    return bool(len(rest) and np.mean(rest == 0) > 0.9)


def piles_up_at_zero(x: Samples) -> bool:
    """As squared EMG does, which a check for raw EMG would call clipped."""
    x = x[np.isfinite(x)]
    return bool(len(x) and x.min() == 0 and np.mean(x == 0) > 0.05 and np.median(x) < x.max() / 4)


def in_words(kind: Kind) -> str:
    return {
        "raw": _("raw EMG"),
        "envelope": _("an envelope"),
        "power": _("squared or rectified EMG"),
        "clock": _("a clock"),
        "counter": _("a counter"),
        "constant": _("a constant"),
        "state": _("only on or off"),
    }[kind]


def too_slow(signal: Signal, envelope: bool) -> tuple[str, str] | None:
    """What a slow sensor costs, and the remedy."""
    if signal.rate < SLOWEST_HZ:
        cost = _(
            "The sensor sends only {rate:.2g} samples a second, so contractions shorter than about "
            "{seconds:.1f} s will often be missed.",
            rate=signal.rate,
            seconds=2 / signal.rate,
        )
    elif signal.rate < SLOWEST_RAW_HZ and not envelope:
        cost = _("Raw EMG at only {rate:.3g} samples a second misses short contractions.", rate=signal.rate)
    else:
        return None
    return cost, _("Shorten the sketch's delay(), or upload emgd's own sketch, packaging/firmware/sensor.")
