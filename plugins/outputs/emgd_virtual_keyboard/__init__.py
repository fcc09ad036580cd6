"""The virtual keyboard: typing by hand gestures, with two arms or with one."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from emgd import Command, hookimpl

if TYPE_CHECKING:
    from emgd import Output

EMGD_API = 3


@hookimpl
def emgd_outputs() -> Mapping[str, type["Output"]]:
    from emgd_virtual_keyboard.output import VirtualKeyboard

    return {"virtual_keyboard": VirtualKeyboard}


@hookimpl
def emgd_commands() -> Sequence[Command]:
    return [
        Command("virtual-keyboard", "Maps of the gesture keyboard.", "emgd_virtual_keyboard.commands:app")
    ]
