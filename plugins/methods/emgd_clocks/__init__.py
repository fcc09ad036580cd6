"""Clocks: every target has one, and the user tenses whenever theirs reaches noon.

The idea is Nomon's (Broderick and MacKay, 2009).
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from emgd import hookimpl

if TYPE_CHECKING:
    from emgd.selection import Method

EMGD_API = 3


@hookimpl
def emgd_methods() -> Mapping[str, type["Method"]]:
    from emgd_clocks.method import Clocks

    return {"clocks": Clocks}
