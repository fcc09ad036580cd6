"""A `[sites.NAME]` table, and the DSP objects that it stands for."""

from dataclasses import asdict
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictInt, StrictStr, field_validator, model_validator

from emgd import dsp
from emgd.errors import EmgdError, suggest
from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal
from emgd.plugin.settings import Settings, setting

EVENTS = ("press", "release", "tap", "double", "hold")
THRESHOLDS = ("rest", "active", "on", "off")

Channel = Annotated[StrictInt, Field(ge=1)] | StrictStr
Numbers = Annotated[tuple[Annotated[float, Field(ge=0, le=1e6)], ...], Field(max_length=64)]

_TIMING = dsp.Timing()


class Learned(Settings):
    """What calibration found beside the thresholds. See `dsp.Calibration`."""

    mains: Numbers = ()
    frequencies: Numbers = ()
    weights: Numbers = ()
    method: Annotated[StrictInt, Field(ge=1)] = 1
    interval: Annotated[float, Field(ge=0, le=1)] = 0.0

    @model_validator(mode="after")
    def _paired(self) -> Self:
        if len(self.frequencies) != len(self.weights):
            raise ValueError(_("frequencies and weights must be equally long; calibrate again"))
        return self


class SiteSettings(Settings):
    """A muscle under a sensor."""

    device: str = setting(help="The sensor that its electrodes are on.", title="On which sensor")
    channel: Channel | tuple[Channel, ...] = setting(
        1,
        "Counted from 1, or by name. A paper's derivation takes several, with commas between them, centre first.",
    )
    derivation: Literal["single", "bipolar", "unipolar", "mackay", "concentric", "tripolar"] = setting(
        "single",
        "How several channels combine into one signal.",
        group="Research",
        labels={
            "single": "None: one channel as it is",
            "bipolar": "Bipolar",
            "unipolar": "Unipolar Laplacian",
            "mackay": "MacKay's Laplacian",
            "concentric": "Concentric Laplacian",
            "tripolar": "Tripolar Laplacian",
        },
    )
    radius_mm: float | None = setting(
        None,
        "The electrode's radius, for a Laplacian.",
        unit="mm",
        gt=0,
        le=500,
        title="Electrode's radius",
        group="Research",
    )
    muscle: str = setting(
        "", "Its name, such as jaw or forearm, for cues and drawings.", max_length=200, title="Which muscle"
    )
    side: Literal["", "left", "right"] = setting(
        "", "The side of the body, for cues and drawings.", labels={"": "Either"}
    )
    envelope: bool = setting(
        False,
        "As MyoWare's ENV pin does. Otherwise it sends raw EMG.",
        title="The sensor smooths its own signal",
    )

    detector: Literal["adaptive", "threshold"] = setting(
        "adaptive",
        "Adaptive follows the resting level; threshold is a fixed comparator.",
        group="Research",
        labels={"adaptive": "Adaptive: emgd's own", "threshold": "A fixed threshold, as in the papers"},
    )
    preset: Literal["fukuoka", "ando", "ueno", "shoulder", "saggio"] = setting(
        "fukuoka",
        "The paper whose filters and envelope a fixed threshold uses.",
        title="Paper",
        group="Research",
        labels={
            "fukuoka": "Fukuoka et al.: Laplacian electrode",
            "ando": "Ando et al.: keyboard of hand movements",
            "ueno": "Ueno et al.: EMG through cloth",
            "shoulder": "The shoulder-driven wheelchair",
            "saggio": "Saggio et al.: sensory glove",
        },
    )
    mains: Literal["auto", 50, 60, "off"] = setting(
        "auto",
        "The mains hum that calibration looks for.",
        unit="Hz",
        title="Mains hum",
        group="Advanced",
        labels={"auto": "Find out"},
    )
    caution: float = setting(
        0.5, "From 0, the fastest, to 1, the fewest false presses.", ge=0, le=1, group="Advanced"
    )

    rest: float | None = setting(
        None,
        "The relaxed muscle's amplitude, in the sensor's units.",
        title="Level at rest",
        group="Advanced",
    )
    active: float | None = setting(
        None, "The calibrating contraction's amplitude.", title="Level of a contraction", group="Advanced"
    )
    on: float | None = setting(
        None, "The amplitude to pass for a press.", title="Press threshold level", group="Advanced"
    )
    off: float | None = setting(
        None, "The amplitude to fall below for a release.", title="Release threshold level", group="Advanced"
    )
    learned: Learned = setting(Learned(), hidden=True)

    min_contraction_ms: float = setting(
        _TIMING.min_contraction_ms,
        "Ignore contractions shorter than this.",
        unit="ms",
        ge=0,
        le=5000,
        title="Shortest contraction",
        group="Timing",
    )
    ignore_repeat_ms: float = setting(
        _TIMING.ignore_repeat_ms,
        "Ignore a contraction this soon after the last.",
        unit="ms",
        ge=0,
        le=10_000,
        title="Ignore repeats for",
        group="Timing",
    )
    hold_ms: float = setting(
        _TIMING.hold_ms,
        "A contraction that lasts this long is a long one. Raise it for a slow client.",
        unit="ms",
        ge=100,
        le=60_000,
        title="Long squeeze",
        group="Timing",
    )
    double_ms: float = setting(
        _TIMING.double_ms,
        "The longest gap between two short contractions that count as one command.",
        unit="ms",
        ge=50,
        le=5000,
        title="Gap between two squeezes",
        group="Timing",
    )
    flat_ms: float | None = setting(
        _TIMING.flat_ms,
        "A signal unchanged for this long is a fault; 0 for never.",
        unit="ms",
        ge=0,
        le=600_000,
        title="Flat signal is a fault after",
        group="Advanced",
    )
    storm_presses: int = setting(
        _TIMING.storm_presses,
        "More presses than this in four seconds are taken for a loose lead.",
        ge=3,
        le=100,
        title="Most presses in four seconds",
        group="Advanced",
    )
    patterns: dict[str, str] = setting(
        dict(_TIMING.patterns),
        "Each has a name, and a rhythm such as 'short short long'. The one named wake pauses and wakes emgd.",
        max_length=8,
        title="Rhythms",
        group="Timing",
    )

    @field_validator("channel", mode="wrap")
    @classmethod
    def _plain_channel_error(cls, value: Any, validate: Any) -> Any:
        try:
            return validate(value)
        except ValueError:
            raise ValueError(_("give a number counted from 1, a name in quotes, or a list of them")) from None

    @field_validator("patterns")
    @classmethod
    def _with_wake(cls, patterns: dict[str, str]) -> dict[str, str]:
        patterns = {**_TIMING.patterns, **patterns}  # there is always a way to wake
        for name in patterns:
            if name in (*EVENTS, "single", "fault", "recovered") or not name.isidentifier():
                raise ValueError(_("'{name}' cannot name a pattern; choose another single word", name=name))
        rhythms = [dsp.parse_pattern(text) for text in patterns.values()]
        if len(set(rhythms)) < len(rhythms):
            raise ValueError(_("two patterns are the same; change one"))
        return patterns

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        dsp.derive(self.derivation, [self.channels.index(c) for c in self.channels], self.radius_mm)
        if missing := [name for name in THRESHOLDS if getattr(self, name) is None]:
            if len(missing) < len(THRESHOLDS):
                cause = _(
                    "'{missing}' is missing; give rest, active, on and off, or calibrate again",
                    missing=missing[0],
                )
                raise ValueError(cause)
        elif calibration := self.calibration:
            if (
                not calibration.rest < calibration.off <= calibration.on
                or calibration.active <= calibration.rest
            ):
                raise ValueError(_("off must be above rest, on no lower than off, and active above rest"))
            if not all(1e-15 <= abs(n) <= 1e15 for n in (getattr(self, name) for name in THRESHOLDS) if n):
                raise ValueError(_("no sensor gives such amplitudes; calibrate again"))
            if calibration.rest <= 0 and not self.envelope:
                raise ValueError(_("rest must be above zero"))
        return self

    @property
    def channels(self) -> tuple[int | str, ...]:
        return self.channel if isinstance(self.channel, tuple) else (self.channel,)

    @property
    def events(self) -> tuple[str, ...]:
        return (*EVENTS, *self.patterns)

    @property
    def calibration(self) -> dsp.Calibration | None:
        if self.rest is None or self.active is None or self.on is None or self.off is None:
            return None
        return dsp.Calibration(self.rest, self.active, self.on, self.off, **dict(self.learned))

    def derive(self, signal: Signal) -> dsp.Derivation:
        try:
            return dsp.derive(self.derivation, [_column(c, signal) for c in self.channels], self.radius_mm)
        except ValueError as error:  # one channel by its number and by its name
            raise EmgdError(str(error)) from None

    def calibrate(self, rest: Samples, active: Samples, signal: Signal) -> dsp.Calibration:
        """From two stretches of the device's samples. Refuses those that would make a poor switch."""
        derive = self.derive(signal)
        try:
            return dsp.calibrate(
                derive(rest),
                derive(active),
                signal.rate,
                detector=self.detector,
                envelope=self.envelope,
                preset=self.preset,
                mains=self.mains,
            )
        except ValueError as error:
            raise EmgdError(str(error)) from None

    def build(self, signal: Signal) -> dsp.Site | None:
        """The running site, or None until it is calibrated."""
        derivation = self.derive(signal)
        if not (calibration := self.calibration):
            return None
        timing = dsp.Timing(
            **{name: getattr(self, name) for name in type(self).model_fields if hasattr(_TIMING, name)}
        )
        try:
            detector: dsp.Detector = (
                dsp.Switch(calibration, signal.rate, envelope=self.envelope, caution=self.caution)
                if self.detector == "adaptive"
                else dsp.Threshold(calibration, signal.rate, envelope=self.envelope, preset=self.preset)
            )
            return dsp.Site(
                derivation, detector, signal.rate, envelope=self.envelope, limits=signal.limits, timing=timing
            )
        except ValueError as error:
            raise EmgdError(str(error)) from None


def stored(calibration: dsp.Calibration) -> dict[str, Any]:
    """A calibration as the keys of a site's table, in digits that a person can read."""
    values = asdict(calibration)
    span = calibration.off - calibration.rest
    # An envelope may ride on a large offset: keep the digits that tell its levels apart.
    digits = 4 + max(0, len(str(int(abs(calibration.rest) / span))) - 1) if span > 0 else 4
    thresholds = {name: float(f"{values.pop(name):.{digits}g}") for name in THRESHOLDS}
    usual = dict(Learned())
    learned = {name: _rounded(value) for name, value in values.items() if value != usual[name]}
    return {**thresholds, "learned": learned}


def _rounded(value: Any) -> Any:
    return list(map(_rounded, value)) if isinstance(value, tuple) else type(value)(f"{value:.4g}")


def _column(channel: int | str, signal: Signal) -> int:
    if isinstance(channel, int):
        if channel > len(signal.channels):
            cause = _(
                "there is no channel {channel}: the signal has {count}",
                channel=channel,
                count=len(signal.channels),
            )
            raise EmgdError(cause, remedy=_("choose among them"))
        return channel - 1
    if channel not in signal.channels:
        cause = _("there is no channel '{channel}'", channel=channel)
        raise EmgdError(cause, remedy=suggest(channel, signal.channels))
    return signal.channels.index(channel)
