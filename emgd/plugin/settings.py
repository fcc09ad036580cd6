"""Declared settings: one pydantic model gives validation, forms and reference docs."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict, Field


class Settings(BaseModel):
    """Base of every table in a profile. Unknown keys are refused, so that a typo is never ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, hide_input_in_errors=True)


def setting(default: Any = ..., help: str = "", *, unit: str = "", **limits: Any) -> Any:
    """A field with its help and unit. `...` makes it required; `limits` go to `pydantic.Field`."""
    return Field(default, description=help, json_schema_extra={"unit": unit} if unit else None, **limits)


def tables_in(hint: Any) -> Iterator[type[BaseModel]]:
    """The models within a setting's type, through its unions and collections."""
    if isinstance(hint, type) and issubclass(hint, BaseModel):
        yield hint
    for inner in get_args(hint):
        yield from tables_in(inner)
