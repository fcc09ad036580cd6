"""French."""

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_languages() -> dict[str, type]:
    from emgd_french.language import French

    return {"fr": French}
