"""OpenBCI's and BrainFlow's other boards."""

from collections.abc import Mapping

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_devices() -> Mapping[str, type]:
    from emgd_brainflow.device import BrainFlow

    return {"brainflow": BrainFlow}
