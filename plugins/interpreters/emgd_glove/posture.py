"""From readings to the hand's six angles (Saggio et al., 4.3)."""

from collections.abc import Mapping

from emgd_glove.calibration.inversion import Inverse, flexion
from emgd_glove.calibration.model import Calibration
from emgd_glove.hand import ANGLES, FINGERS, Angle, Finger, Flag, Posture, Sensor, angle_name
from emgd_glove.meter import Voltages, sensor_error

TURN = 1.0
"""Degrees by which a finger must come back before it counts as moving the other way."""
LEAPING_TURN = 2.0
"""The same where closing takes more effort than opening, so that a turn which is only noise makes a leap."""
FOLLOWING, LONGEST_LAG = 0.15, 3.0
"""A peak of noise is no new extreme: only this share of one is believed at a time, or all but these degrees."""


def bend_coefficient(flexion_degrees: float) -> float:
    """Equation 3: a finger that is bent to a right angle cannot spread, however its muscle works."""
    return min(max((90 - flexion_degrees) / 90, 0.0), 1.0)


class Spread:
    """One finger's abduction angle, read from the curve of the direction in which it last moved."""

    def __init__(self, calibration: Calibration, finger: Finger) -> None:
        self.muscles = list(calibration.curves_of(finger, "abduction"))
        self._inverses = {
            +1: Inverse(calibration.curves_of(finger, "abduction")),
            -1: Inverse(calibration.curves_of(finger, "adduction")),
        }
        self._way, self._furthest = +1, calibration.spans()[angle_name(finger, "abduction")][0]

    def follow(self, volts: Mapping[Sensor, float]) -> Angle:
        angle = self._inverses[self._way](volts)
        onward = self._way * (angle.degrees - self._furthest)
        if angle.flag or onward < -TURN:
            back = self._inverses[-self._way](volts)
            behind = self._way * (back.degrees - self._furthest)
            if not back.flag and behind < 0 and (angle.flag or onward < max(behind, -LEAPING_TURN)):
                self._way, self._furthest = -self._way, back.degrees
                return back
            if behind >= 0 and not (angle.flag or back.flag):
                return Angle(self._furthest)  # between the curves, the effort changes and the angle does not
        if onward > 0 and angle.flag != Flag.AMBIGUOUS:
            self._furthest += self._way * max(FOLLOWING * onward, onward - LONGEST_LAG)
        return angle


class Tracker:
    def __init__(self, calibration: Calibration) -> None:
        self._lines = calibration.flexion
        self._spreads = {
            finger: Spread(calibration, finger)
            for finger in FINGERS
            if calibration.curves_of(finger, "abduction")
        }

    def fault(self, reading: Voltages) -> str:
        """What is wrong with a sensor that is in use, and the remedy."""
        muscles = [muscle for spread in self._spreads.values() for muscle in spread.muscles]
        used: list[Sensor] = [*self._lines, *muscles]
        return next(
            (str(sensor_error(sensor, flag)) for sensor in used if (flag := reading.flags[sensor])), ""
        )

    def posture(self, reading: Voltages) -> Posture:
        """An angle with a flag has no degrees."""
        angles = dict.fromkeys(ANGLES, Angle(flag=Flag.UNCALIBRATED))
        for finger, line in self._lines.items():
            fault = reading.flags[finger]
            bent = Angle(flag=fault) if fault else flexion(line, reading.volts[finger])
            angles[angle_name(finger, "flexion")] = bent
        for finger, spread in self._spreads.items():
            fault = max(reading.flags[muscle] for muscle in spread.muscles)
            angle = Angle(flag=fault) if fault else spread.follow(reading.volts)
            if finger != "thumb":  # whose two movements are independent
                bent = angles[angle_name(finger, "flexion")]
                flag = angle.flag or (Flag.FLEXION_UNKNOWN if bent.flag else Flag.NONE)
                angle = Angle(bend_coefficient(bent.degrees) * angle.degrees, flag)  # equation 4
            angles[angle_name(finger, "abduction")] = angle
        return {name: Angle(flag=angle.flag) if angle.flag else angle for name, angle in angles.items()}
