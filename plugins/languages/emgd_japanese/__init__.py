"""Japanese."""

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_languages() -> dict[str, type]:
    from emgd_japanese.language import Japanese

    return {"ja": Japanese}
