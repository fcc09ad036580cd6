"""The interpreter's table."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictInt, StrictStr, model_validator

from emgd import EmgdError, Settings, Signal, dsp, setting, suggest
from emgd import translate as _

FINGERS = 6
MAX_MODULES = 64
ELECTRODES = {"single": 1, "bipolar": 2, "concentric": 2, "tripolar": 3, "mackay": 4, "unipolar": 5}
"""The channels of one module. A unipolar Laplacian is the usual cross of five."""

Method = Literal["adaptive", "10%", "20%"]
Kind = Literal["single", "bipolar", "concentric", "tripolar", "mackay", "unipolar"]


class BrailleSettings(Settings):
    channels: tuple[Annotated[StrictInt, Field(ge=1)] | StrictStr, ...] = setting(
        (),
        "The channels to use, counted from 1 or by name. Empty for all.",
        max_length=5 * MAX_MODULES,
        group="Advanced",
    )
    derivation: Kind = setting(
        "single",
        "How the channels make modules, taken in turn with the centre first: single for sensors that derive "
        "their own signal, bipolar for conventional pairs, or a Laplacian.",
        group="Research",
    )
    method: Method = setting(
        "adaptive",
        "Adaptive follows the rest and the strokes. The others are shares of the greatest IEMG.",
        title="Threshold",
        group="Research",
        labels={"adaptive": "Adaptive", "10%": "A tenth of the greatest", "20%": "A fifth of the greatest"},
    )
    maximum: float | None = setting(
        None,
        "For 10% and 20%: the greatest IEMG, if not the greatest so far, in the sensor's units.",
        gt=0,
        title="Greatest IEMG",
        group="Research",
    )
    least_ratio: float = setting(
        3.5,
        "How many times stronger than rest a stroke must be, unless it follows others. Raise it if twitches count.",
        ge=2,
        le=100,
        title="Weakest stroke",
    )
    pause_ms: float = setting(
        300,
        "A gap this long between strokes is a pause.",
        unit="ms",
        ge=100,
        le=10_000,
        title="Shortest pause",
    )
    long_ms: float = setting(
        700,
        "A stroke this long types nothing, and is long in the wake pattern.",
        unit="ms",
        ge=300,
        le=2000,
        title="Long stroke",
    )
    fingers: bool = setting(
        False,
        "There are six modules, one for each finger: say which made each stroke.",
        title="Tell the six fingers apart",
    )
    finger_share: float = setting(
        0.35,
        "A finger takes part with clearly more than this share of the strongest one's effort.",
        ge=0.05,
        le=0.8,
        title="A finger's least share",
    )
    strengths: tuple[Annotated[float, Field(gt=0)], ...] = setting(
        (),
        "Each finger's usual strength, in strokes of all six. Empty if equal.",
        max_length=FINGERS,
        title="Fingers' strengths",
        group="Advanced",
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(self.strengths) not in (0, FINGERS):
            raise ValueError(_("strengths takes six numbers, one for each finger, or none"))
        return self

    def modules(self, signal: Signal) -> dict[str, dsp.Derivation]:
        """By the name of each one's first channel."""
        used = [_index(channel, signal) for channel in self.channels] or list(range(len(signal.channels)))
        size = ELECTRODES[self.derivation]
        if len(set(used)) < len(used):
            raise EmgdError(_("a channel is listed twice"), remedy=_("give each once"))
        if len(used) % size:
            cause = _(
                "a {derivation} module takes {size} channels, and {count} do not divide so",
                derivation=self.derivation,
                size=size,
                count=len(used),
            )
            raise EmgdError(cause, remedy=_("choose the channels, or another derivation"))
        groups = [used[start : start + size] for start in range(0, len(used), size)]
        if len(groups) > MAX_MODULES:
            cause = _("{count} modules are over the limit of {most}", count=len(groups), most=MAX_MODULES)
            raise EmgdError(cause, remedy=_("choose the channels"))
        if self.fingers and len(groups) != FINGERS:
            cause = _("fingers take six modules, not {count}", count=len(groups))
            raise EmgdError(cause, remedy=_("choose the channels, or fingers = false"))
        names = [signal.channels[group[0]] for group in groups]
        if len(set(names)) < len(names):
            names = [f"{name} ({group[0] + 1})" for name, group in zip(names, groups, strict=True)]
        return {name: dsp.derive(self.derivation, group) for name, group in zip(names, groups, strict=True)}


def _index(channel: int | str, signal: Signal) -> int:
    if isinstance(channel, int):
        if channel > len(signal.channels):
            cause = _("there is no channel {channel}", channel=channel)
            raise EmgdError(cause, remedy=_("choose from 1 to {count}", count=len(signal.channels)))
        return channel - 1
    if channel not in signal.channels:
        cause = _("there is no channel '{channel}'", channel=channel)
        raise EmgdError(cause, remedy=suggest(channel, signal.channels))
    return signal.channels.index(channel)
