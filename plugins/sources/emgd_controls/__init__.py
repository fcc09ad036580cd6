"""The controls of the focused window as targets, read from the desktop's accessibility tree."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from emgd import Command, hookimpl

if TYPE_CHECKING:
    from emgd.selection import Source

EMGD_API = 3


@hookimpl
def emgd_sources() -> Mapping[str, type["Source"]]:
    from emgd_controls.source import Controls

    return {"controls": Controls}


@hookimpl
def emgd_commands() -> Sequence[Command]:
    return [
        Command(
            "controls", "List what can be chosen in the focused window.", "emgd_controls.commands:controls"
        )
    ]
