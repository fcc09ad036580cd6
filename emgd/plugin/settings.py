"""Declared settings: one pydantic model gives validation, forms and reference docs."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict, Field
from pydantic.fields import FieldInfo

Finder = Callable[[Any, Any], Mapping[Any, str]]


class Settings(BaseModel):
    """Base of every table in a profile. Unknown keys are refused, so that a typo is never ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, hide_input_in_errors=True)


def setting(default: Any = ..., help: str = "", *, unit: str = "", **limits: Any) -> Any:
    """A field with its help and unit. `...` makes it required; `limits` go to `pydantic.Field`.

    With `among`, such as "methods", its choices are the names that the plugins offer of that kind.
    For the editor, it may have a plain `title`, a `group` to stand under, and `labels` for its choices.
    With `hidden`, it has no row there, since a page or a command fills it in.
    """
    given = {"unit": unit} | {key: limits.pop(key, None) for key in ("among", "group", "labels", "hidden")}
    extra: dict[str, Any] = {key: value for key, value in given.items() if value}
    return Field(default, description=help, json_schema_extra=extra or None, **limits)


@dataclass(frozen=True)
class _Choices:
    find: Finder


def argument(help: str, *, choices: Finder | None = None, unit: str = "", **limits: Any) -> Any:
    """Describes an action's argument, as in `Annotated[int, argument("How bright.", le=100)]`. Provisional.

    `choices(settings, setup)` gives each value that the editor should offer, with its label. Like `review`,
    it must be quick and start nothing. It is no check, so the action must still refuse what it cannot do.
    """
    info = setting(help=help, unit=unit, **limits)
    info.metadata += [_Choices(choices)] if choices else []
    return info


def finder_of(info: FieldInfo) -> Finder | None:
    """The `choices` of an argument, if it has them."""
    return next((each.find for each in info.metadata if isinstance(each, _Choices)), None)


def offer_kind(info: FieldInfo) -> str:
    """The `among` of a setting, if it has one."""
    extra = info.json_schema_extra
    return str(extra.get("among", "")) if isinstance(extra, dict) else ""


def tables_in(hint: Any) -> Iterator[type[BaseModel]]:
    """The models within a setting's type, through its unions and collections."""
    if isinstance(hint, type) and issubclass(hint, BaseModel):
        yield hint
    for inner in get_args(hint):
        yield from tables_in(inner)
