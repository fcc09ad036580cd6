"""The Myo armband."""

from collections.abc import Mapping

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_devices() -> Mapping[str, type]:
    from emgd_myo.device import Myo

    return {"myo": Myo}
