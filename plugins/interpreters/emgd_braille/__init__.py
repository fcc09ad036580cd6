"""Finger Braille: the timing and stress of strokes, and typing by chords."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from emgd import Command, hookimpl

if TYPE_CHECKING:
    from emgd import Interpreter, Output

EMGD_API = 3


@hookimpl
def emgd_interpreters() -> Mapping[str, type["Interpreter"]]:
    from emgd_braille.interpreter import Braille

    return {"braille": Braille}


@hookimpl
def emgd_outputs() -> Mapping[str, type["Output"]]:
    from emgd_braille.writing.output import Brailler

    return {"brailler": Brailler}


@hookimpl
def emgd_pages() -> Mapping[str, str]:
    return {"braille": "emgd_braille.live.page:BraillePage"}


@hookimpl
def emgd_commands() -> Sequence[Command]:
    return [
        Command("braille", "Finger Braille: analyse a recording, or see a demo.", "emgd_braille.commands:app")
    ]
