"""The scanning keyboard and pointer: the whole computer from one muscle."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from emgd import Command, hookimpl

if TYPE_CHECKING:
    from emgd import Output

EMGD_API = 3


@hookimpl
def emgd_outputs() -> Mapping[str, type["Output"]]:
    from emgd_scanning.output import Scanning

    return {"scanning": Scanning}


@hookimpl
def emgd_pages() -> Mapping[str, str]:
    return {"scanning": "emgd_scanning.page.keyboard:KeyboardPage"}


@hookimpl
def emgd_commands() -> Sequence[Command]:
    return [
        Command(
            "scanning", "Layouts and learned words of the scanning keyboard.", "emgd_scanning.commands:app"
        )
    ]
