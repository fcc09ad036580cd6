"""A template that is past the wizard: its sensor is the simulator, and its muscles have thresholds."""

import tomlkit

from emgd.profile import store


def simulated_profile(template, channels=1):
    path = store.create("ann", template)
    tables = tomlkit.parse(path.read_text(encoding="utf-8"))
    for name in list(tables["devices"]):
        tables["devices"][name] = {"plugin": "simulator", "schedule": "none", "channels": channels}
    for site in tables.get("sites", {}).values():
        site.update(rest=0.01, active=0.25, on=0.09, off=0.05)
    path.write_text(tomlkit.dumps(tables), encoding="utf-8")
    return str(path)
