"""Finding the sensor, and the speed at which it talks."""

import time
from collections import deque
from contextlib import suppress
from typing import Any, NamedTuple

from emgd.apps.editor.model.session import Session
from emgd.i18n import translate as _
from emgd.plugin.device import Sensor
from emgd.plugin.registry import Registry
from emgd.profile.fields import summary

SLOW_START_S = 15.0


class Offer(NamedTuple):
    label: str
    plugin: str
    settings: dict[str, Any]
    by_hand: bool = False


def scan(registry: Registry) -> list[Offer]:
    """Those that take some seconds to find, such as by Bluetooth."""
    found = []
    for plugin, factory in registry.offers("devices").items():
        with suppress(Exception):  # one plugin's fault must not hide the others' sensors
            found += [Offer(sensor.label, plugin, sensor.settings) for sensor in factory.scan()]
    return found


def offers(registry: Registry) -> list[Offer]:
    """What is plugged in, then the simulator, then each kind of sensor to fill in by hand."""
    devices, found = registry.offers("devices"), []
    for plugin, factory in devices.items():
        with suppress(Exception):  # one plugin's fault must not hide the others' sensors
            found += [Offer(sensor.label, plugin, sensor.settings) for sensor in factory.discover()]
    simulated = simulators(registry)
    found += simulated
    by_hand = devices.keys() - {offer.plugin for offer in simulated}
    for plugin in sorted(by_hand, key=lambda name: (not devices[name].live, name)):
        about = _(summary(devices[plugin])).removesuffix(".") or plugin
        found.append(Offer(_("Other: {about}", about=about), plugin, {}, by_hand=True))
    return found


def simulators(registry: Registry) -> list[Offer]:
    return [
        Offer(_("The simulator (no sensor needed)"), plugin, dict(factory.simulator_settings))
        for plugin, factory in registry.offers("devices").items()
        if registry.api_of("devices", plugin) >= 3 and factory.simulator_settings is not None
    ]


def settings_to_try(session: Session) -> list[Sensor]:
    part = session.part
    with suppress(Exception):  # a plugin's fault must not end the editor
        if part and part.api >= 3:
            return part.factory.settings_to_try(part.settings)
    return []


class SpeedSearch:
    """Tries each change of settings that the device proposes, until samples come."""

    def __init__(self, session: Session) -> None:
        assert session.part
        self._session, self._place = session, ("devices", session.part.name)
        self._trials = deque(settings_to_try(session))
        self.trying: Sensor | None = None
        self.found = False
        # A board that did send something may take its time to send it again.
        self._patience_s = 0.0 if session.waiting else SLOW_START_S
        self._next()

    def tick(self) -> None:
        session = self._session
        patient = session.waiting and time.monotonic() - self._began < self._patience_s
        if self.trying and session.monitor:
            session.document.set(self._place, self.trying.settings)
            self.found = True
            self.stop()
        elif self.trying and (session.fault or not session.part) and not patient:
            self._next()

    def stop(self) -> None:
        self.trying, self._session.trial = None, {}

    def _next(self) -> None:
        self.trying = self._trials.popleft() if self._trials else None
        self._session.trial = self.trying.settings if self.trying else {}
        self._session.reconnect()
        self._began = time.monotonic()
