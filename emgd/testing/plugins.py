"""The plugins that a test sees: the bundled ones and its own."""

from collections.abc import Iterable
from importlib.metadata import entry_points
from types import SimpleNamespace
from typing import Any

from emgd.errors import EmgdError
from emgd.plugin.hooks import API_VERSION, hookimpl
from emgd.plugin.registry import Registry
from emgd.testing.recorder import Recorder

_RECORDING = SimpleNamespace(EMGD_API=API_VERSION, emgd_outputs=hookimpl(lambda: {"recorder": Recorder}))


def registry_with(plugins: Iterable[object]) -> tuple[Registry, list[Any]]:
    """Of the bundled plugins and these, and the classes that these offer. What else is installed has no say."""
    bundled = {e.name: e.load() for e in entry_points(group="emgd") if e.dist and e.dist.name == "emgd"}
    given = {str(getattr(plugin, "__name__", number)): plugin for number, plugin in enumerate(plugins, 1)}
    given["emgd.testing"] = _RECORDING
    others = {name: plugin for name, plugin in bundled.items() if plugin not in given.values()}
    registry, own = Registry(others | given).load_all(), list[Any]()
    for installed in registry.installed:
        if installed.name in given:
            if installed.fault:
                raise EmgdError(f"the plugin {installed.name} is set aside: {installed.fault}")
            own += [registry.offers(kind)[name] for kind, names in installed.offers.items() for name in names]
    return registry, own
