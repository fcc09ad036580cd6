"""A settings model as the fields of a form, and their values as text and back."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import tomli
from pydantic import BaseModel, ConfigDict, PydanticUserError, TypeAdapter, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.plugin.registry import offered
from emgd.plugin.secrets import Secret
from emgd.plugin.settings import offer_kind
from emgd.profile import edit

Kind = Literal["switch", "choice", "number", "text", "lines", "list", "table", "secret", "other"]
ADVANCED, RESEARCH = FOLDED = ("Advanced", "Research")
"""The groups that a form puts last, and shows only when asked."""


@dataclass(frozen=True)
class Field:
    """Its words are in English: a form translates them."""

    key: str
    label: str
    help: str
    unit: str
    kind: Kind
    choices: tuple[Any, ...]
    default: Any
    """None if the field is required or may be left unset."""
    required: bool
    info: FieldInfo
    labels: Mapping[Any, str] | None = None
    """Of its choices, where they were found at run time. These need no translating."""
    group: str = ""
    declared_labels: Mapping[Any, str] | None = None
    hidden: bool = False
    """A page or a command fills it in."""

    def choice_label(self, value: Any) -> str:
        for labels, translated in ((self.labels, str), (self.declared_labels, _)):
            if labels and value in list(labels):
                return translated(labels[value])
        if isinstance(value, bool):
            return _("Yes") if value else _("No")
        return spoken(_(value).replace("-", " ")) if isinstance(value, str) else as_text(value)

    def in_words(self, value: Any) -> str:
        """With its unit. None is the default."""
        if (value := self.default if value is None else value) in (None, "", []):
            return _("not set")
        if self.kind in ("choice", "switch") or value in list(self.declared_labels or ()):
            return self.choice_label(value)
        return f"{self.show(value)} {_(self.unit) if self.unit else ''}".strip()

    def limits(self) -> str:
        bounds = {
            n: getattr(rule, n)
            for rule in self.info.metadata
            for n in ("ge", "gt", "le", "lt")
            if hasattr(rule, n)
        }
        shown = {name: as_text(bound) for name, bound in bounds.items()}
        if shown.keys() == {"ge", "le"}:
            return _("From {ge} to {le}.").format(**shown)
        phrases = {
            "ge": _("At least {}."),
            "gt": _("Above {}."),
            "le": _("At most {}."),
            "lt": _("Below {}."),
        }
        return " ".join(phrases[name].format(bound) for name, bound in shown.items())

    def show(self, value: Any) -> str:
        if self.kind == "lines" and isinstance(value, list):
            return "\n".join(map(str, value))
        if (
            self.kind == "list"
            and isinstance(value, list)
            and _listed(plain := ", ".join(map(as_text, value))) == value
        ):
            return plain
        return as_text(value)

    def read(self, text: str) -> Any:
        """The value that was typed, or None for the default. Raises if the field cannot take it."""
        if not (text if self.kind == "text" else text.strip()):
            return None
        return self.first_valid(self._readings(text))

    def first_valid(self, readings: list[Any]) -> Any:
        """Raises if the field can take none of them."""
        complaint = _("Type a number, such as 12 or 0.5.")
        for value in readings:
            try:
                self._check(value)
            except ValidationError as error:
                first = error.errors()[0]
                beyond = first["type"].startswith(("greater", "less"))
                complaint = (beyond and self.limits()) or str(first.get("ctx", {}).get("error", first["msg"]))
            except Exception as error:  # a plugin's own validator
                complaint = describe(error)
            else:
                return value
        raise EmgdError(complaint)

    def _check(self, value: Any) -> None:
        hint: Any = self.info.rebuild_annotation()
        with suppress(PydanticUserError):  # only the whole model can judge such a type
            TypeAdapter(list[hint], config=ConfigDict(allow_inf_nan=False)).validate_python([value])

    def _readings(self, text: str) -> list[Any]:
        if self.kind == "text":
            return [text]
        if self.kind == "lines":
            return [[line for line in text.splitlines() if line.strip()]]
        if self.kind == "number":
            return [] if (number := read_number(text)) is None else [number]
        readings = []
        for spelling in (text, f"[{text}]", f"{{{text}}}"):
            with suppress(ValueError, RecursionError):
                readings.append(tomli.loads(f"value = {spelling}")["value"])
        listed = [_listed(text)] if self.kind == "list" else []
        return [*readings, text.strip(), *listed] if "," not in text else [*readings, *listed, text.strip()]


def _listed(text: str) -> list[Any]:
    """Numbers and names, with commas between them."""
    words = [word.strip() for word in text.split(",") if word.strip()]
    return [word if (number := read_number(word)) is None else number for word in words]


def fields_of(model: type[BaseModel]) -> list[Field]:
    return [_field(name, info) for name, info in model.model_fields.items()]


def read_number(text: str) -> int | float | None:
    """With a decimal point or comma. `1,000` could mean either, and is refused."""
    if re.fullmatch(r"\s*[+-]?[1-9]\d{0,2},\d{3}\s*", text):
        return None
    for kind in (int, float):
        with suppress(ValueError):
            number = kind(text.replace(",", "."))
            return number if abs(number) < 1e300 else None
    return None


def as_text(value: Any) -> str:
    """With every digit, so that reading it back gives the same value."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    try:
        spelt = edit.with_values("", (), {"value": value}).partition("=")[2].strip()
    except EmgdError:  # a default that TOML cannot spell
        return ""
    return (
        spelt[1:-1].strip()
        if isinstance(value, list | dict) and len(value) > isinstance(value, list)
        else spelt
    )


def summary(described: Any) -> str:
    """The first line of a plugin's docstring."""
    return str(described.__doc__ or "").strip().partition("\n")[0]


def _field(name: str, info: FieldInfo) -> Field:
    extra: dict[str, Any] = info.json_schema_extra if isinstance(info.json_schema_extra, dict) else {}
    unit = str(extra.get("unit", ""))
    kind, choices = _kind(info.annotation)
    if among := offer_kind(info):
        kind, choices = "choice", tuple(offered(among))
    unset = info.is_required() or kind == "secret"
    default = None if unset else info.get_default(call_default_factory=True, validated_data={})
    return Field(
        key=info.alias or name,
        label=info.title or spoken(name.removesuffix(f"_{unit.lower()}")),
        help=info.description or "",
        unit=unit,
        kind=kind,
        choices=choices,
        default=to_jsonable_python(default, exclude_none=True, fallback=str),
        required=info.is_required(),
        info=info,
        group=extra.get("group", ""),
        declared_labels=extra.get("labels"),
        hidden=bool(extra.get("hidden")),
    )


def spoken(name: str) -> str:
    """A name from code or from a profile, as a label."""
    words = " ".join(word.upper() if word in ("usb", "url", "id") else word for word in name.split("_"))
    return words[:1].upper() + words[1:]


def _kind(hint: Any) -> tuple[Kind, tuple[Any, ...]]:
    options = _options(hint)
    if options == [Secret]:
        return "secret", ()
    if options == [bool]:
        return ("choice", (True, False)) if NoneType in get_args(hint) else ("switch", ())
    if all(get_origin(option) is Literal for option in options):
        return "choice", tuple(value for option in options for value in get_args(option) if value is not None)
    if len(options) == 1 and isinstance(options[0], type) and issubclass(options[0], Enum):
        return "choice", tuple(member.value for member in options[0])
    if all(option in (int, float) for option in options):
        return "number", ()
    if options == [str]:
        return "text", ()
    if len(options) == 1 and get_origin(options[0]) in (list, tuple):
        items = [item for item in get_args(options[0]) if item is not ...]
        if len(items) == 1 and _options(items[0]) == [str]:
            return "lines", ()
    if len(options) == 1 and get_origin(options[0]) is dict:
        return "table" if all(_options(each) == [str] for each in get_args(options[0])) else "other", ()
    return "list" if all(map(_is_plain, options)) else "other", ()


def _is_plain(hint: Any) -> bool:
    """A number, a text, or a list of them."""
    if get_origin(hint) in (list, tuple):
        return all(each in (int, float, str, ...) for item in get_args(hint) for each in _options(item))
    return hint in (int, float, str)


def _options(hint: Any) -> list[Any]:
    """The types that a hint allows, beside None."""
    if get_origin(hint) is Annotated:
        return _options(get_args(hint)[0])
    if get_origin(hint) in (Union, UnionType):
        return [option for member in get_args(hint) for option in _options(member)]
    return [] if hint is NoneType else [hint]
