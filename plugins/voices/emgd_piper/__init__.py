"""Natural voices in Piper's format, which run on this computer once they are downloaded."""

from typing import TYPE_CHECKING

from emgd import hookimpl

if TYPE_CHECKING:
    from emgd.models import Model

EMGD_API = 3


@hookimpl
def emgd_voices() -> dict[str, type]:
    from emgd_piper.voice import Piper

    return {"piper": Piper}


@hookimpl
def emgd_models() -> "dict[str, Model]":
    from emgd_piper.catalogue import models

    return {model.name: model for model in models()}
