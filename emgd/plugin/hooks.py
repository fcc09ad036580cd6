"""The hooks that a plugin may implement. Each returns factories; the engine makes and calls the objects."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

import pluggy

if TYPE_CHECKING:
    from emgd.audio import Voice
    from emgd.models import Model
    from emgd.plugin.device import Device
    from emgd.plugin.interpreter import Interpreter
    from emgd.plugin.output import Output
    from emgd.recordings import Reader
    from emgd.selection import Method, Source
    from emgd.writing import Language

API_VERSION = 3
"""A plugin states the version it was written for as `EMGD_API`. Every earlier version keeps working."""

hookspec = pluggy.HookspecMarker("emgd")
hookimpl = pluggy.HookimplMarker("emgd")
"""Marks a plugin's function as one of the `Hooks`."""


class Command(NamedTuple):
    """A subcommand of `emgd`, imported only when it is run."""

    name: str
    help: str
    target: str
    """`"module:name"` of a function or an app, as Typer takes them."""


class Hooks(Protocol):
    @hookspec
    def emgd_devices(self) -> Mapping[str, type[Device]]:
        """Devices, by the name that a profile gives as `plugin`."""

    @hookspec
    def emgd_interpreters(self) -> Mapping[str, type[Interpreter]]:
        """Interpreters, by the name that a profile gives as `plugin`."""

    @hookspec
    def emgd_outputs(self) -> Mapping[str, type[Output]]:
        """Outputs, by the name that a profile gives as `plugin`."""

    @hookspec
    def emgd_methods(self) -> Mapping[str, type[Method]]:
        """Ways of picking a target from the times of presses, by the name that a profile gives as `method`."""

    @hookspec
    def emgd_sources(self) -> Mapping[str, type[Source]]:
        """Sources of targets to pick from, by name."""

    @hookspec
    def emgd_languages(self) -> Mapping[str, type[Language]]:
        """Languages to write in, by their codes, such as "en"."""

    @hookspec
    def emgd_voices(self) -> Mapping[str, type[Voice]]:
        """Ways of speaking, by name."""

    @hookspec
    def emgd_models(self) -> Mapping[str, Model]:
        """What `emgd models` and the editor can download, by name."""

    @hookspec
    def emgd_readers(self) -> Mapping[str, type[Reader]]:
        """Readers of recordings, by the name of their format."""

    @hookspec
    def emgd_pages(self) -> Mapping[str, str]:
        """Pages of the editor, by name: each the "module:Class" of an `emgd.ui.Page`, which only the editor imports."""

    @hookspec
    def emgd_commands(self) -> Sequence[Command]:
        """Subcommands of `emgd`."""
