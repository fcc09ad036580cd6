"""A recording, played as if it were a sensor."""

from collections.abc import Mapping

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_devices() -> Mapping[str, type]:
    from emgd_replay.device import Replay

    return {"replay": Replay}
