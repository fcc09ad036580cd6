"""Tones that confirm what emgd has understood."""

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_outputs() -> dict[str, type]:
    from emgd_sound.sound import Sound

    return {"sound": Sound}
