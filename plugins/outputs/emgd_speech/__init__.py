"""Speech, and a call for help."""

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_outputs() -> dict[str, type]:
    from emgd_speech.speech import Speech

    return {"speech": Speech}
