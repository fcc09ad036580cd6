"""A wheelchair driven by shoulder or by one muscle, and an arena to practise in."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from emgd import Command, hookimpl

if TYPE_CHECKING:
    from emgd import Output

EMGD_API = 3


@hookimpl
def emgd_outputs() -> Mapping[str, type["Output"]]:
    from emgd_wheelchair.output import Wheelchair

    return {"wheelchair": Wheelchair}


@hookimpl
def emgd_pages() -> Mapping[str, str]:
    return {"wheelchair": "emgd_wheelchair.page:WiringPage"}


@hookimpl
def emgd_commands() -> Sequence[Command]:
    return [
        Command("wheelchair", "Practise driving, or check a chair's wiring.", "emgd_wheelchair.commands:app")
    ]
