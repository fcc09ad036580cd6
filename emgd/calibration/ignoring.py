"""Making a site deaf to talking, chewing or coughing, as far as its real contractions allow."""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from emgd import dsp
from emgd.calibration.guide import Guide
from emgd.plugin.device import Samples, Signal
from emgd.profile.site import SiteSettings, stored

MARGIN = 1.25
"""Contractions must still press when weaker by this factor. The rest should not when stronger by it."""
MOST_DELAY_S = 0.4
RISES = (0.0, 0.2, 0.4, 0.6, 0.8)
"""Shares of the way from the threshold to the contraction, in log amplitude."""
PATIENCES = ((0.0, 0), (0.75, 0), (1.0, 0), (1.0, 150), (1.0, 300))
"""The least caution, and the least length of a contraction in ms."""


class Adjustment(NamedTuple):
    values: dict[str, Any]
    """The site's keys to change. None need to if it is empty."""
    before: int
    """False presses in the recording, as the site was."""
    after: int
    delay_s: float
    """How much later a real contraction now presses."""


def adjust_to_ignore(site: SiteSettings, guide: Guide, unwanted: Samples) -> Adjustment:
    """The gentlest change with the fewest presses in `unwanted` that loses no contraction of `guide`'s."""
    signal, wanted = guide.signal, guide.samples
    rest = wanted[slice(*guide.spans("rest")[0])]
    centre = np.nanmedian(rest, axis=0)
    spans = [(start, end + guide.late) for start, end in guide.spans("tense")]
    weaker = wanted.copy()
    for start, end in spans:
        weaker[start:end] = centre + (wanted[start:end] - centre) / MARGIN
    # The detector must see rest before it presses at all.
    noises = [np.concatenate([rest, centre + (unwanted - centre) * gain]) for gain in (1, MARGIN)]

    def false_presses(tried: SiteSettings) -> list[int]:
        return [sum(at >= len(rest) for at in _presses(tried, signal, noise)) for noise in noises]

    def answers(tried: SiteSettings, samples: Samples) -> Samples:
        """The second of each contraction's press, or NaN."""
        presses = _presses(tried, signal, samples)
        return np.array([next((at / signal.rate for at in presses if a <= at < b), np.nan) for a, b in spans])

    fewest, answered = false_presses(site), answers(site, wanted)
    best, heard = Adjustment({}, fewest[0], fewest[0], 0.0), np.isfinite(answered)
    if not best.before or not heard.any():
        return best
    for values in _changes(site):
        tried = site.model_copy(update=values)
        if (count := false_presses(tried)) < fewest and count[0] < best.before:
            delays = (answers(tried, wanted) - answered)[heard]
            if (delays <= MOST_DELAY_S).all() and np.isfinite(answers(tried, weaker)[heard]).all():
                fewest, best = count, Adjustment(values, best.before, count[0], max(float(delays.mean()), 0))
                if not any(count):
                    break
    return best


def _changes(site: SiteSettings) -> Iterator[dict[str, Any]]:
    """The gentlest first."""
    old = site.calibration
    assert old
    floor = old.rest if site.envelope else 0.0
    room = max((old.active - floor) / (old.on - floor), 1.0)
    for rise, patience in sorted(product(range(len(RISES)), range(len(PATIENCES))), key=sum)[1:]:
        factor, (caution, shortest) = room ** RISES[rise], PATIENCES[patience]
        values: dict[str, Any] = {}
        if rise:
            on, off = (floor + (level - floor) * factor for level in (old.on, old.off))
            raised = stored(dsp.Calibration(old.rest, old.active, on, off))
            values |= {"on": raised["on"], "off": raised["off"]}
        if caution > site.caution and site.detector == "adaptive":
            values["caution"] = caution
        if shortest > site.min_contraction_ms:
            values["min_contraction_ms"] = shortest
        yield values


def _presses(site: SiteSettings, signal: Signal, samples: Samples) -> list[int]:
    # The guard against a storm of presses would hide just the ones that are being counted.
    running = site.model_copy(update={"storm_presses": 0}).build(signal)
    assert running
    return [event.sample for event in running.process(samples) if event.kind == "press"]
