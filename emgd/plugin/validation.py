"""What pydantic finds wrong with a person's table, in one plain line."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from emgd.errors import EmgdError, suggest
from emgd.i18n import translate as _
from emgd.plugin.settings import tables_in

M = TypeVar("M", bound=BaseModel)


def validate(model: type[M], table: Any, source: Path | str = "") -> M:
    """`table` as a pydantic model, or an `EmgdError` with `source`, such as its file, and its first fault.

    The message may quote a value, and gives the description of a field that is missing.
    """
    try:
        return model.model_validate(table)
    except ValidationError as error:
        fault = first_fault(error)
    found = cause_of(fault, _owner(model, fault["loc"]))
    place = ": ".join(filter(None, [str(source), _place(table, fault), found.place]))
    raise EmgdError(found.cause, remedy=found.remedy, place=place)


def first_fault(error: ValidationError) -> Any:
    """A mistyped key also leaves the right one missing: the typo says more."""
    return min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")


def cause_of(fault: Any, owner: type[BaseModel], also_known: Iterable[str] = ()) -> EmgdError:
    """`owner` is the model of the table in which the fault lies."""
    kind, message, given = fault["type"], " ".join(fault["msg"].split()), fault["input"]
    if kind == "extra_forbidden":
        cause = _("unknown key")
        return EmgdError(cause, remedy=suggest(str(fault["loc"][-1]), [*owner.model_fields, *also_known]))
    if kind == "missing":
        field = owner.model_fields.get(fault["loc"][-1])
        meaning = _(field.description) if field and field.description else ""
        return EmgdError(_("missing"), remedy=f"{_('add it.')} {meaning}".strip())
    if kind == "value_error":
        raised = fault.get("ctx", {}).get("error")
        return raised if isinstance(raised, EmgdError) else EmgdError(message.removeprefix("Value error, "))
    if kind == "literal_error" and (words := re.findall(r"'([^']*)'", message)):
        remedy = suggest(str(given), words, _("it should be {words}", words=fault["ctx"]["expected"]))
        return EmgdError(_("{given!r:.60} is unknown", given=given), remedy=remedy)
    reason = message[0].lower() + message[1:]
    return EmgdError(_("{given!r:.60} will not do: {reason}", given=given, reason=reason))


def _place(table: Any, fault: Any) -> str:
    """As `rows."top row", item 2`. A location also names the branches of unions, which are in no file."""
    place = ""
    for step in fault["loc"]:
        if isinstance(table, dict) and step in table:
            key = f"{step!s:.40}"
            place += f".{key}" if re.fullmatch(r"[\w-]+", key) else f'."{" ".join(key.split())}"'
        elif isinstance(table, list | tuple) and isinstance(step, int) and step < len(table):
            place += f", item {step + 1}"
        else:
            continue
        table = table[step]
    if fault["type"] == "missing":
        last = fault["loc"][-1]
        place += f", item {last + 1}" if isinstance(last, int) else f".{last}"
    return place.lstrip("., ")


def _owner(model: type[BaseModel], location: tuple[Any, ...]) -> type[BaseModel]:
    for step in location[:-1]:
        if field := model.model_fields.get(step):
            model = next(tables_in(field.annotation), model)
    return model
