"""Which faults have lasted, and so leave the user unable to work or to call."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from emgd.i18n import translate as _
from emgd.profile.model import CALL_AFTER_S, DAEMON, Profile
from emgd.runtime.engine import Engine

MENDED_S = 3.0
"""A fault is over once it has stayed away for this long."""


def device_faults(profile: Profile, status: dict[str, Any]) -> dict[str, str | None]:
    """For each sensor that is read: what is wrong with it or with its muscles, in words that can be spoken."""
    return {name: next(_of_device(name, profile, status), None) for name in profile.devices_read}


def _of_device(device: str, profile: Profile, status: dict[str, Any]) -> Iterator[str]:
    # One whose plugin was set aside has no status.
    if (state := status["devices"].get(device, {}).get("state")) in ("lent", "ended"):
        return
    if state != "streaming":
        yield _("Sensor '{name}' gives no signal; check its cable and its battery", name=device)
    for name in dict(profile.sites_on(device)):
        if (site := status["sites"][name])["state"] == "misfit":
            yield _("Sensor '{name}' does not suit the profile", name=device)
        elif site["fault"] and site["state"] != "uncalibrated":
            yield _("Site '{name}': {remedy}", name=name, remedy=site["fault"])
        elif site.get("concern") == "stuck":
            yield _("Site '{name}': {remedy}", name=name, remedy=site["advice"])
    for name in dict(profile.interpreters_on(device)):
        if fault := status["interpreters"][name]["fault"]:
            yield _("Interpreter '{name}': {fault}", name=name, fault=fault)


def output_faults(engine: Engine) -> dict[str, str | None]:
    """For each output that the muscles work in this mode. A lamp that is out of reach fetches nobody.

    An interpreter whose plugin did not load counts too, since no sensor is then read for it.
    """
    profile = engine.profile
    bindings = profile.bindings(engine.router.mode).items()
    worked = {binding.output for event, binding in bindings if not event.startswith(f"{DAEMON}.")} - {DAEMON}
    worked |= {profile.output_offering(needed) for name in worked for needed in profile.outputs[name].needs}
    unseen = {name for name, window in engine.workers.windows.items() if window.failing}
    return {
        name: None
        if output.working and name not in unseen
        else _("Output '{name}' is not working", name=name)
        for name, output in engine.workers.outputs.items()
        if name in worked
    } | {
        name: _("The plugin for '{name}' did not load", name=name)
        for name in profile.missed.get(engine.router.mode, ())
    }


def patience_s(profile: Profile, device: str | None = None) -> float:
    """How long a fault of this device may last, or one of an output. Infinite where it must never call."""
    waits = [part.keys.call_after_s for name, part in profile.devices.items() if device in (None, name)]
    return min((wait or float("inf") for wait in waits), default=CALL_AFTER_S)


@dataclass
class LastingFault:
    text: str
    faulty_s: float = 0.0
    sound_s: float = 0.0
    lasted: bool = False
    silenced: bool = False

    def count(self, text: str | None, elapsed_s: float, patience_s: float) -> None:
        """A loose electrode comes and goes, so a sound moment takes back only its own length."""
        self.text = text or self.text
        self.faulty_s = max(self.faulty_s + (elapsed_s if text else -elapsed_s), 0.0)
        self.sound_s = 0.0 if text else self.sound_s + elapsed_s
        self.lasted |= self.faulty_s >= patience_s

    @property
    def mended(self) -> bool:
        return self.sound_s >= MENDED_S
