"""English."""

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_languages() -> dict[str, type]:
    from emgd_english.language import English

    return {"en": English}


@hookimpl
def emgd_models() -> dict[str, object]:
    from emgd_english.neural.model import NAME, model

    return {NAME: model()}
