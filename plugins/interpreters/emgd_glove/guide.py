"""Leading a person through postures. It goes on by itself, and rings as each hold begins and ends."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from emgd import EmgdError, Settings
from emgd import translate as _
from emgd_glove.calibration.model import LEAST_RMS, MOST_DEGREES, MOST_VOLTS
from emgd_glove.files import rounded
from emgd_glove.hand import MUSCLES, MUSCLES_OF, Finger, Movement, Sensor
from emgd_glove.meter import Voltages, sensor_error

TRIES = 3
SOUND_SHARE = 0.7
DRIFT, DRIFT_VOLTS = 1.5, 0.1
"""Between the halves of a steady hold: the ratio of a muscle's RMS, and a flex sensor's difference."""
BELL = "\a"

Phase = Literal["rest", "wait", "move", "hold"]


class Pose(NamedTuple):
    block: int
    trial: int
    finger: Finger
    movement: Movement
    degrees: float

    @property
    def sensors(self) -> tuple[Sensor, ...]:
        return (self.finger,) if self.movement == "flexion" else MUSCLES_OF[self.finger]


class Step(NamedTuple):
    pose: Pose
    cue: str
    wait_s: float = 0.0
    """A rest before it."""
    notice: str = ""
    """What to do during that rest. The guide then waits for a key, if there is a keyboard."""


class Hold(Settings):
    """A pose, as it was measured."""

    block: int
    trial: int
    finger: Finger
    movement: Movement
    degrees: float = Field(ge=0, le=MOST_DEGREES)
    volts: dict[Sensor, Annotated[float, Field(ge=-MOST_VOLTS, le=MOST_VOLTS)]]

    @property
    def pose(self) -> Pose:
        return Pose(self.block, self.trial, self.finger, self.movement, self.degrees)

    def model_post_init(self, context: object) -> None:
        if set(self.volts) != set(self.pose.sensors):
            raise ValueError(_("it needs the volts of {sensors}", sensors=" and ".join(self.pose.sensors)))
        if self.movement != "flexion" and min(self.volts.values()) < LEAST_RMS:
            raise ValueError(_("an RMS is more than 0"))


def with_hold(holds: Sequence[Hold], new: Hold) -> list[Hold]:
    """A pose that is repeated replaces its earlier hold."""
    return [*(hold for hold in holds if hold.pose != new.pose), new]


@dataclass
class Guide:
    """Time is counted in readings."""

    readings: Iterator[Voltages]
    rate: float
    say: Callable[[str], None]
    move_s: float = 4.0
    hold_s: float = 2.0
    pressed: Callable[[], bool] | None = None
    """Whether a key or pedal was pressed since it was last asked."""
    announce: Callable[[Pose], None] = lambda pose: None
    show: Callable[[Phase, str, float], None] = lambda phase, words, done: None
    """For a window: what is asked for now, and the share of the steps that is done."""

    def lead(self, steps: Sequence[Step]) -> Iterator[Hold]:
        """Each hold as soon as it is measured. A key goes back to the last one, which then comes again."""
        at = rested = 0
        while at <= len(steps):
            if at == len(steps):
                if self.pressed and steps:
                    self.say(last := _("That was the last step."))
                    self.show("rest", last, 1)
                    self._pass(self.move_s)
                hold = None
            else:
                if at >= rested:
                    self._rest(steps[at], at / len(steps))
                    rested = at + 1
                hold = self._take(steps[at], f"{at + 1}/{len(steps)}", at / len(steps))
            if hold:
                yield hold
                at += 1
            elif at < len(steps) or (steps and self._key()):
                at = max(at - 1, 0)
                self.say(f"{_('Once more.')} {_approach(steps[at].pose)}".strip())
            else:
                return

    def _rest(self, step: Step, done: float) -> None:
        if step.wait_s or step.notice:
            self.say(words := f"{_('Rest for {seconds:g} s.', seconds=step.wait_s)} {step.notice}".strip())
            self.show("rest", words, done)
            self._pass(step.wait_s)
        if step.notice and self.pressed:
            self.pressed()
            self.say(BELL + _("Press Enter when the hand is ready."))
            self.show("wait", step.notice, done)
            while not self.pressed():
                self._pass(0.1)

    def _take(self, step: Step, number: str, done: float) -> Hold | None:
        """None if a key asks for the step before."""
        for tries_left in reversed(range(TRIES)):
            self.say(f"{number}  {step.cue}")
            self.announce(step.pose)
            self.show("move", step.cue, done)
            self._pass(self.move_s)
            if self._key():
                return None
            self.say(BELL + "      " + _("Hold."))
            self.show("hold", _("Hold."), done)
            held = self._pass(self.hold_s)
            volts, fault, steady = {}, None, True
            for sensor in step.pose.sensors:
                sound = np.array([reading.volts[sensor] for reading in held if not reading.flags[sensor]])
                if len(sound) < SOUND_SHARE * len(held):
                    fault = sensor_error(sensor, max(reading.flags[sensor] for reading in held))
                    break
                volts[sensor] = rounded(np.sqrt(np.mean(sound**2)) if sensor in MUSCLES else sound.mean())
                if abs(volts[sensor]) > MOST_VOLTS:
                    cause = _("{sensor} reads {volts:g} V", sensor=sensor, volts=volts[sensor])
                    raise EmgdError(cause, remedy=_("give the device its `bits` or its unit"))
                steady = steady and _is_steady(sensor, sound)
            if not fault and (steady or not tries_left):  # a hand with a tremor must get through too
                said = ", ".join(f"{sensor} {value:.3g} V" for sensor, value in volts.items())
                self.say(f"{BELL}      {said}{'' if steady else ', ' + _('unsteady')}")
                return Hold(**step.pose._asdict(), volts=volts)
            if tries_left:
                self.say(f"{BELL}      {_('Again')}: {fault or _('the finger moved')}.")
        assert fault  # the last try is taken even if it is unsteady
        raise fault

    def _pass(self, seconds: float) -> list[Voltages]:
        wanted = round(seconds * self.rate)
        if len(readings := list(islice(self.readings, wanted))) < wanted:
            raise EmgdError(_("the signal ended"), remedy=_("check the sensor"))
        return readings

    def _key(self) -> bool:
        return bool(self.pressed and self.pressed())


def minutes_of(steps: Sequence[Step], move_s: float, hold_s: float) -> int:
    return max(round(sum(step.wait_s + move_s + hold_s for step in steps) / 60), 1)


def _approach(pose: Pose) -> str:
    """The effort at an angle depends on the side from which it was reached."""
    ways = {"abduction": _("Close the finger first."), "adduction": _("Spread the finger wide first.")}
    return ways.get(pose.movement, "")


def _is_steady(sensor: Sensor, volts: np.ndarray) -> bool:
    low, high = sorted(half.mean() for half in np.array_split(volts, 2))
    return bool(high <= DRIFT * low if sensor in MUSCLES else high - low <= DRIFT_VOLTS)


def cue(pose: Pose) -> str:
    finger = {"thumb": _("the thumb"), "index": _("the index finger"), "middle": _("the middle finger")}
    if pose.movement == "flexion":
        words = (
            _("Bend {finger} to {degrees:g}° at the knuckle.") if pose.degrees else _("Straighten {finger}.")
        )
    elif pose.movement == "adduction":
        words = _("Hand flat: ease off, to hold {finger} at {degrees:g}°.")
    else:
        words = (
            _("Hand flat: spread {finger} to {degrees:g}°.")
            if pose.degrees
            else _("Hand flat: close {finger}, and relax.")
        )
    return words.format(finger=finger[pose.finger], degrees=pose.degrees)
