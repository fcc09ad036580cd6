"""A calibration: the readings, and the lines and curves fitted to them."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from emgd import EmgdError, InvalidValue, Settings, local_path
from emgd import translate as _
from emgd_glove.calibration import curves
from emgd_glove.files import Stored, rounded
from emgd_glove.hand import (
    DIRECTIONS,
    FINGERS,
    MUSCLES_OF,
    Direction,
    Finger,
    Movement,
    Muscle,
    Sensor,
    angle_name,
)
from emgd_glove.settings import GloveSettings

MOST_DEGREES, MOST_VOLTS, LEAST_RMS = 180.0, 100.0, 1e-9
LEAST_SPAN = 1.0
LEAST_SWING = 0.05
"""Volts over a flex sensor's range: ten counts of the paper's board."""
LEAST_RISE = 1.3
"""From a muscle's weakest reading to its strongest. Less is within the scatter of an RMS."""


class Point(NamedTuple):
    sensor: Sensor
    movement: Movement
    degrees: float
    volts: float

    @property
    def angle(self) -> str:
        finger = next(f for f, muscles in MUSCLES_OF.items() if self.sensor in (f, *muscles))
        return angle_name(finger, self.movement)


class Unusable(EmgdError):
    """The readings of one angle make no calibration."""

    def __init__(self, angle: str, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy=remedy, place=angle)
        self.angle = angle


class _Fitted(Settings):
    degrees: list[Annotated[float, Field(ge=-MOST_DEGREES, le=MOST_DEGREES)]]
    volts: list[Annotated[float, Field(ge=-MOST_VOLTS, le=MOST_VOLTS)]]

    @property
    def span(self) -> tuple[float, float]:
        return min(self.degrees), max(self.degrees)

    @model_validator(mode="after")
    def _paired(self) -> Self:
        if len(self.degrees) != len(self.volts) or not self.degrees or np.ptp(self.degrees) < LEAST_SPAN:
            raise ValueError(_("it needs different angles, and a voltage for each"))
        return self


class Line(_Fitted):
    degrees_per_volt: float = Field(ge=-1e6, le=1e6)
    degrees_at_zero: float = Field(ge=-1e9, le=1e9)
    r2: float


class Curve(_Fitted):
    model: curves.Model
    coefficients: list[float]
    r2: dict[curves.Model, float] = Field(default_factory=dict)
    error: dict[curves.Model, float] = Field(default_factory=dict)

    def at(self, degrees: np.ndarray) -> np.ndarray:
        return curves.evaluate(self.model, self.coefficients, degrees)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if len(self.coefficients) != curves.SIZES[self.model]:
            cause = _("{model} has {sizes} coefficients", model=self.model, sizes=curves.SIZES[self.model])
            raise ValueError(cause)
        volts = self.at(np.linspace(*self.span, 200))
        if not ((volts > 0) & (volts < np.inf)).all():
            raise ValueError(_("its coefficients give an RMS that is not a positive number"))
        return self


class Calibration(Stored):
    noun = "calibration"
    legend = (
        "A hand's calibration, from `emgd glove calibrate`. `degrees` and `volts` are what was measured.\n"
        "A muscle's `model` gives its RMS in volts at x degrees: polyN is c0 + c1 x + ... + cN x^N,\n"
        "exp1 is a e^(bx), and exp2 is a e^(bx) + c e^(dx), with the `coefficients` in that order.\n"
        "`r2` is each model's R², and `error` its relative error at angles that were left out of the fit."
    )

    flexion: dict[Finger, Line] = Field(default_factory=dict)
    abduction: dict[Muscle, Curve] = Field(default_factory=dict)
    adduction: dict[Muscle, Curve] = Field(default_factory=dict)

    @classmethod
    def of(cls, settings: GloveSettings, folder: Path) -> Self:
        """The one that a profile in `folder` names."""
        if not settings.calibration:
            remedy = _("calibrate it on the editor's Glove page")
            raise EmgdError(_("the glove is not calibrated"), remedy=remedy, command="glove calibrate")
        return cls.read(local_path(folder, settings.calibration))

    def curves_of(self, finger: Finger, direction: Direction) -> dict[Muscle, Curve]:
        """Where adduction was not measured, abduction's curve serves for both."""
        known = self.abduction | (self.adduction if direction == "adduction" else {})
        return {muscle: known[muscle] for muscle in MUSCLES_OF[finger] if muscle in known}

    def spans(self) -> dict[str, tuple[float, float]]:
        """The range of each angle that is calibrated."""
        spans = {}
        for finger in FINGERS:
            if finger in self.flexion:
                spans[angle_name(finger, "flexion")] = self.flexion[finger].span
            ends = [end for way in DIRECTIONS for c in self.curves_of(finger, way).values() for end in c.span]
            if ends:
                spans[angle_name(finger, "abduction")] = min(ends), max(ends)
        return spans

    @model_validator(mode="after")
    def _complete(self) -> Self:
        try:
            _require_whole(self.flexion, self.abduction, self.adduction)
        except EmgdError as error:
            raise InvalidValue(error.cause, place=error.place) from None
        return self


def fit(points: Sequence[Point], earlier: Calibration | None = None) -> Calibration:
    """Angles that `points` do not measure are kept from `earlier`."""
    flexion = dict(earlier.flexion) if earlier else {}
    ways = {way: dict(getattr(earlier, way, {})) for way in DIRECTIONS}
    for finger, muscles in MUSCLES_OF.items():
        if bent := [point for point in points if point.sensor == finger]:
            flexion[finger] = _line(angle_name(finger, "flexion"), bent)
        if not (spread := [point for point in points if point.sensor in muscles]):
            continue
        name, rises = angle_name(finger, "abduction"), []
        for way, fitted in ways.items():
            for muscle in muscles:
                fitted.pop(muscle, None)
                if own := [point for point in spread if point[:2] == (muscle, way)]:
                    fitted[muscle] = curve = _curve(name, own)
                    volts = curve.at(np.array(curve.degrees))
                    rises.append(volts.max() / volts.min())
        if max(rises) < LEAST_RISE:
            cause = _("check the electrodes and the channels")
            raise Unusable(name, _("the EMG hardly changes with the angle"), cause)
    _require_whole(flexion, ways["abduction"], ways["adduction"])
    return Calibration(flexion=flexion, abduction=ways["abduction"], adduction=ways["adduction"])


def shared_span(fitted: Iterable[Curve]) -> tuple[float, float]:
    lows, highs = zip(*(curve.span for curve in fitted), strict=True)
    return max(lows), min(highs)


def _require_whole(
    flexion: dict[Finger, Line], abduction: dict[Muscle, Curve], adduction: dict[Muscle, Curve]
) -> None:
    if not (flexion or abduction or adduction):
        cause = _("there are no readings")
        raise EmgdError(cause, remedy=_("give the profile's glove an angle to calibrate"))
    for finger, muscles in MUSCLES_OF.items():
        name = angle_name(finger, "abduction")
        if any(muscle in adduction and muscle not in abduction for muscle in muscles):
            raise Unusable(name, _("a muscle has adduction but no abduction"), _("measure that too"))
        for known in (abduction, abduction | adduction):
            if own := [known[muscle] for muscle in muscles if muscle in known]:
                low, high = shared_span(own)
                if high - low < LEAST_SPAN:
                    cause = _("measure them together")
                    raise Unusable(name, _("its muscles share no range of angles"), cause)
                if finger != "thumb" and finger not in flexion:
                    cause = _(
                        "{name} is corrected by {finger}_flexion, which is missing", name=name, finger=finger
                    )
                    raise EmgdError(cause, remedy=_("measure it"))


def _columns(name: str, points: Sequence[Point], fewest: int) -> tuple[np.ndarray, np.ndarray]:
    degrees, volts = np.array([(round(point.degrees, 1), rounded(point.volts)) for point in points]).T
    if len(np.unique(degrees)) < fewest or np.ptp(degrees) < LEAST_SPAN:
        sensor, movement = points[0][:2]
        raise Unusable(
            name,
            _(
                "{sensor} {movement} needs {fewest} different angles or more",
                sensor=sensor,
                movement=movement,
                fewest=fewest,
            ),
            _("measure more"),
        )
    return degrees, volts


def _line(name: str, points: Sequence[Point]) -> Line:
    degrees, volts = _columns(name, points, 2)
    slope, offset = np.polyfit(degrees, volts, 1)
    if abs(slope) * np.ptp(degrees) < LEAST_SWING:
        cause = _("check its place and its channel")
        raise Unusable(name, _("the flex sensor hardly changes with the angle"), cause)
    return Line(
        degrees=degrees.tolist(),
        volts=volts.tolist(),
        degrees_per_volt=rounded(1 / slope),
        degrees_at_zero=rounded(-offset / slope),
        r2=round(curves.r_squared(volts, offset + slope * degrees), 4),
    )


def _curve(name: str, points: Sequence[Point]) -> Curve:
    degrees, volts = _columns(name, points, 3)
    choice = curves.choose(degrees, volts)
    return Curve(
        degrees=degrees.tolist(),
        volts=volts.tolist(),
        model=choice.model,
        coefficients=choice.coefficients,
        r2={model: round(value, 4) for model, value in choice.r2.items()},
        error={model: round(value, 4) for model, value in choice.error.items()},
    )
