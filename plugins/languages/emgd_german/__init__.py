"""German."""

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_languages() -> dict[str, type]:
    from emgd_german.language import German

    return {"de": German}
