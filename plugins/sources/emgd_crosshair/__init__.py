"""The crosshair: any point of the desktop, in a few choices."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from emgd import hookimpl

if TYPE_CHECKING:
    from emgd.selection import Source

EMGD_API = 3


@hookimpl
def emgd_sources() -> Mapping[str, type["Source"]]:
    from emgd_crosshair.crosshair import Crosshair

    return {"crosshair": Crosshair}
