"""Whether somebody is being called, and why. Outputs make the sound, and windows show it."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

from emgd.i18n import translate as _
from emgd.plugin.event import Event
from emgd.plugin.output import Call, CallKind
from emgd.profile.model import DAEMON, Binding
from emgd.runtime.daemon.faults import LastingFault, device_faults, output_faults, patience_s
from emgd.runtime.daemon.stand_down import StandDown
from emgd.runtime.engine import Engine
from emgd.runtime.listener import Listener
from emgd.runtime.status import status
from emgd.system.power import Battery

POLL_S = 0.25
USUAL_S = {"help": 120.0, "bell": 10.0}
LOW_PERCENT = (15, 5)
"""The battery calls at each of these, though it was silenced at the one before."""


@dataclass
class _Request:
    """A call that the user made."""

    kind: CallKind
    left_s: float


class Calls(Listener):
    """There is one call at a time: the user's own, or else a fault's, or else the battery's."""

    def __init__(self, engine: Engine, battery: Callable[[], float | None] | None = None) -> None:
        """`battery` gives the percentage that is left, or None on the mains."""
        self._engine = engine
        self._battery = battery or Battery().percent
        self._stand_down = StandDown(engine)
        self._request: _Request | None = None
        self._faults: dict[str, LastingFault] = {}
        self._low = self._low_silenced = 0
        """How many of `LOW_PERCENT` the battery has passed."""
        self._announced: Call | None = None
        self._remark = ""
        self._waited_s = 0.0

    @property
    def depended_on(self) -> bool:
        """Whether a person relies on this computer now, so that it must not sleep."""
        engine = self._engine
        live = any(part.live for part in engine.profile.devices.values())
        return not engine.dry_run and (bool(engine.call) or (live and not engine.stood_down))

    def save(self) -> dict[str, Any]:
        """For the `resume` of the next engine, if this one dies."""
        return {
            "call": self._announced and asdict(self._announced),
            "request": self._request and asdict(self._request),
            "faults": {key: asdict(fault) for key, fault in self._faults.items()},
            "low": [self._low, self._low_silenced],
        }

    def resume(self, saved: dict[str, Any] | None) -> None:
        if not self._engine.dry_run:
            self._stand_down.resume()
        if saved:
            self._engine.call = self._announced = saved["call"] and Call(**saved["call"])
            self._request = saved["request"] and _Request(**saved["request"])
            self._faults = {key: LastingFault(**fault) for key, fault in saved["faults"].items()}
            self._low, self._low_silenced = saved["low"]

    def on_action(self, binding: Binding, level: float | None) -> None:
        if binding.output != DAEMON:
            return
        if binding.action == "call":
            kind = binding.arguments["kind"]
            if kind == "help" or not self._request or self._request.kind == kind:
                self._request = _Request(kind, binding.arguments["seconds"] or USUAL_S[kind])
        elif binding.action == "remark":
            self._remark = binding.arguments["text"]
        elif binding.action == "silence":
            self._silence()
        elif binding.action == "stand_down":
            self._request, self._faults, self._low = None, {}, 0
            self._stand_down.begin()
        self._choose()

    def on_tick(self, elapsed_s: float) -> None:
        self._waited_s += elapsed_s
        if self._waited_s >= POLL_S:
            self._look(self._waited_s)
            self._choose()
            self._waited_s = 0.0
        # Here and not in `on_action`, so that a call that is bound to its own end cannot recurse.
        self._announce()

    def _look(self, elapsed_s: float) -> None:
        engine = self._engine
        if self._request:
            self._request.left_s -= elapsed_s
            self._request = self._request if self._request.left_s > 0 else None
        now = status(engine)
        if engine.stood_down:
            self._stand_down.watch(device_faults(engine.profile, now), elapsed_s)
            return
        self._count_faults(now, elapsed_s)
        if (percent := self._battery() if self.depended_on else None) is None:
            self._low = self._low_silenced = 0
        else:  # a reading wavers, so only the mains ends it
            self._low = max(self._low, sum(percent <= low for low in LOW_PERCENT))

    def _count_faults(self, now: dict[str, Any], elapsed_s: float) -> None:
        profile, before = self._engine.profile, self._faults
        found = [
            (f"devices.{n}", text, patience_s(profile, n)) for n, text in device_faults(profile, now).items()
        ]
        found += [
            (f"outputs.{n}", text, patience_s(profile)) for n, text in output_faults(self._engine).items()
        ]
        self._faults = {}
        for key, text, wait_s in found:
            if fault := before.get(key) or (LastingFault(text) if text else None):
                if not (text and now["held_off"]):  # whoever is calibrating is there already
                    fault.count(text, elapsed_s, wait_s)
                if not fault.mended:
                    self._faults[key] = fault

    def _silence(self) -> None:
        match self._engine.call:
            case Call(kind="fault"):
                for fault in self._faults.values():
                    fault.silenced = fault.lasted
            case Call(kind="battery"):
                self._low_silenced = self._low
            case _:
                self._request = None

    def _choose(self) -> None:
        engine = self._engine
        if not (reason := self._reason()):
            engine.call = None
        else:
            kind, text = reason
            going_on = engine.call if engine.call and engine.call.kind == kind else None
            self._remark = self._remark if going_on else ""
            text = f"{text.removesuffix('.')}. {self._remark}" if self._remark else text
            engine.call = Call(kind, text, going_on.since if going_on else engine.clock.now())

    def _reason(self) -> tuple[CallKind, str] | None:
        if self._request:
            kind = self._request.kind
            return kind, _("Calling for help") if kind == "help" else _("Ringing the bell")
        if fault := next((f for f in self._faults.values() if f.lasted and not f.silenced), None):
            return "fault", fault.text
        if self._low > self._low_silenced:
            return "battery", _("The computer's battery is low")
        return None

    def _announce(self) -> None:
        before, call = self._announced, self._engine.call
        self._announced = call
        if before and call and (before.kind, before.since) == (call.kind, call.since):
            return
        if before:
            self._give("call_ended", kind=before.kind)
            self._engine.dispatcher.lose_source(DAEMON)
        if call:
            self._give(call.kind, text=call.text)
            why = _("Help is needed here") if call.kind == "help" else call.text
            if call.kind != "bell":  # it is over before anybody could read this
                notice = _("{why}. To silence the call, use the tray's menu or run `{command}`.")
                self._engine.notify(notice.format(why=why, command="emgd do daemon.silence"))

    def _give(self, event: str, /, **details: str) -> None:
        engine = self._engine
        t, now = max((pipeline.t for pipeline in engine.pipelines.values()), default=0.0), engine.clock.now()
        engine.dispatcher.announce(Event(DAEMON, event, t, now, now, details))
