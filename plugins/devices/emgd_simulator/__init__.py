"""A simulated muscle, for trying emgd without a sensor."""

from collections.abc import Mapping

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_devices() -> Mapping[str, type]:
    from emgd_simulator.device import Simulator

    return {"simulator": Simulator}
