"""Finding the sensor, and the speed at which it talks."""

from collections import deque
from contextlib import suppress
from typing import Any, NamedTuple

from emgd.apps.editor.model.session import SIMULATOR, Session
from emgd.i18n import translate as _
from emgd.plugin.registry import Registry
from emgd.profile.fields import fields_of, summary

BAUDS = (115200, 9600, 230400, 57600, 460800, 500000, 921600, 1000000, 250000, 38400, 19200, 2000000)
"""The most usual first."""


class Offer(NamedTuple):
    label: str
    plugin: str
    settings: dict[str, Any]


def offers(registry: Registry) -> list[Offer]:
    """What is plugged in, then the simulator, then each kind of sensor to fill in by hand."""
    devices, found = registry.offers("devices"), []
    for plugin, factory in devices.items():
        with suppress(Exception):  # one plugin's fault must not hide the others' sensors
            found += [Offer(sensor.label, plugin, sensor.settings) for sensor in factory.discover()]
    if SIMULATOR in devices:
        # With its own schedule it would click every few seconds once the profile ran.
        found.append(Offer(_("The simulator (no sensor needed)"), SIMULATOR, {"schedule": "none"}))
    for plugin in sorted(devices.keys() - {SIMULATOR}, key=lambda name: (not devices[name].live, name)):
        about = _(summary(devices[plugin])).removesuffix(".") or plugin
        found.append(Offer(_("Other: {about}", about=about), plugin, {}))
    return found


class SpeedSearch:
    """Tries the usual baud rates, and then each other protocol, until samples come."""

    def __init__(self, session: Session) -> None:
        assert session.part
        self._session, self._place = session, ("devices", session.part.name)
        fields = {field.key: field for field in fields_of(session.part.factory.Settings)}
        protocols = fields["protocol"].choices if "protocol" in fields else ()
        present = getattr(session.part.settings, "protocol", None)
        self._trials: deque[dict[str, Any]] = deque({"baud": baud} for baud in BAUDS)
        self._trials += [{"protocol": other, "baud": None} for other in protocols if other != present]
        self.trying: dict[str, Any] = {}
        self.found = False
        self._next()

    def tick(self) -> None:
        session = self._session
        if self.trying and session.monitor:
            session.document.set(self._place, self.trying)
            self.found = True
            self.stop()
        elif self.trying and (session.fault or not session.part):
            self._next()

    def stop(self) -> None:
        self.trying = self._session.trial = {}

    def _next(self) -> None:
        self.trying = self._session.trial = self._trials.popleft() if self._trials else {}
        self._session.reconnect()
