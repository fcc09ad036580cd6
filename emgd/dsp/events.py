"""What a site reports, and the times that shape it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from emgd.dsp.patterns import parse_pattern
from emgd.i18n import translate as _

EVENTS = ("press", "release", "tap", "single", "double", "hold", "fault", "recovered")
"""The kinds of `SiteEvent`, beside the names of patterns."""


class Fault(StrEnum):
    """Why a site fires nothing."""

    FLAT = "flat"
    CLIPPED = "clipped"
    LEAD_OFF = "lead_off"
    NAN = "nan"
    STALE = "stale"
    STORM = "storm"


@dataclass(frozen=True)
class SiteEvent:
    """Something that a muscle or its sensor did. Samples are counted from the site's first."""

    sample: int
    kind: str
    """One of `EVENTS`, or a pattern's name."""
    onset: int
    """Where the contraction began: the first one, if there were several."""
    forced: bool = False
    """A release that bad signal caused, not the user."""
    fault: Fault | None = None
    """Which one, in a `fault` event."""


@dataclass(frozen=True)
class Timing:
    """How contractions become events."""

    min_contraction_ms: float = 0
    """A shorter contraction is ignored, and every press waits this long."""
    ignore_repeat_ms: float = 0
    """A contraction that starts this soon after a release is ignored."""
    hold_ms: float = 800
    """From a press to `hold`. It parts a tap from a hold, and a pattern's short from its long."""
    double_ms: float = 400
    """The longest wait between the two taps of a `double`."""
    flat_ms: float | None = None
    """How long an unchanging signal takes to be a fault. None is automatic, and 0 is never."""
    storm_presses: int = 10
    """More presses than this within four seconds are a fault. 0 is no limit."""
    patterns: Mapping[str, str] = field(default_factory=lambda: {"wake": "long long short long"})
    """The rhythm of each named event."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name != "patterns" and value is not None and not 0 <= value < math.inf:
                raise ValueError(_("{name} must be 0 or more, not {value}", name=name, value=value))
        if not self.hold_ms:
            raise ValueError(_("hold_ms must be more than 0"))
        for name, text in self.patterns.items():
            if name in EVENTS:
                cause = _("a pattern cannot be called {name!r}, which is an event already", name=name)
                raise ValueError(cause)
            parse_pattern(text)
