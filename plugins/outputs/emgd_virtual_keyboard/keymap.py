"""Maps: the files that say what each gesture types."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Self

from pydantic import AfterValidator, Field, StrictInt, model_validator

from emgd import EmgdError, InvalidValue, Settings, local_path, read_toml, suggest, validate
from emgd import translate as _
from emgd.writing import KEY_NAMES, MODIFIERS, UnknownKey, parse_chord

VERSION = 1
SHIPPED = {name: Path(__file__).parent / "maps" / f"{name}.toml" for name in ("two-arms", "one-arm")}

ROW = "row:"
CONTROLS = ("word", "choose", "delete")
SWITCHES = ("capital", "private")
FEWEST_GESTURES, MOST_GESTURES = 5, 13


def _key(key: str, *also: str) -> str:
    if key in also:
        return key
    with suppress(UnknownKey):
        chord = parse_chord(key)
        if set(chord[:-1]) <= set(MODIFIERS):
            return "+".join(chord)
    otherwise = _('write one character, a name such as "enter", or a chord such as "ctrl+c"')
    cause = _("'{key:.30}' is no key", key=key)
    raise InvalidValue(cause, remedy=suggest(key, [*KEY_NAMES, *also], otherwise))


def _event(name: str) -> str:
    if not re.fullmatch(r"[^.]{1,60}\.\w{1,30}", name):
        raise ValueError(_('name a gesture by its event, in quotes, such as "left.grasp"'))
    return name


Gesture = Annotated[str, AfterValidator(_event)]
Name = Annotated[str, Field(min_length=1, max_length=20)]
RowKey = Annotated[str, AfterValidator(lambda key: key if key.startswith(ROW) else _key(key, ""))]
MenuKey = Annotated[str, AfterValidator(lambda key: _key(key, *SWITCHES))]


class _Map(Settings):
    version: StrictInt = Field(ge=1, description=f"Write `version = {VERSION}` at the top.")
    method: str


class _Shift(Settings):
    plain: str = ""
    shifted: str = ""


class RowMap(_Map):
    fingers: tuple[Gesture, ...] = Field(min_length=1, max_length=16)
    rows: dict[Name, tuple[RowKey, ...]] = Field(min_length=1, max_length=16)
    movements: dict[Gesture, RowKey] = Field({}, max_length=32)
    shift: _Shift = _Shift()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        gestures = [*self.fingers, *self.movements]
        if twice := [gesture for gesture in gestures if gestures.count(gesture) > 1]:
            raise InvalidValue(_("'{twice}' is given twice", twice=twice[0]), remedy=_("remove one"))
        for name, keys in self.rows.items():
            if len(keys) != len(self.fingers):
                cause = _("{keys} keys for {fingers} fingers", keys=len(keys), fingers=len(self.fingers))
                raise InvalidValue(cause, remedy=_('give each one, or ""'), place=f"rows.{name}")
        every = [*self.movements.values(), *(key for keys in self.rows.values() for key in keys)]
        for row in (key.removeprefix(ROW) for key in every if key.startswith(ROW)):
            if row not in self.rows:
                raise InvalidValue(_("there is no row '{row:.30}'", row=row), remedy=suggest(row, self.rows))
        if len(self.shift.plain) != len(self.shift.shifted):
            cause = _("`plain` and `shifted` differ in length")
            raise InvalidValue(cause, remedy=_("give each character its partner"), place="shift")
        return self

    def can_type(self, letter: str) -> bool:
        return any(letter in keys for keys in (*self.rows.values(), self.movements.values()))

    def shifted(self, character: str) -> str:
        return dict(zip(self.shift.plain, self.shift.shifted, strict=True)).get(character, character.upper())


class GroupMap(_Map):
    gestures: dict[int, tuple[Annotated[str, Field(min_length=1, max_length=26)], ...]] = Field(min_length=1)
    menu: dict[Name, Annotated[tuple[MenuKey, ...], Field(min_length=1, max_length=64)]] = Field(
        min_length=1, max_length=16
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for count, keys in self.gestures.items():
            letters = "".join(key for key in keys if key not in CONTROLS)
            remedy = ""
            if len(keys) != count or not FEWEST_GESTURES <= count <= MOST_GESTURES:
                cause = _(
                    "give {fewest} to {most} gestures, as many as the line's number",
                    fewest=FEWEST_GESTURES,
                    most=MOST_GESTURES,
                )
            elif keys.count("choose") != 1 or keys.count("delete") != 1 or keys.count("word") > 1:
                cause = _('give "choose" and "delete" once each, and "word" at most once')
            elif not letters.isalpha() or letters != letters.lower():
                cause, remedy = _("a group holds small letters only"), _("put other keys in the menu")
            elif twice := [letter for letter in letters if letters.count(letter) > 1]:
                cause, remedy = (
                    _("'{letter}' is there twice", letter=twice[0]),
                    _("keep each letter in one group"),
                )
            else:
                continue
            raise InvalidValue(cause, remedy=remedy, place=f"gestures.{count}")
        return self

    def can_type(self, letter: str) -> bool:
        """With every number of gestures."""
        return any(letter in keys for keys in self.menu.values()) or all(
            any(letter in key for key in keys if key not in CONTROLS) for keys in self.gestures.values()
        )


METHODS: dict[str, type[RowMap | GroupMap]] = {"rows": RowMap, "groups": GroupMap}


def load_map(name: str, folder: Path) -> RowMap | GroupMap:
    """A shipped map by its name, or a file, whose path starts from `folder`."""
    path = SHIPPED.get(name) or local_path(folder, name)
    if not path.suffix and not os.path.exists(path):  # noqa: PTH110 (as Path's may raise)
        remedy = _("choose from {shipped}, or name a .toml file", shipped=", ".join(SHIPPED))
        raise EmgdError(_("no map is called '{name}'", name=name), remedy=remedy)
    tables = read_toml(path, "map", VERSION, 100_000)
    if not (model := METHODS.get(str(tables.get("method")))):
        raise EmgdError(_('write method = "rows" or method = "groups" at its top'), place=path)
    return validate(model, tables, path)
