"""The adaptive detector's constants. Levels and distances are natural logarithms of amplitude.

A stored calibration names its method, and keeps the edges that it always gave. So never change the
constants of a released method: add another. docs/figures.md says how these were chosen.
"""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    on: float = 0.41
    """Calibration puts `on` this share of the way from rest to the contraction,"""
    on_extra: float = 0.0
    """and this much further, which counts for most where the two are near."""
    off: float = 0.73
    """`off` is this share of the way to `on`."""

    clip: float = 0.3
    """A frame says all that it can at this share of the way from rest to the contraction,"""
    clip_scatter: float = 0.0
    """plus this many times the scatter of frames, so that a noisy measure needs longer."""
    press: float = 0.035
    """The seconds of the clearest evidence that make a press, at the middle caution."""
    guarded: float = 0.5
    """How much more it takes just after a hold."""
    release: float = 0.048
    release_hold: float = 0.068
    """The seconds that end a twitch, and a hold."""
    drop: float = 1.0
    drop_slower: float = 2.0
    """A press also ends `drop` below its own peak, on this many times the evidence."""

    transients: bool = False
    """Whether twitches, knocks and the edges of hum are looked for."""

    rise: float = 0.6
    fall: float = 1.7
    """The time constants of the contraction level. A weak press may be false, so it says less."""
    of_active: float = 0.67
    """How much of a change in contractions the thresholds take."""
    wary: float = 0.8
    """How much rest learns from a rise, which may be a slow contraction."""

    unrest_margin: float = -math.inf
    """`on` stays this far above the upper levels between presses,"""
    unrest_rise: float = math.inf
    unrest_fall: float = math.inf
    """which are followed with these time constants."""
    lets_go: bool = False
    """Whether a press that is too faint or too long to be a hold is ended, and its level taken for rest,
    and a spasm is kept from raising the thresholds out of reach."""


TUNINGS = {
    1: Tuning(),
    2: Tuning(
        on=0.33,
        on_extra=0.14,
        off=0.85,
        clip=0.115,
        clip_scatter=1.2,
        press=0.029,
        guarded=1.5,
        release=0.055,
        release_hold=0.094,
        drop=0.85,
        drop_slower=1.5,
        transients=True,
        rise=0.6,
        fall=3.0,
        of_active=0.55,
        wary=1.0,
        unrest_margin=0.39,
        unrest_rise=1.0,
        unrest_fall=20.0,
        lets_go=True,
    ),
}
METHOD = max(TUNINGS)
"""That of a new calibration."""
