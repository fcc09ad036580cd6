"""Lab Streaming Layer."""

from collections.abc import Mapping

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_devices() -> Mapping[str, type]:
    from emgd_lsl.device import Inlet

    return {"lsl": Inlet}
