"""Layout files: pages of keys, as data. A key types, presses, speaks or picks from a fixed list."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Literal, get_args

from pydantic import Field, TypeAdapter, ValidationError

from emgd import EmgdError, Settings, local_path, read_toml, suggest, validate
from emgd import translate as _
from emgd_scanning.settings import Text

VERSION = 1
SHIPPED = {path.stem: path for path in sorted(Path(__file__).with_name("layouts").glob("*.toml"))}
MOST_GROUPS = MOST_KEYS = 20
_TEXT = TypeAdapter(Text)

Command = Literal[
    "suggestion", "gap", "delete", "delete_word", "undo", "repeat", "dakuten", "handakuten", "small",
    "speak", "keep", "new_message", "private", "alarm", "faster", "slower", "move", "rest", "next_mode",
    "point", "click", "double_click", "right_click", "drag", "scroll_up", "scroll_down",
]  # fmt: skip
MODIFIERS = ("shift", "ctrl", "alt", "altgr", "super")
KEY_NAMES = (
    *MODIFIERS, "space", "enter", "tab", "escape", "backspace", "delete", "insert", "home", "end", "page_up",
    "page_down", "left", "up", "right", "down", "menu", "print_screen", "pause", "caps_lock", "num_lock",
    "scroll_lock", "volume_up", "volume_down", "mute", "play_pause", "stop", "previous_track", "next_track",
    "browser_back", "browser_forward", "henkan", "muhenkan", "zenkaku_hankaku", "kana", "eisu", "plus",
    *(f"f{number}" for number in range(1, 25)),
)  # fmt: skip
"""The `keyboard` output's names, known here so that a slip is found when the layout is read."""


class _KeyTable(Settings):
    type: Text | None = None
    press: Text | None = None
    modifier: Literal["shift", "ctrl", "alt", "super"] | None = None
    say: Text | None = None
    mode: Text | None = None
    do: Command | None = None
    label: Text | None = None
    cue: Text | None = None


class _PageTable(Settings):
    label: Text | None = None
    scan: Literal["rows", "columns"] = "rows"
    stay: bool = False
    phrases: Literal["type", "say"] | None = None
    groups: list[str] = Field(min_length=1, max_length=MOST_GROUPS)


class _File(Settings):
    version: Literal[1] = Field(description=f"Write `version = {VERSION}` at the top.")
    extends: str | None = None
    language: Literal["en", "ja", "none"] = "none"
    back: Text = "Back"
    phrases: list[Text] = Field([], max_length=30)
    keys: dict[str, _KeyTable] = Field({}, max_length=500)
    pages: dict[str, _PageTable] = Field({}, max_length=50)


@dataclass(frozen=True)
class Key:
    kind: str
    """`type`, `press`, `modifier`, `say`, `mode`, `do`, `page`, or `suggestion` once one is filled in."""
    value: str
    label: str
    cue: str = ""

    def does(self, *commands: Command) -> bool:
        return self.kind == "do" and self.value in commands


Groups = tuple[tuple[Key, ...], ...]
GAP = Key("do", "gap", "")


@dataclass(frozen=True)
class Page:
    name: str
    scan: Literal["rows", "columns"]
    stay: bool
    phrases: Literal["type", "say"] | None
    groups: Groups


@dataclass(frozen=True)
class Layout:
    language: Literal["en", "ja", "none"]
    back: str
    phrases: tuple[str, ...]
    pages: dict[str, Page]

    @property
    def home(self) -> Page:
        return next(iter(self.pages.values()))


def load_layout(name: str, folder: Path) -> Layout:
    """A shipped layout by its name, or a file, whose path starts from `folder`."""
    path = SHIPPED.get(name) or local_path(folder, name)
    if not path.suffix and not os.path.exists(path):  # noqa: PTH110 (Path's raises for too long a name)
        raise EmgdError(
            _("no layout is called '{name}'", name=name),
            remedy=_("choose from {shipped}, or name a .toml file.", shipped=", ".join(SHIPPED)),
        )
    file = _read(path)
    if not file.pages:
        raise EmgdError(
            _("there is no page"),
            remedy=_("add a table such as [pages.letters] with its groups."),
            place=path,
        )
    named = {name: Key("do", name, name.replace("_", " ").capitalize()) for name in get_args(Command)}
    named["gap"] = GAP
    named |= {name: Key("page", name, page.label or name.capitalize()) for name, page in file.pages.items()}
    named |= {name: _key(f"{path}: keys.{name}", name, table) for name, table in file.keys.items()}
    pages = {name: _page(f"{path}: pages.{name}", name, table, named) for name, table in file.pages.items()}
    return Layout(file.language, file.back, tuple(file.phrases), pages)


def _read(path: Path) -> _File:
    file = validate(_File, read_toml(path, "layout", VERSION, 200_000), path)
    if file.extends is None:
        return file
    if file.extends not in SHIPPED:
        raise EmgdError(
            _("extends: no layout is called '{extends}'", extends=file.extends),
            remedy=suggest(file.extends, SHIPPED),
            place=path,
        )
    base = _read(SHIPPED[file.extends])
    changes = {name: getattr(file, name) for name in file.model_fields_set}
    return base.model_copy(update=changes | {"keys": base.keys | file.keys, "pages": base.pages | file.pages})


def _key(place: str, name: str, table: _KeyTable) -> Key:
    effects = table.model_dump(exclude={"label", "cue"}, exclude_none=True)
    if len(effects) != 1:
        raise EmgdError(
            _("a key does one thing"),
            remedy=_("give one of type, press, modifier, say, mode and do."),
            place=place,
        )
    [(kind, value)] = effects.items()
    if kind == "press":
        value = _chord(f"{place}.press", value)
    return Key(kind, value, table.label or name.replace("_", " ").capitalize(), table.cue or "")


def _chord(place: str, written: str) -> str:
    *modifiers, key = written.lower().replace(" ", "").split("+")
    for name, known in [*((name, MODIFIERS) for name in modifiers), (key, KEY_NAMES)]:
        if name not in known and not (known is KEY_NAMES and len(name) == 1):
            remedy = _hint(name, known, 'write it like "enter", "f5" or "ctrl+c".')
            raise EmgdError(
                _("'{name}' is not a key that can stand there", name=name), remedy=remedy, place=place
            )
    return "+".join([*modifiers, key])


def _page(place: str, name: str, table: _PageTable, named: dict[str, Key]) -> Page:
    def key(word: str, number: int) -> Key:
        if not re.fullmatch(r"<.+|.+>", word):
            try:
                return Key("type", _TEXT.validate_python(word), word)
            except ValidationError:
                raise EmgdError(
                    _("a key is too long or unprintable"),
                    remedy=_("retype it."),
                    place=_("{place}, group {number}", place=place, number=number),
                ) from None
        if word[0] + word[-1] != "<>" or word[1:-1] not in named:
            remedy = _hint(word, [f"<{name}>" for name in named], "add it to the table [keys].")
            raise EmgdError(
                _("no key or page is called {word}", word=word),
                remedy=remedy,
                place=_("{place}, group {number}", place=place, number=number),
            )
        return named[word[1:-1]]

    groups = tuple(tuple(key(word, n) for word in line.split()) for n, line in enumerate(table.groups, 1))
    for number, group in enumerate(groups, 1):
        if not 1 <= len(group) <= MOST_KEYS:
            raise EmgdError(
                _("has {count} keys", count=len(group)),
                remedy=_("give it 1 to {most}.", most=MOST_KEYS),
                place=_("{place}, group {number}", place=place, number=number),
            )
    if all(key.does("gap", "suggestion") for group in groups for key in group):
        raise EmgdError(
            _("there may be nothing to choose"),
            remedy=_("add a key that is not a gap or suggestion."),
            place=place,
        )
    return Page(name, table.scan, table.stay, table.phrases, groups)


def _hint(word: str, known: Iterable[str], otherwise: str) -> str:
    nearest = get_close_matches(word.lower(), list(known), n=1, cutoff=0.75)
    return f"did you mean {nearest[0]}?" if nearest else otherwise
