"""Scanning: a light visits the groups, then the targets of the chosen one."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from emgd import hookimpl

if TYPE_CHECKING:
    from emgd.selection import Method

EMGD_API = 3


@hookimpl
def emgd_methods() -> Mapping[str, type["Method"]]:
    from emgd_scan_methods.scan import AutoScan, HoldScan, StepScan

    return {"auto": AutoScan, "hold": HoldScan, "step": StepScan}
