"""Hand assessment, from a glove's flex sensors and the EMG of four muscles of the hand."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from emgd import Command, hookimpl

if TYPE_CHECKING:
    from emgd import Interpreter

EMGD_API = 3


@hookimpl
def emgd_interpreters() -> Mapping[str, type["Interpreter"]]:
    from emgd_glove.estimation.interpreter import Bends
    from emgd_glove.interpreter import Glove

    return {"glove": Glove, "bends": Bends}


@hookimpl
def emgd_pages() -> Mapping[str, str]:
    return {"glove": "emgd_glove.page.glove:GlovePage", "bends": "emgd_glove.page.bends:BendsPage"}


@hookimpl
def emgd_commands() -> Sequence[Command]:
    return [Command("glove", "Calibrate a sensory glove, and assess a hand.", "emgd_glove.commands:app")]
