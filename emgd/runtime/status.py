"""The engine's state as JSON, and the notices that a site's lasting fault or concern deserves."""

import os
from typing import Any

from emgd.dsp import Fault
from emgd.dsp.concerns import Concern
from emgd.i18n import translate as _
from emgd.profile.model import NO_PROFILE
from emgd.runtime.engine import Engine
from emgd.runtime.listener import Listener
from emgd.runtime.workers.worker import Worker
from emgd.system.display import has_display

LASTING_S = 1.0
REMINDER_S = 1800.0
"""The least time between two notices of one concern."""


def remedy(fault: Fault) -> str:
    return {
        Fault.FLAT: _("the signal is flat; check the electrodes, their leads and the sensor's power"),
        Fault.CLIPPED: _("the signal is clipped; press the electrodes down, or lower the sensor's gain"),
        Fault.LEAD_OFF: _(
            "mains hum drowns the muscle; unplug any charger or move it away, and check that every electrode"
            " is on the skin"
        ),
        Fault.NAN: _("samples are missing or garbled; check the cable and the baud rate"),
        Fault.STALE: _("its signal has stopped or is late; check the cable and the battery"),
        Fault.STORM: _(
            "presses came too fast to be meant, and are ignored until they stop; fix the lead in place"
        ),
    }[fault]


def advice(concern: Concern) -> str:
    return {
        Concern.STUCK: _(
            "the signal has stayed up for a minute, and nothing presses until it falls; ease the limb, check"
            " the electrodes, or calibrate again"
        ),
        Concern.TONE: _(
            "the muscle no longer relaxes as it did, so a press needs more effort; ease the limb, or"
            " calibrate again"
        ),
        Concern.FADED: _(
            "contractions have faded towards the threshold; rest, check the electrodes, or calibrate again"
        ),
        Concern.HUM: _(
            "mains hum has begun, and emgd is cancelling it; if presses are missed, unplug any charger and"
            " check the leads"
        ),
    }[concern]


def status(engine: Engine) -> dict[str, Any]:
    profile, router, workers = engine.profile, engine.router, engine.workers
    idle = profile is NO_PROFILE
    lent = {"state": "lent", "fault": None}
    return {
        "state": "setup" if idle else "paused" if router.paused else "running",
        "profile": None if idle else profile.name,
        "profile_file": None if idle else str(profile.path),
        "mode": router.mode,
        "modes": list(profile.modes),
        "held_off": router.held_off,
        "call": engine.call and {"kind": engine.call.kind, "text": engine.call.text},
        "stood_down": engine.stood_down,
        "dry_run": engine.dry_run,
        "engine_pid": os.getpid(),
        "devices": {
            n: workers.devices[n].status() if n in workers.devices else lent for n in profile.devices
        },
        "sites": {name: _site(engine, name) for name in profile.sites},
        "pairs": {name: _pair(engine, name) for name in profile.pairs},
        "interpreters": {name: _with_window(engine, worker) for name, worker in workers.interpreters.items()},
        "outputs": {name: _output(engine, worker) for name, worker in workers.outputs.items()},
    }


def levels(engine: Engine) -> dict[str, float]:
    return {name: round(site.level, 3) for p in engine.pipelines.values() for name, site in p.sites.items()}


def _with_window(engine: Engine, worker: Worker[Any]) -> dict[str, Any]:
    window = worker.part.window and engine.workers.windows.get(worker.part.name)
    return worker.status() | ({"window_pid": window.pid} if window else {})


def _output(engine: Engine, worker: Worker[Any]) -> dict[str, Any]:
    state, window = _with_window(engine, worker), engine.workers.windows.get(worker.part.name)
    if window and window.failing and has_display() and not state["fault"]:
        fault = _("its window keeps closing; stop emgd and start it again, or check this computer from Help")
        return state | {"state": "trouble", "fault": fault}
    return state


def _site(engine: Engine, name: str) -> dict[str, Any]:
    settings = engine.profile.sites[name]
    pipeline = engine.pipelines.get(settings.device)
    if settings.on is None:
        return {
            "state": "uncalibrated",
            "fault": _("it is not calibrated; choose Calibrate in the tray's menu"),
        }
    if settings.device in engine.lent:  # another program has its port: the cable is not at fault
        return {"state": "waiting", "fault": None}
    if misfit := engine.misfits.get(settings.device):
        return {"state": "misfit", "fault": misfit[1]}
    if not pipeline:
        return {"state": "waiting", "fault": None}
    site = pipeline.sites[name]
    if site.fault:
        return {"state": str(site.fault), "fault": remedy(site.fault)}
    told = {"concern": str(concern), "advice": advice(concern)} if (concern := site.concern) else {}
    return {"state": "pressed" if site.pressed else "ready", "fault": None} | told


def _pair(engine: Engine, name: str) -> dict[str, Any]:
    for site in engine.profile.pairs[name].sites:
        if (state := _site(engine, site))["state"] not in ("ready", "pressed"):
            return {"state": state["state"], "fault": state["fault"] and f"{site}: {state['fault']}"}
    pair = engine.pipelines[engine.profile.device_of(name)].pairs[name]
    return {"state": pair.held or ("ready" if pair.armed else "tense"), "fault": None}


class SiteAlerts(Listener):
    """Tells the user of a site's fault once it has lasted, unless its device has, and of each new concern."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._lasted_s: dict[tuple[str, Fault], float] = {}
        self._since_s: dict[tuple[str, Concern], float] = {}

    def on_tick(self, elapsed_s: float) -> None:
        engine, before = self._engine, self._lasted_s
        self._lasted_s = {
            (name, site.fault): before.get((name, site.fault), 0) + elapsed_s
            for device, worker in engine.workers.devices.items()
            if worker.state == "streaming" and device in engine.pipelines
            for name, site in engine.pipelines[device].sites.items()
            if site.fault
        }
        for (name, fault), lasted_s in self._lasted_s.items():
            if before.get((name, fault), 0) <= (0 if fault is Fault.STORM else LASTING_S) < lasted_s:
                engine.notify(_("Site '{name}': {remedy}", name=name, remedy=remedy(fault)))
        self._since_s = {key: s + elapsed_s for key, s in self._since_s.items() if s < REMINDER_S}
        for pipeline in engine.pipelines.values():
            for name, concern in pipeline.concerns.items():
                if (name, concern) not in self._since_s:
                    self._since_s[name, concern] = 0.0
                    engine.notify(_("Site '{name}': {remedy}", name=name, remedy=advice(concern)))
