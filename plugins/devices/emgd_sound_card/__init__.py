"""A sensor on an audio input."""

from collections.abc import Mapping

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_devices() -> Mapping[str, type]:
    from emgd_sound_card.device import SoundCard

    return {"sound_card": SoundCard}
