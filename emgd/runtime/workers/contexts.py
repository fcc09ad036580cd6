"""Contexts for plugin objects."""

from collections.abc import Callable, MutableSet
from pathlib import Path
from typing import TYPE_CHECKING, Any

from emgd.plugin.base import Context
from emgd.plugin.output import OutputContext, Situation
from emgd.system.clock import Clock
from emgd.system.folders import data_folder

if TYPE_CHECKING:
    from emgd.plugin.interpreter import InterpreterContext


def context_for(part: Any, folder: Path, clock: Clock, notify: Callable[[str], None]) -> Context:
    """For a profile's `Part`."""
    data = data_folder(part.keys.plugin)
    return Context(
        name=part.name,
        folder=folder,
        data_folder=data,
        clock=clock,
        notify=notify,
        offered=part.offered,
        person=part.person,
    )


def unwatched(context: Context) -> "InterpreterContext":
    """For an interpreter that has no window to publish to."""
    from emgd.plugin.interpreter import InterpreterContext  # it brings numpy, which a release cannot wait for

    return InterpreterContext(**vars(context), publish=lambda state: None)


def idle_context(name: str, plugin: str, folder: Path, held: MutableSet[str]) -> OutputContext:
    """For a plugin of any kind outside the engine, where nothing that it sends goes anywhere."""
    return OutputContext(
        name=name,
        folder=folder,
        data_folder=data_folder(plugin),
        clock=Clock(),
        notify=lambda text: None,
        send=lambda action, /, **arguments: None,
        publish=lambda state: None,
        situation=lambda: Situation(paused=True),
        held=held,
        count=lambda name: None,
        progress=lambda: None,
    )
