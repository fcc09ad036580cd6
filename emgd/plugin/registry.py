"""Finds the installed plugins, and loads each apart from the others."""

from __future__ import annotations

import threading
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from importlib.metadata import entry_points
from pkgutil import resolve_name
from typing import Any, TypeVar

import pluggy

from emgd.errors import EmgdError, describe, suggest
from emgd.i18n import translate as _
from emgd.plugin.hooks import API_VERSION, Command, Hooks

BASES = {
    "devices": "emgd:Device",
    "interpreters": "emgd:Interpreter",
    "outputs": "emgd:Output",
    "methods": "emgd.selection:Method",
    "sources": "emgd.selection:Source",
    "languages": "emgd.writing:Language",
    "voices": "emgd.audio:Voice",
    "readers": "emgd.recordings:Reader",
}
"""The class that each kind of offer extends. By name, since most are in libraries that build on this one."""
KINDS = (*BASES, "models", "pages", "commands")
PATIENCE_S = 10.0

T = TypeVar("T")


@dataclass
class Installed:
    """A plugin package, by the name of its entry point."""

    name: str
    package: str = ""
    version: str = ""
    fault: str | None = None
    hung: bool = False
    api: int = 1
    offers: dict[str, list[str]] = field(default_factory=dict)


class Registry:
    """pluggy ends a whole call at the first error, so every import and hook is called here on its own."""

    def __init__(
        self,
        plugins: Mapping[str, object] | None = None,
        patience_s: float = PATIENCE_S,
        hung: Collection[str] = (),
    ) -> None:
        """Load what is installed, or else exactly the given objects. Those known to be `hung` are not waited for."""
        self.installed: list[Installed] = []
        self._patience_s = patience_s
        self._offers: dict[str, dict[str, Any]] = {}
        self._manager = pluggy.PluginManager("emgd")
        self._manager.add_hookspecs(Hooks)
        for installed, load in _entry_points() if plugins is None else _given(plugins):
            self.installed.append(installed)
            if installed.name in hung:
                self._give_up(installed)
            else:
                self._guard(installed, partial(self._register, installed, load))

    def offers(self, kind: str) -> dict[str, Any]:
        """Classes, or else `Model`s or `Command`s, by name. The hooks of a kind run when it is first wanted."""
        if kind not in self._offers:
            offers = self._offers[kind] = {}
            hooks = {
                hook.plugin_name: hook for hook in getattr(self._manager.hook, f"emgd_{kind}").get_hookimpls()
            }
            for installed in self.installed:
                if not installed.fault and (hook := hooks.get(installed.name)):
                    found = self._guard(installed, partial(_collect, kind, hook.function, offers)) or {}
                    installed.offers[kind] = list(found)
                    offers.update(found)
        return self._offers[kind]

    def api_of(self, kind: str, name: str) -> int:
        """The version of the API for which something on offer was written."""
        return next(each.api for each in self.installed if name in each.offers.get(kind, ()))

    def load_all(self) -> Registry:
        for kind in KINDS:
            self.offers(kind)
        return self

    @property
    def set_aside(self) -> list[Installed]:
        return [installed for installed in self.installed if installed.fault]

    def _register(self, installed: Installed, load: Callable[[], object]) -> None:
        plugin = load()
        version = getattr(plugin, "EMGD_API", 1)
        if version not in range(1, API_VERSION + 1):
            cause = _(
                "it needs plugin API {version!r} and this emgd has {api_version}",
                version=version,
                api_version=API_VERSION,
            )
            raise EmgdError(cause, remedy=_("upgrade emgd"))
        installed.api = version
        self._manager.register(plugin, installed.name)
        known = [name for name in vars(Hooks) if name.startswith("emgd_")]
        for caller in self._manager.get_hookcallers(plugin) or []:
            if caller.name not in known:
                cause = _("there is no hook {name}", name=caller.name)
                raise EmgdError(cause, remedy=suggest(caller.name, known))

    def _guard(self, installed: Installed, call: Callable[[], T]) -> T | None:
        """Run a plugin's code in a thread that can be left behind; on any failure set the plugin aside."""
        results: list[T] = []

        def run() -> None:
            try:
                results.append(call())
            except BaseException as error:  # sys.exit too
                installed.fault = describe(error)

        thread = threading.Thread(target=run, name=f"loading {installed.name}", daemon=True)
        thread.start()
        thread.join(self._patience_s)
        if not results and not installed.fault:
            self._give_up(installed)
        return results[0] if results else None

    def _give_up(self, installed: Installed) -> None:
        installed.fault = _("it did not load within {seconds:g} s", seconds=self._patience_s)
        installed.hung = True


def offered(kind: str) -> Mapping[str, Any]:
    """The classes that the installed plugins offer of a kind, such as "methods", by name.

    It is for commands and windows. An object that the engine made uses its `context.offered`.
    """
    return _installed().offers(kind)


@cache
def _installed() -> Registry:
    return Registry()


def _entry_points() -> Iterable[tuple[Installed, Callable[[], object]]]:
    entries = entry_points(group="emgd")
    # Each look at a package's metadata parses its whole README.
    about = {dist: dist.metadata for dist in {entry.dist for entry in entries} if dist}
    packages = {dist: (fields["Name"], fields["Version"]) for dist, fields in about.items()}
    found = [(Installed(e.name, *(packages[e.dist] if e.dist else ("", ""))), e.load) for e in entries]
    # Bundled plugins first, so that a stranger cannot take their names.
    return sorted(found, key=lambda pair: (pair[0].package != "emgd", pair[0].name))


def _given(plugins: Mapping[str, object]) -> Iterable[tuple[Installed, Callable[[], object]]]:
    return [(Installed(name), partial(plugins.__getitem__, name)) for name in plugins]


def _collect(kind: str, hook: Callable[[], Any], taken: Mapping[str, Any]) -> dict[str, Any]:
    if kind == "commands":
        found: dict[str, Any] = {command.name: command for command in map(Command._make, hook())}
    elif kind == "pages":
        found = dict(hook())
        for name, target in found.items():
            if not (isinstance(target, str) and ":" in target):
                raise EmgdError(_("the page '{name}' is not given as 'module:Class'", name=name))
    elif kind == "models":
        found = dict(hook())
        for name, model in found.items():
            if not (isinstance(model, resolve_name("emgd.models:Model")) and model.name == name):
                raise EmgdError(_("'{name}' is not an emgd.models.Model of that name", name=name))
    else:
        found = dict(hook())
        base = resolve_name(BASES[kind])
        for name, factory in found.items():
            if not (isinstance(factory, type) and issubclass(factory, base)):
                cause = _(
                    "'{name}' is not a subclass of {replace}",
                    name=name,
                    replace=BASES[kind].replace(":", "."),
                )
                raise EmgdError(cause)
    if clash := sorted(found.keys() & taken.keys()):
        cause = _("another plugin already offers '{clash}' among the {kind}", clash=clash[0], kind=kind)
        raise EmgdError(cause, remedy=_("remove one of the two"))
    return found
