"""Layout files: pages of keys, as data. A key types, presses, speaks or picks from a fixed list."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Literal, TypeVar, get_args

from pydantic import Field, TypeAdapter, ValidationError

from emgd.boards.cell import Cell, Command, Text
from emgd.boards.model import Colour
from emgd.boards.page import Groups, Layout, Page, Topic
from emgd.boards.permission import LARGEST_LAYOUT, held_keys, is_held
from emgd.boards.symbols import emoji_file
from emgd.errors import EmgdError, suggest
from emgd.i18n import plural
from emgd.i18n import translate as _
from emgd.plugin.settings import Settings
from emgd.plugin.validation import validate
from emgd.selection import Action
from emgd.system.toml import read_toml
from emgd.writing import KEY_NAMES, MODIFIERS

VERSION = 1
MOST_GROUPS = MOST_KEYS = 20
_TEXT = TypeAdapter(Text)
T = TypeVar("T")
OTHER_KEYS = (
    "mine", "voice", "next_page", "arrange", "keep_here", "new_topic", "to_top", "earlier", "later",
    "to_topic", "to_message", "remove", "cancel", "forget_all", "keep_change", "undo_change",
    "stop_call", "keep_calling", "end_private", "talking", "typing",
)  # fmt: skip
"""What has a label and is no command: the keys of the pages that the keyboard makes itself, and its two states."""


class _KeyTable(Settings):
    type: Text | None = None
    press: Text | None = None
    modifier: Literal["shift", "ctrl", "alt", "super"] | None = None
    say: Text | None = None
    mode: Text | None = None
    do: Command | None = None
    source: Text | None = None
    label: Text | None = None
    cue: Text | None = None
    icon: Text | None = None
    picture: Text | None = None
    colour: Colour = ""


class _PageTable(Settings):
    label: Text | None = None
    icon: Text | None = None
    scan: Literal["rows", "columns"] = "rows"
    stay: bool = False
    phrases: Literal["type", "say"] | None = None
    groups: list[str] = Field(min_length=1, max_length=MOST_GROUPS)


class _TalkTable(Settings):
    groups: list[str] = Field([], max_length=3)
    instead: dict[str, str] = Field({}, max_length=100)


class _TopicTable(Settings):
    label: Text | None = None
    icon: Text | None = None
    phrases: list[Text] = Field([], max_length=1000)


class _File(Settings):
    version: Literal[1] = Field(description=f"Write `version = {VERSION}` at the top.")
    extends: str | None = None
    language: Text = "none"
    back: Text = "Back"
    phrases: list[Text] = Field([], max_length=30)
    keys: dict[str, _KeyTable] = Field({}, max_length=500)
    pages: dict[str, _PageTable] = Field({}, max_length=50)
    labels: dict[str, Text] = Field({}, max_length=500)
    cues: dict[str, Text] = Field({}, max_length=500)
    talk: _TalkTable = _TalkTable()
    topics: dict[str, _TopicTable] = Field({}, max_length=100)


def read_layout(path: Path, bases: Mapping[str, Path]) -> Layout:
    """A layout file, which may extend one of `bases`."""
    file = _read(path, bases)
    if not file.pages:
        cause = _("there is no page")
        raise EmgdError(cause, remedy=_("add a table such as [pages.letters] with its groups."), place=path)
    named = _named(path, file)
    if is_held(path):  # its labels have been checked, so allowing them cannot break it
        named = _named(path, _read(path, bases, own_words=False))
    pages = {name: _page(f"{path}: pages.{name}", name, table, named) for name, table in file.pages.items()}
    topics = {
        name: Topic(table.label or _spelt(name), tuple(table.phrases), table.icon or "")
        for name, table in file.topics.items()
    }
    _check_names(f"{path}: talk.instead", [*file.talk.instead, *file.talk.instead.values()], named)
    talk_keys = {name: named[other] for name, other in file.talk.instead.items()}
    talk_groups = _groups(f"{path}: talk", file.talk.groups, named)
    return Layout(file.language, file.back, tuple(file.phrases), pages, named, topics, talk_groups, talk_keys)


def _read(
    path: Path, bases: Mapping[str, Path], seen: tuple[Path, ...] = (), *, own_words: bool = True
) -> _File:
    file = validate(_File, read_toml(path, "layout", VERSION, LARGEST_LAYOUT), path)
    if not own_words:
        file = file.model_copy(update={"labels": {}, "cues": {}})
    if file.extends is None:
        return file
    if file.extends not in bases or path in seen:
        cause = _("extends: no layout is called '{extends}'", extends=file.extends)
        raise EmgdError(cause, remedy=suggest(file.extends, bases), place=path)
    base = _read(bases[file.extends], bases, (*seen, path))
    changes = {name: getattr(file, name) for name in file.model_fields_set}
    own = file.keys.keys() | file.pages.keys()

    def inherited(table: Mapping[str, T]) -> dict[str, T]:
        """A name that a later emgd gives to its base must not take the place of the file's own."""
        return {name: value for name, value in table.items() if name not in own}

    translated = changes.get("language", base.language) not in (base.language, "none")
    changes |= {
        "keys": inherited(base.keys) | file.keys,
        "pages": base.pages | file.pages,
        "labels": inherited(base.labels) | file.labels,
        "cues": inherited(base.cues) | file.cues,
        "topics": ({} if translated else base.topics) | file.topics,
    }
    return base.model_copy(update=changes)


def _named(path: Path, file: _File) -> dict[str, Cell]:
    named = {name: Cell.of(name, label=_spelt(name)) for name in (*get_args(Command), *OTHER_KEYS)}
    named |= {
        name: Cell.of("page", name, page.label or name.capitalize(), icon=page.icon or "")
        for name, page in file.pages.items()
    }
    named |= {name: _key(f"{path}: keys.{name}", name, table) for name, table in file.keys.items()}
    named |= {name: replace(named[name], actions=(Action("held"),)) for name in held_keys(path)}
    _check_names(f"{path}: labels", file.labels, named)
    _check_names(f"{path}: cues", file.cues, named)
    return {
        name: replace(
            cell, name=name, label=file.labels.get(name, cell.label), cue=file.cues.get(name, cell.cue)
        )
        for name, cell in named.items()
        if cell.selectable
    } | {name: cell for name, cell in named.items() if not cell.selectable}


def _check_names(place: str, names: Iterable[str], named: Mapping[str, Cell]) -> None:
    for name in names:
        if name not in named:
            remedy = _hint(name, named, _("add it to the table [keys]."))
            raise EmgdError(_("no key or page is called {word}", word=name), remedy=remedy, place=place)


def _spelt(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _key(place: str, name: str, table: _KeyTable) -> Cell:
    effects = table.model_dump(exclude={"label", "cue", "icon", "picture", "colour"}, exclude_none=True)
    if len(effects) != 1:
        remedy = _("give one of type, press, modifier, say, mode, do and source.")
        raise EmgdError(_("a key does one thing"), remedy=remedy, place=place)
    [(kind, value)] = effects.items()
    if kind == "press":
        value = _chord(f"{place}.press", value)
    elif kind == "do":
        kind, value = value, None
    picture = emoji_file(table.picture) if table.picture else None
    if table.picture and not picture:
        remedy = _("write one emoji. For a photograph, make a board in the editor.")
        raise EmgdError(_("there is no such symbol"), remedy=remedy, place=f"{place}.picture")
    looks = {"icon": table.icon or "", "picture": picture, "fill": table.colour}
    return Cell.of(kind, value, table.label or _spelt(name), table.cue or "", **looks)


def _chord(place: str, written: str) -> str:
    *modifiers, key = written.lower().replace(" ", "").split("+")
    for name, known in [*((name, MODIFIERS) for name in modifiers), (key, KEY_NAMES)]:
        if name not in known and not (known is KEY_NAMES and (len(name) == 1 or name == "plus")):
            remedy = _hint(name, known, _('write it like "enter", "f5" or "ctrl+c".'))
            cause = _("'{name}' is not a key that can stand there", name=name)
            raise EmgdError(cause, remedy=remedy, place=place)
    return "+".join([*modifiers, key])


def _groups(place: str, lines: list[str], named: dict[str, Cell]) -> Groups:
    def key(word: str, number: int) -> Cell:
        if not re.fullmatch(r"<.+|.+>", word):
            try:
                return Cell.of("type", _TEXT.validate_python(word), word)
            except ValidationError:
                raise EmgdError(
                    _("a key is too long or unprintable"),
                    remedy=_("retype it."),
                    place=_("{place}, group {number}", place=place, number=number),
                ) from None
        if word[0] + word[-1] != "<>" or word[1:-1] not in named:
            remedy = _hint(word, [f"<{name}>" for name in named], _("add it to the table [keys]."))
            cause = _("no key or page is called {word}", word=word)
            raise EmgdError(
                cause, remedy=remedy, place=_("{place}, group {number}", place=place, number=number)
            )
        return named[word[1:-1]]

    groups = tuple(tuple(key(word, n) for word in line.split()) for n, line in enumerate(lines, 1))
    for number, group in enumerate(groups, 1):
        if not 1 <= len(group) <= MOST_KEYS:
            raise EmgdError(
                plural("has {count} key", "has {count} keys", len(group)),
                remedy=_("give it 1 to {most}.", most=MOST_KEYS),
                place=_("{place}, group {number}", place=place, number=number),
            )
    return groups


def _page(place: str, name: str, table: _PageTable, named: dict[str, Cell]) -> Page:
    groups = _groups(place, table.groups, named)
    if all(key.does("suggestion") or not key.selectable for group in groups for key in group):
        raise EmgdError(
            _("there may be nothing to choose"),
            remedy=_("add a key that is not a gap or suggestion."),
            place=place,
        )
    return Page(name, groups, table.scan, table.stay, table.phrases)


def _hint(word: str, known: Iterable[str], otherwise: str) -> str:
    nearest = get_close_matches(word.lower(), list(known), n=1, cutoff=0.75)
    return _("did you mean {word}?", word=nearest[0]) if nearest else otherwise
