"""The interpreter's table: the wiring, and how far this hand moves."""

from typing import Any, Literal, Self

from pydantic import model_validator

from emgd import InvalidValue, Settings, setting
from emgd import translate as _
from emgd_glove.hand import ANGLES, SENSORS, Finger, Movement, Sensor, angle_name


def _channel(default: int, title: str, what: str) -> Any:
    return setting(
        default, f"The channel, counted from 1, of {what}.", ge=1, le=1024, title=title, group="Wiring"
    )


def _range(default: float, what: str, most: float) -> Any:
    return setting(
        default,
        f"How far {what} in calibration. 0 leaves it out.",
        unit="°",
        ge=0,
        le=most,
        group="Range of movement",
    )


class GloveSettings(Settings):
    calibration: str = setting("", "The calibration's file. Calibrating names it here.", hidden=True)

    thumb_flexion: float = _range(50, "the thumb's knuckle bends", 120)
    thumb_abduction: float = _range(40, "the thumb spreads", 90)
    index_flexion: float = _range(90, "the index finger's knuckle bends", 120)
    index_abduction: float = _range(25, "the index finger spreads", 90)
    middle_flexion: float = _range(90, "the middle finger's knuckle bends", 120)
    middle_abduction: float = _range(25, "the middle finger spreads", 90)

    fdi_channel: int = _channel(
        1, "Index spreader (FDI)", "the first dorsal interosseous, which spreads the index finger"
    )
    tdi_channel: int = _channel(
        2, "Middle spreader (TDI)", "the third dorsal interosseous, which spreads the middle finger"
    )
    sta_channel: int = _channel(3, "Thumb spreader (STA)", "the short thumb abductor")
    ta_channel: int = _channel(4, "Thumb closer (TA)", "the thumb adductor")
    thumb_channel: int = _channel(5, "Thumb's bend", "the thumb's flex sensor")
    index_channel: int = _channel(6, "Index finger's bend", "the index finger's flex sensor")
    middle_channel: int = _channel(7, "Middle finger's bend", "the middle finger's flex sensor")

    volts: float = setting(
        5,
        "The voltage that gives the board's highest count.",
        unit="V",
        ge=0.1,
        le=50,
        title="Board's voltage",
        group="Advanced",
    )
    mains: Literal["off", 50, 60] = setting(
        "off", "The hum to filter out. Calibrate again after a change.", title="Mains hum", group="Advanced"
    )
    bars: Literal["top-left", "top-right", "bottom-left", "bottom-right", "hidden"] = setting(
        "top-right", "Where on the screen the posture is shown.", title="Show the posture"
    )

    def channel(self, sensor: Sensor) -> int:
        return int(getattr(self, f"{sensor.lower()}_channel"))

    def reach(self, finger: Finger, movement: Movement) -> float:
        return float(getattr(self, angle_name(finger, movement)))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len({self.channel(sensor) for sensor in SENSORS}) < len(SENSORS):
            raise InvalidValue(_("two sensors have the same channel"), remedy=_("give each its own"))
        for name in ANGLES:
            if 0 < getattr(self, name) < 5:
                cause = _("{name} is too small to calibrate", name=name)
                raise InvalidValue(cause, remedy=_("give 5 or more, or 0 to leave it out"))
        for finger in ("index", "middle"):
            if self.reach(finger, "abduction") and not self.reach(finger, "flexion"):
                cause = _("{finger}_abduction is corrected by {finger}_flexion", finger=finger)
                raise InvalidValue(cause, remedy=_("give both, or leave out both"))
        return self
