"""`emgd devices`."""

import json
from typing import Annotated, Any

import typer

from emgd.apps.cli.common import JsonOption
from emgd.apps.cli.terminal import harmless
from emgd.errors import describe
from emgd.i18n import translate as _


def devices(
    scan: Annotated[
        bool, typer.Option("--scan", help="Also search Bluetooth, the local network and the sound cards.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """List the sensors that are plugged in, without opening any."""
    from emgd.plugin.registry import Registry

    sensors: list[dict[str, Any]] = []
    troubles: dict[str, str] = {}
    for plugin, factory in Registry().offers("devices").items():
        try:
            if obstacle := factory.obstacle():
                troubles[plugin] = obstacle
                continue
            for search in (factory.discover, factory.scan) if scan else (factory.discover,):
                sensors += [{"plugin": plugin, "label": s.label, "settings": s.settings} for s in search()]
        except (Exception, SystemExit) as error:  # one plugin's fault must not hide the others' sensors
            troubles[plugin] = describe(error)
    if as_json:
        print(json.dumps({"sensors": sensors, "unavailable": troubles}, default=str))
        return
    for sensor in sensors:
        print(harmless(sensor["label"]))
        for key, value in {"plugin": sensor["plugin"], **sensor["settings"]}.items():
            print(harmless(f"    {key} = {json.dumps(value, ensure_ascii=False, default=str)}"))
    if not sensors:
        print(_("No sensor was found. Check that its cable carries data, and not only power."))
    if not scan:
        print(_("For Bluetooth, LSL streams and sound cards, add --scan."))
    for plugin, trouble in troubles.items():
        print(harmless(_("Not available: {plugin}: {trouble}", plugin=plugin, trouble=trouble)))
