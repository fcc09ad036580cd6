"""The parts of the hand that are measured, and what a measurement can be."""

import math
from enum import IntEnum
from typing import Literal, NamedTuple

from emgd import translate as _

Finger = Literal["thumb", "index", "middle"]
Muscle = Literal["FDI", "TDI", "STA", "TA"]
Sensor = Finger | Muscle
"""A flex sensor goes by its finger's name."""
Direction = Literal["abduction", "adduction"]
Movement = Literal["flexion"] | Direction

FINGERS: tuple[Finger, ...] = ("thumb", "index", "middle")
MUSCLES: tuple[Muscle, ...] = ("FDI", "TDI", "STA", "TA")
SENSORS: tuple[Sensor, ...] = (*MUSCLES, *FINGERS)
MUSCLES_OF: dict[Finger, tuple[Muscle, ...]] = {"thumb": ("STA", "TA"), "index": ("FDI",), "middle": ("TDI",)}
DIRECTIONS: tuple[Direction, ...] = ("abduction", "adduction")
EASY_SPREAD: dict[Finger, float] = {"thumb": 20, "index": 10, "middle": 10}
"""The paper's postures, in degrees: those of the Wise test, and the middle of its three points."""
LASTING_S = 2.0
"""A sensor's fault is told once it has lasted this long."""


class Flag(IntEnum):
    """Why a value cannot be trusted. Recordings hold these numbers."""

    NONE = 0
    AMBIGUOUS = 1
    OUT_OF_RANGE = 2
    MISSING = 3
    FLAT = 4
    CLIPPED = 5
    HUM = 6
    FLEXION_UNKNOWN = 7
    UNCALIBRATED = 8

    @property
    def words(self) -> str:
        return (
            "",
            _("ambiguous"),
            _("out of range"),
            _("no signal"),
            _("flat signal"),
            _("clipped"),
            _("mains hum"),
            _("flexion unknown"),
            _("not calibrated"),
        )[self]


class Angle(NamedTuple):
    degrees: float = math.nan
    flag: Flag = Flag.NONE


def angle_name(finger: Finger, movement: Movement) -> str:
    """Abduction and adduction are two ways of reaching one angle."""
    return f"{finger}_{'flexion' if movement == 'flexion' else 'abduction'}"


ANGLES = tuple(angle_name(finger, movement) for finger in FINGERS for movement in ("flexion", "abduction"))

Posture = dict[str, Angle]
"""By the names in `ANGLES`."""


def title(name: str) -> str:
    """An angle's name, for people."""
    return {
        "thumb_flexion": _("Thumb flexion"),
        "thumb_abduction": _("Thumb abduction"),
        "index_flexion": _("Index flexion"),
        "index_abduction": _("Index abduction"),
        "middle_flexion": _("Middle flexion"),
        "middle_abduction": _("Middle abduction"),
    }[name]
