"""Saying what is wrong with a profile, and where."""

import re
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from emgd.errors import EmgdError, describe
from emgd.plugin.validation import cause_of, first_fault

Place = tuple[str, ...]
M = TypeVar("M", bound=BaseModel)

_KEY = r"""(?:"[^"\n]*"|'[^'\n]*'|[\w-]+)"""
_LINE = re.compile(rf"\s*(\[)?\s*({_KEY}(?:\s*\.\s*{_KEY})*)\s*[\]=]")


class Problem(EmgdError):
    """A fault at a place among the tables."""

    def __init__(self, keys: Place, cause: str, *, remedy: str = "") -> None:
        super().__init__(cause, remedy=remedy, place=dotted(keys))
        self.keys = keys

    @classmethod
    def of(cls, keys: Place, error: BaseException) -> "Problem":
        """Any error, placed among the tables."""
        if not isinstance(error, EmgdError) or not error.remedy:
            return cls(keys, describe(error))
        return cls(keys, str(EmgdError(error.cause, place=error.place, line=error.line)), remedy=error.remedy)

    def within(self, path: Path, text: str) -> "Problem":
        """The same problem, naming its file and line."""
        return self.at(path, _line_of(self.keys, text))


def dotted(place: Place) -> str:
    return ".".join(key if re.fullmatch(r"[\w-]+", key) else f'"{" ".join(key.split())}"' for key in place)


def validate(model: type[M], table: Any, place: Place, also_known: tuple[str, ...] = ()) -> M:
    """The table as `model`, or its first problem in plain words."""
    try:
        return model.model_validate(table)
    except ValidationError as error:
        first = first_fault(error)
    except (Exception, SystemExit) as error:  # a plugin's own validator
        raise Problem.of(place, error) from None
    keys, owner = _follow(model, first["loc"])
    raise Problem.of((*place, *keys), cause_of(first, owner, also_known))


def _follow(model: type[BaseModel], location: tuple[int | str, ...]) -> tuple[Place, type[BaseModel]]:
    """The keys in a pydantic location, without its indices and type names, and the model that has the last."""
    keys: list[str] = []
    owner = model
    inner: type[BaseModel] | None = model
    for step in location:
        if inner is None or not isinstance(step, str):
            continue
        keys.append(step)
        owner, field = inner, inner.model_fields.get(step)
        types = (field.annotation, *get_args(field.annotation)) if field else ()
        inner = next((t for t in types if isinstance(t, type) and issubclass(t, BaseModel)), None)
    return tuple(keys), owner


def _line_of(place: Place, text: str) -> int | None:
    """The first line that spells most of the place. tomli keeps no positions."""
    wanted = ".".join(place).split(".")
    table: list[str] = []
    best, best_length = None, 0
    for number, line in enumerate(text.split("\n"), 1):
        if match := _LINE.match(line[:500]):
            keys = ".".join(key.strip("\"'") for key in re.findall(_KEY, match[2])).split(".")
            if match[1]:
                table, keys = keys, []
            here = table + keys
            if here == wanted[: len(here)] and len(here) > best_length:
                best, best_length = number, len(here)
    return best
