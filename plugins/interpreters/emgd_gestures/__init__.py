"""Hand gestures, from several channels of EMG on a forearm."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from emgd import hookimpl

if TYPE_CHECKING:
    from emgd import Interpreter

EMGD_API = 3


@hookimpl
def emgd_interpreters() -> Mapping[str, type["Interpreter"]]:
    from emgd_gestures.interpreter import Gestures

    return {"gestures": Gestures}


@hookimpl
def emgd_pages() -> Mapping[str, str]:
    return {"gestures": "emgd_gestures.page:GesturesPage"}
