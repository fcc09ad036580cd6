"""Joins the pilot to the engine, the chair and the display. It holds no rule of its own."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import inf
from typing import Any, Literal

from pydantic import BaseModel, Field, ValidationError

from emgd import EmgdError, Event, Finding, Output, Reading, Setup, action
from emgd import translate as _
from emgd.ui import has_display
from emgd_wheelchair import arming
from emgd_wheelchair.chairs import make_chair
from emgd_wheelchair.chairs.simulator import Simulator
from emgd_wheelchair.motion import STILL
from emgd_wheelchair.pilot import Pilot
from emgd_wheelchair.settings import WheelchairSettings
from emgd_wheelchair.view import View, picture

POLL_S = 0.04
REFRESH_S = 0.2
"""An unchanged picture is sent again this often, since the display proves itself by showing new ones."""
STOPS_S = 1.0
"""After a disarm, a controller that cannot answer is sent stops for this long, and then nothing."""


class _Heartbeat(BaseModel):
    shown_at: float | None = Field(allow_inf_nan=False)
    """None while the display is out of sight."""
    keys: set[Literal["forward", "reverse", "left", "right"]] = set()
    next_course: bool = False


class Wheelchair(Output):
    """Drives a wheelchair, or a simulated one for practice. It is no certified medical device."""

    title = "Wheelchair"
    Settings = WheelchairSettings
    settings: WheelchairSettings
    window = "emgd_wheelchair.window"

    def __init__(self, settings: Any, context: Any) -> None:
        super().__init__(settings, context)
        self.pilot = Pilot(settings)
        self.chair = make_chair(settings, context.clock)
        # A controller that cannot say who it is hears nothing until somebody arms it.
        self._addressed = self.chair.answers
        self._armed_at = -inf
        self._failed = self._captured = False
        self._view: View | None = None

    @classmethod
    def follows(cls, settings: Any) -> Sequence[str]:
        return [settings.steered_by]

    @classmethod
    def review(cls, settings: Any, setup: Setup) -> Iterator[EmgdError]:
        return arming.warnings(setup.patterns)

    @classmethod
    def for_carers(cls, settings: Any) -> Iterator[str]:
        if settings.real:
            yield _("While they drive, stay within reach of the chair's stop switch and its power.")
        if settings.exclusive:
            yield _("They cannot talk or call for help until the chair is disarmed.")

    def open(self) -> None:
        self._publish(picture(self.pilot, self.context.clock.now(), trouble=_("Connecting to the chair…")))
        self.chair.open()
        if self.settings.port in self.context.held:  # a crash left it armed, and its timeout is unproven
            self.chair.stop_after_crash()
        self.context.held.clear()

    def close(self) -> None:
        self.chair.close()
        if self._addressed and not self._failed:
            self.context.held.discard(self.settings.port)

    def check(self) -> list[Finding]:
        if not has_display():
            remedy = _("run emgd in the desktop session")
            return [Finding("Wheelchair", "problem", _("it cannot be armed without its display"), remedy)]
        if self.settings.real:
            detail = _(
                "{protocol} on {port}, which this does not try; the editor's Wheelchair page does",
                protocol=self.settings.protocol,
                port=self.settings.port,
            )
            return [Finding("Wheelchair", "ok", detail)]
        return [Finding("Wheelchair", "ok", _("simulated"))]

    @action(title="Allow driving")
    def arm(self, event: Event | None = None) -> None:
        """Allow driving, once the muscles have then been at rest for a second."""
        with self._step() as now:
            self.pilot.arm(now, event.began if event else now)

    @action(urgent=True, while_paused=True, title="End driving")
    def disarm(self) -> None:
        """Stop, and ignore the muscles until armed again."""
        with self._step(stop=True) as now:
            self.pilot.disarm(now)

    @action(urgent=True, while_paused=True)
    def stop(self) -> None:
        """Stop. Moving again takes rest and a new command."""
        with self._step(stop=True) as now:
            self.pilot.stop(now)

    def release_all(self) -> None:
        if not self._failed:
            with self._step(stop=True) as now:
                self.pilot.disarm(now, _("The signal failed, or the mode or profile changed."))

    def sense(self, readings: Mapping[str, Reading]) -> None:
        with self._step() as now:
            self.pilot.sense(now, readings[self.settings.steered_by])
            if self.pilot.state != "disarmed" and not self._addressed:
                self._addressed = True
                self.context.held.add(self.settings.port)
            if self.pilot.state != "disarmed":
                self._armed_at = now
            listening = self.chair.answers or now - self._armed_at < STOPS_S
            # The only keep-alive.
            if listening and self.pilot.fresh(self.context.clock.now()):
                self.chair.drive(self.pilot.motion)

    def hear(self, message: dict[str, Any]) -> None:
        try:
            beat = _Heartbeat.model_validate(message)
        except ValidationError:
            return
        with self._step() as now:
            self.pilot.shown_at = -inf if beat.shown_at is None or beat.shown_at > now else beat.shown_at
            if isinstance(self.chair, Simulator):
                self.chair.press(beat.keys)
                if beat.next_course:
                    self.chair.next_course()

    def tick(self) -> float:
        with self._step() as now:
            pass
        arena = self.chair.view() if isinstance(self.chair, Simulator) else None
        self._publish(picture(self.pilot, now, arena, situation=self.context.situation()))
        return min(POLL_S, self.pilot.stale_at - now) if self.pilot.fresh(now) else POLL_S

    @contextmanager
    def _step(self, *, stop: bool = False) -> Iterator[float]:
        """Tell the pilot how things stand, let it decide, and stop the chair at once if it has stopped."""
        pilot, chair = self.pilot, self.chair
        moving, state, reason = pilot.motion != STILL, pilot.state, pilot.reason
        try:
            pilot.paused = self.context.situation().paused
            pilot.chair_trouble = chair.poll()
            now = self.context.clock.now()
            if isinstance(chair, Simulator) and chair.halted() and moving:
                pilot.stop(now)
            pilot.check(now)
            yield now
            pilot.check(now)
            disarmed = pilot.state == "disarmed" != state
            if self._addressed and (stop or disarmed or (moving and pilot.motion == STILL)):
                chair.stop()
        except EmgdError as error:
            # The engine makes a new object, which connects afresh and starts disarmed.
            self._failed = True
            pilot.disarm(now := self.context.clock.now())
            self._publish(picture(pilot, now, trouble=str(error)))
            raise
        finally:
            self._capture(self.settings.exclusive and pilot.state != "disarmed")
        if pilot.reason and (disarmed or pilot.reason != reason):
            self.context.notify(_("The wheelchair is disarmed. {reason}", reason=pilot.reason))

    def _capture(self, captured: bool) -> None:
        if captured != self._captured:
            self._captured = captured
            self.context.capture(captured)

    def _publish(self, view: View) -> None:
        old = self._view
        if not old or view["at"] - old["at"] >= REFRESH_S or {**old, "at": view["at"]} != view:
            self._view = view
            self.context.publish(dict(view))
