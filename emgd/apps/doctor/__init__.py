"""`emgd doctor`: what stands between a muscle and the desktop, each fault with its remedy."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from emgd.apps.doctor.desktop import check_desktop, check_login
from emgd.apps.doctor.signal import check_signal
from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.plugin.base import Finding
from emgd.plugin.registry import Registry
from emgd.profile.advice import advise
from emgd.profile.model import Part, PartKeys
from emgd.profile.parse import load
from emgd.runtime.workers.contexts import idle_context
from emgd.system.folders import logs_folder


def examine(path: Path | None) -> Iterator[Finding]:
    registry = Registry().load_all()
    for plugin in registry.set_aside:
        yield Finding(f"plugin {plugin.name}", "problem", str(plugin.fault), _("Update or remove it."))
    yield from check_desktop()
    profile = None
    if not path:
        detail = _("there is none yet, so no sensor was checked")
        yield Finding("profile", "warning", detail, _("Run `emgd edit`."))
    else:
        try:
            profile = load(path, registry)
        except EmgdError as error:
            yield Finding.of("profile", "problem", error)
        else:
            yield Finding("profile", "ok", str(path))
    if profile:
        yield from check_parts(
            [*profile.outputs.values(), *profile.interpreters.values()], profile.path.parent
        )
        signals = {}
        for name, device in profile.devices.items():
            findings = check_parts([device], profile.path.parent)
            yield from findings
            explained = any(finding.state == "problem" for finding in findings)
            if signal := (yield from check_signal(device, profile, quietly=explained)):
                signals[name] = signal
        yield from (Finding.of("profile", "warning", advice) for advice in advise(profile, signals))
    else:
        yield from check_parts(list(_usual_outputs(registry)), Path())
        for name, factory in registry.offers("devices").items():
            yield from dict.fromkeys(_guarded(name, factory.check_machine))
    yield check_login()
    yield Finding("log", "ok", str(logs_folder() / "emgd.log"))


def _usual_outputs(registry: Registry) -> Iterator[Part[Any]]:
    """Those that need no settings."""
    for name, factory in registry.offers("outputs").items():
        try:
            yield Part(name, factory, factory.Settings(), PartKeys(plugin=name))
        except ValidationError:
            continue


def check_parts(parts: list[Part[Any]], folder: Path) -> list[Finding]:
    """What their plugins say of them."""

    def check(part: Part[Any]) -> Any:
        return part.factory(part.settings, idle_context(part.name, part.keys.plugin, folder, set())).check()

    findings = (finding for part in parts for finding in _guarded(part.name, partial(check, part)))
    return list(dict.fromkeys(findings))  # the mouse and the keyboard share a desktop


def _guarded(name: str, check: Callable[[], list[Finding]]) -> list[Finding]:
    try:
        return list(check())
    except (Exception, SystemExit) as error:
        detail = _("its check failed: {error}", error=describe(error))
        return [Finding(name, "problem", detail, _("Tell the plugin's author."))]
