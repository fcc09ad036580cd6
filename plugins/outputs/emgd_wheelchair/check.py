"""The wheels-off-the-ground check: it learns how a chair is wired, and proves its two ways of stopping alone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from emgd import EmgdError, validate
from emgd import translate as _
from emgd_wheelchair.chairs.base import TURN_SHARE, Chair
from emgd_wheelchair.chairs.bridge import Bridge
from emgd_wheelchair.motion import DIRECTIONS, MOTIONS, STILL, Motion
from emgd_wheelchair.settings import WheelchairSettings

SPEED = 0.15
PULSE_S = 1.0
SETTLE_S = 0.7
SILENCE_S = 3.0
_STEP_S = 0.02
_YES_NO = ("yes", "no")
_WHEELS = {
    "left forward": "left",
    "left back": "left reversed",
    "right forward": "right",
    "right back": "right reversed",
}


def cautious(**connection: object) -> WheelchairSettings:
    """Slow, and with the default `pins` and `motors`, whatever a profile says."""
    return validate(WheelchairSettings, {**connection, "speed": SPEED})


def user_switch_advice() -> str:
    return _(
        "The chair needs its own normally-closed user switch too, in its own jack. Fit it, and never "
        "turn Switch Detect off to do without it."
    )


@dataclass
class Check:
    """For a chair with `cautious` settings. It opens the port only once the wheels are off the ground."""

    chair: Chair
    announce: Callable[[str], None]
    """Say what comes next, and wait until the person is ready."""
    ask: Callable[[str, Sequence[str]], str]

    def run(self) -> tuple[str, list[str]]:
        """The setting that describes the wiring, and its value."""
        if self.ask(_("Is the chair empty, with its drive wheels off the ground?"), _YES_NO) != "yes":
            raise EmgdError(_("nothing was done"), remedy=_("raise the empty chair on blocks first."))
        try:
            self.chair.open()
            found = ("pins", self._pins()) if isinstance(self.chair, Bridge) else ("motors", self._motors())
            self._timeout()
            if isinstance(self.chair, Bridge):
                self._stop_switch(self.chair)
        finally:
            self.chair.close()
        return found

    def _pins(self) -> list[str]:
        pins: list[str] = []
        for number, direction in enumerate(DIRECTIONS, 1):
            self.announce(_("Pin {number} will close for a second. Watch the wheels.", number=number))
            self._pulse(MOTIONS[direction])
            pins.append(self._seen(_("Which way would the chair have gone?"), DIRECTIONS, pins))
        return pins

    def _motors(self) -> list[str]:
        motors: list[str] = []
        for number, side in ((1, 1), (2, -1)):
            self.announce(_("Motor {number} will turn slowly for a second. Watch the wheels.", number=number))
            self._pulse(Motion(TURN_SHARE, side))
            taken = [seen for seen in _WHEELS if motors and seen.split()[0] in motors[0]]
            motors.append(_WHEELS[self._seen(_("Which wheel turned, and which way?"), list(_WHEELS), taken)])
        return motors

    def _seen(self, question: str, choices: Sequence[str], taken: Sequence[str]) -> str:
        answer = self.ask(question, [*choices, "none"])
        if answer == "none" or answer in taken:
            cause = _("nothing moved") if answer == "none" else _("two outputs do the same thing")
            remedy = _("do not drive. Check the chair's power and wiring, and try again.")
            raise EmgdError(cause, remedy=remedy)
        return answer

    def _timeout(self) -> None:
        self.announce(_("The wheels will turn for a second. Then emgd will fall silent, as in a crash."))
        self._pulse(MOTIONS["forward"], then_silent_s=SILENCE_S)
        if self.ask(_("Did they begin to stop at once, and not three seconds later?"), _YES_NO) != "yes":
            remedy = _(
                "do not drive. Store a serial timeout in it with its maker's program, switch off its other "
                "inputs, and try again."
            )
            raise EmgdError(_("the controller did not stop by itself"), remedy=remedy)

    def _stop_switch(self, bridge: Bridge) -> None:
        self.announce(_("Press the stop switch and keep it pressed."))
        self._hold(STILL, SETTLE_S)
        if not bridge.switch_open:
            cause = _("the bridge did not see the stop switch open")
            raise EmgdError(cause, remedy=_("do not drive. Check its wiring."))

    def _pulse(self, motion: Motion, then_silent_s: float = 0.0) -> None:
        try:
            self._hold(STILL, SETTLE_S)
            self._hold(motion, PULSE_S)
            self.chair.clock.sleep(then_silent_s)
        finally:
            self.chair.stop()

    def _hold(self, wanted: Motion, seconds: float) -> None:
        steps = round(seconds / _STEP_S)
        for step in range(steps):
            if (trouble := self.chair.poll()) and wanted != STILL:
                raise EmgdError(trouble, place=self.chair.settings.port)
            share = min(1.0, 2 * step / steps)
            self.chair.drive(Motion(wanted.speed * share, wanted.turn * share))
            self.chair.clock.sleep(_STEP_S)
