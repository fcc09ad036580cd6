"""Programs: the open windows, a launcher, reading, and keys for whatever has the focus."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from emgd import hookimpl

if TYPE_CHECKING:
    from emgd.selection import Source

EMGD_API = 3


@hookimpl
def emgd_sources() -> Mapping[str, type["Source"]]:
    from emgd_programs.source import Programs

    return {"programs": Programs}
