"""The room, through Home Assistant: an output, its board, and its page of the editor."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from emgd import hookimpl

if TYPE_CHECKING:
    from emgd import Output
    from emgd.selection import Source

EMGD_API = 3


@hookimpl
def emgd_outputs() -> Mapping[str, type["Output"]]:
    from emgd_home.output import Home

    return {"home": Home}


@hookimpl
def emgd_sources() -> Mapping[str, type["Source"]]:
    from emgd_home.board import Board

    return {"home": Board}


@hookimpl
def emgd_pages() -> Mapping[str, str]:
    return {"home": "emgd_home.page:RoomPage"}
