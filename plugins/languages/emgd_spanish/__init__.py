"""Spanish."""

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_languages() -> dict[str, type]:
    from emgd_spanish.language import Spanish

    return {"es": Spanish}
