"""Every rule of when the chair may move, as one state machine. It has no clock, thread, port or window.

    disarmed --arm--> arming --a second at rest--> armed
        ^---------------'----------------------------'     any objection, or `disarm`

Only `sense` can make `motion` anything but still, and only while armed.
"""

from math import inf
from typing import Literal

from emgd import Reading
from emgd import translate as _
from emgd_wheelchair.motion import STILL
from emgd_wheelchair.schemes import SCHEMES, UNCLEAR
from emgd_wheelchair.settings import WheelchairSettings

STALE_S = 0.15
"""Leaves 50 ms of the 200 in which a stop must be on the wire."""
UNSEEN_S = 0.8
"""The age of the newest picture that the display has shown."""
REST_S, ARMING_S = 1.0, 5.0
BLIP_S = 0.08
"""Anything shorter, such as a heartbeat, is no tension."""
SPASM_S = 0.035
"""Two readings. It is also the first sign of a signal that swings between its rails."""

INTERFERENCE_S = 0.7
"""Hum or common noise stops the chair at once, and disarms it after this. Real rooms have brief bursts."""
_INTERFERENCE = ("hum", "common")

State = Literal["disarmed", "arming", "armed"]


class Pilot:
    def __init__(self, settings: WheelchairSettings) -> None:
        self.settings = settings
        self.state: State = "disarmed"
        self.motion = STILL
        self.reason = ""
        """Why it last disarmed by itself, or would not arm."""
        self.scheme = SCHEMES[settings.scheme](settings, 0.0)
        # Its owner keeps these three true.
        self.paused = False
        self.chair_trouble = ""
        self.shown_at = -inf

        self._reading: Reading | None = None
        self._held: str | None = None
        self._spent = True  # the contraction under way, if any, is no command
        self._sensed_at = self._held_since = self._rested_at = self._calm_at = self._clean_at = -inf
        self._asked_at = self._stopped_at = self._moved_at = -inf

    def objection(self, now: float) -> str:
        """Why the chair may not be armed now, or nothing."""
        reading, settings = self._reading, self.settings
        if self.paused:
            return _("emgd is paused.")
        if reading and reading.fault and not (self.state == "armed" and self._passing(reading)):
            return _cause(reading.fault)
        if not reading or not self.fresh(now):
            return _cause("stale")
        if settings.real and not reading.live:
            return _("A simulated or replayed sensor cannot drive a real chair.")
        if self.scheme.needs_pair and not reading.pair:
            return _("This scheme needs a pair of muscles. With one, choose scan.")
        if settings.scheme == "latched" and reading.unchanging:  # in the others, rest is a stop
            return _("This sensor's rest looks like a dead sensor, which could give no stop. Choose hold.")
        if self.chair_trouble:
            return self.chair_trouble
        if now - self.shown_at > UNSEEN_S:
            return _("The wheelchair's display could not be seen.")
        if self._sensed_at - self._calm_at >= SPASM_S:
            return _("That was too strong, like a spasm.")
        if self._sensed_at - self._rested_at >= settings.longest_hold:
            return _("A muscle stayed tense for too long.")
        return ""

    def _passing(self, reading: Reading) -> bool:
        return reading.fault in _INTERFERENCE and self._sensed_at - self._clean_at < INTERFERENCE_S

    def fresh(self, now: float) -> bool:
        return now < self.stale_at

    @property
    def stale_at(self) -> float:
        return self._reading.at + STALE_S if self._reading else -inf

    def check(self, now: float) -> None:
        if self.state != "disarmed" and (objection := self.objection(now)):
            self.disarm(now, objection)

    def arm(self, now: float, began: float) -> None:
        """A request that began before the last stop is void: steering may spell the pattern by chance."""
        if self.state == "disarmed" and began >= self._stopped_at:
            self.state, self.reason, self._asked_at = "arming", "", now
            self.check(now)

    def disarm(self, now: float, reason: str = "") -> None:
        if self.state != "disarmed":
            self.state, self.reason = "disarmed", reason
        self.stop(now)

    def stop(self, now: float) -> None:
        """Moving again takes rest, and then a new command."""
        if self.state == "arming":
            self.state = "disarmed"
        self.motion, self._spent, self._stopped_at = STILL, True, now
        self.scheme = SCHEMES[self.settings.scheme](self.settings, now)

    def sense(self, now: float, reading: Reading) -> None:
        self.check(now)  # first, or new samples would hide the gap before them
        elapsed, old, lasted = now - self._sensed_at, self._held, now - self._held_since
        self._note(now, reading)
        self.check(now)
        if self.state == "arming":
            self._await_rest(now)
        elif self.state == "armed" and reading.fault:
            self.stop(now)
        elif self.state == "armed" and self._spent:
            self._spent = self._rested_at < now
        elif self.state == "armed":
            if self._held != old:
                self.scheme.change(now, old, lasted, self._held)
            wanted = self.scheme.steer(now, self._held, now - self._held_since)
            if self.scheme.may_be_stop(reading.rising):
                wanted = STILL
            self.motion = self.motion.towards(wanted, min(elapsed, STALE_S) / self.settings.ramp)
            if self.motion != STILL:
                self._moved_at = now
            if self.scheme.wants_off:
                self.disarm(now)
            elif now - self._moved_at >= self.settings.idle:
                self.disarm(now, _("The chair stood still for a while."))

    def _note(self, now: float, reading: Reading) -> None:
        if not self.fresh(now):  # nothing is known of the gap
            self._rested_at = self._calm_at = now
        if reading.resting and not reading.held:
            self._rested_at = now
        held = reading.held or (UNCLEAR if now - self._rested_at >= BLIP_S else None)
        if held != self._held:
            self._held, self._held_since = held, now
        if reading.level < self.settings.spasm:
            self._calm_at = now
        if not reading.fault:
            self._clean_at = now
        self._reading, self._sensed_at = reading, now

    def _await_rest(self, now: float) -> None:
        """The act that asked is itself a contraction, so the rest must come after it."""
        if self._rested_at == now and now - max(self._held_since, self._asked_at) >= REST_S:
            self.state, self._moved_at, self._spent = "armed", now, False
            self.scheme = SCHEMES[self.settings.scheme](self.settings, now)
        elif now - self._asked_at >= ARMING_S:
            self.disarm(now, _("The muscles did not relax."))


def _cause(fault: str) -> str:
    if fault == "hum":
        return _("The sensor picks up mains hum. Unplug any charger, and check the electrodes.")
    if fault == "common":
        return _("Both sensors pick up the same noise. Check the reference electrode and the cables.")
    if fault == "stale":
        return _("The muscle's signal is late or missing. Check the sensor.")
    if fault == "slowed":
        return _("The sensor has slowed, so its signal may be old. Check its link, or restart emgd.")
    return _("The muscle's signal is bad. Check the electrodes.")
