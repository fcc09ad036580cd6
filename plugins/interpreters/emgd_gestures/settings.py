"""The interpreter's table: what training needs, and the timing of use."""

from typing import Self

from pydantic import field_validator, model_validator

from emgd import InvalidValue, dsp, setting
from emgd import translate as _
from emgd.training import GestureSettings

WAKE = dict(dsp.Timing().patterns)
"""The same rhythm as a site's."""
USUAL_HOLD_MS = 500


class GesturesSettings(GestureSettings):
    hold_ms: float | None = setting(
        None,
        "A gesture counts once held for this long. Longer gives fewer slips. Empty for what training found.",
        unit="ms",
        ge=100,
        le=5000,
        title="Time to hold a gesture",
        group="Timing",
    )
    adapt: bool = setting(
        False,
        "Keep learning from the words that are accepted on the gesture keyboard.",
        title="Keep learning",
    )
    rest_ms: float = setting(
        300,
        "The rest that must come between gestures.",
        unit="ms",
        ge=100,
        le=5000,
        title="Rest between gestures",
        group="Timing",
    )
    long_ms: float = setting(
        1500,
        "In a pattern, a gesture this long is long.",
        unit="ms",
        ge=300,
        le=20_000,
        title="Long gesture",
        group="Timing",
    )
    patterns: dict[str, str] = setting(
        WAKE,
        "Each has a name, and a rhythm of any one gesture, such as 'long long long short'.",
        max_length=8,
        title="Rhythms",
        group="Advanced",
    )
    storm_gestures: int = setting(
        10,
        "More gestures than this in ten seconds are a fault, and are ignored.",
        ge=2,
        le=40,
        title="Most gestures in ten seconds",
        group="Advanced",
    )

    @field_validator("patterns")
    @classmethod
    def _with_wake(cls, patterns: dict[str, str]) -> dict[str, str]:
        patterns = WAKE | patterns  # there is always a way to wake
        if len({dsp.parse_pattern(text) for text in patterns.values()}) < len(patterns):
            raise InvalidValue(_("two patterns are the same"), remedy=_("change one"))
        return patterns

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for name in self.patterns:
            if name in self.gestures or not name.isidentifier():
                cause = _("'{name}' cannot name a pattern", name=name)
                raise InvalidValue(cause, remedy=_("choose a single word that is no gesture's"))
        if self.long_ms <= (self.hold_ms or USUAL_HOLD_MS):
            raise InvalidValue(_("every gesture would be long"), remedy=_("make long_ms more than hold_ms"))
        return self
