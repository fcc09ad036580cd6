"""The voices that come with the computer."""

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_voices() -> dict[str, type]:
    from emgd_system_voices.voices import for_this_system

    return {voice.executable: voice for voice in for_this_system()}
