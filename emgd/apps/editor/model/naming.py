"""Renaming sites and modes, and choosing the starting mode. The text is changed in place, so comments stay."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any, Literal

import tomli

from emgd.apps.editor.model.changes import require_free
from emgd.apps.editor.model.document import Document, ParsedText
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.output import Output
from emgd.profile.bindings import flatten
from emgd.profile.edit import table_at, with_values
from emgd.profile.model import Part

Tables = dict[str, Any]

_HEADER = re.compile(r"^(?:#.*\n)*([ \t]*\[.*\])[ \t]*(?:#.*)?$", re.M)
"""With the comments that stand above it."""


def rename(document: Document, kind: Literal["sites", "modes"], old: str, new: str) -> None:
    """With every binding, pair and output that names it."""
    if new == old:
        return
    require_free(document, kind, new)
    if old not in document.table(kind):  # the mode of a profile that names none
        document.set((kind, new), {})
        return
    mentions = _site_mentions if kind == "sites" else _mode_mentions
    text = was = document.text
    spellings = _quoted(old)[1:-1], old  # the escaped one first, since it may begin with the other
    # TOML has many ways to write a name. Each place that looks like one is tried, and the parser judges.
    before = _count(was, mentions, new)
    for found in reversed(list(re.finditer("|".join(map(re.escape, spellings)), was))):
        start, end = found.span()
        for spelt in (new, _quoted(new)[1:-1], _quoted(new)):
            if _count(was[:start] + spelt + was[end:], mentions, new) > before:
                text = text[:start] + spelt + text[end:]
                break
    if _count(text, mentions, old) or new not in table_at(_tables(text), (kind,)):
        raise _only_as_text()
    if kind == "sites":
        for name, part in document.profile.outputs.items():
            if old in part.follows:
                text = with_values(text, ("outputs", name), _following(part, old, new))
    if not document.parsed.problem and ParsedText(text, document.path, document.registry).problem:
        raise _only_as_text()
    document.replace(text)


def start_in(document: Document, mode: str) -> None:
    """The first mode is the one at start. Those before this one go to the end, so each keeps its next."""
    names, text = list(document.table("modes")), document.text.removesuffix("\n") + "\n"
    order = names[names.index(mode) :] + names[: names.index(mode)]
    headers = [header for header in _HEADER.finditer(text) if _tables(header[1])]
    edges = [0, *(header.start() for header in headers), len(text)]
    blocks = [text[start:end] for start, end in pairwise(edges)]
    owners = [None, *(next(iter(table_at(_tables(header[1]), ("modes",))), None) for header in headers)]
    moved = (
        block.rstrip("\n") + "\n\n"
        for name in order
        for block, owner in zip(blocks, owners, strict=True)
        if owner == name
    )
    text = "".join(next(moved, "") if owner else block for block, owner in zip(blocks, owners, strict=True))
    tables = _tables(text)
    if tables != document.parsed.tables or list(tables["modes"]) != order:
        raise _only_as_text()
    document.replace(text.rstrip("\n") + "\n")


def _following(part: Part[Output], old: str, new: str) -> dict[str, Any]:
    """The settings that make this output follow `new`. Another may say `old` and mean something else."""
    values: dict[str, Any] = {}
    for key, value in part.settings:
        many = isinstance(value, list | tuple)
        if old in (value if many else [value]):
            tried = {key: [new if each == old else each for each in value] if many else new}
            with suppress(Exception):  # a plugin's own code, given a value that it has not checked
                if new in part.factory.follows(part.settings.model_copy(update=tried)):
                    values |= tried
    return values


def _bindings(tables: Tables) -> Iterator[tuple[str, Any]]:
    for place in [*(("modes", name) for name in table_at(tables, ("modes",))), ("always",)]:
        yield from flatten(table_at(tables, place)).items()


def _site_mentions(tables: Tables) -> Iterator[Any]:
    yield from table_at(tables, ("sites",))
    yield from (event.partition(".")[0] for event, _action in _bindings(tables))
    for pair in table_at(tables, ("pairs",)):
        yield from map(table_at(tables, ("pairs", pair)).get, ("left", "right"))


def _mode_mentions(tables: Tables) -> Iterator[Any]:
    yield from table_at(tables, ("modes",))
    for _event, binding in _bindings(tables):
        if isinstance(binding, dict) and binding.get("action") == "daemon.mode":
            yield binding.get("name")


def _count(text: str, mentions: Callable[[Tables], Iterator[Any]], name: str) -> int:
    return list(mentions(_tables(text))).count(name)


def _tables(text: str) -> Tables:
    with suppress(ValueError):
        return tomli.loads(text)
    return {}


def _quoted(name: str) -> str:
    return json.dumps(name, ensure_ascii=False)


def _only_as_text() -> EmgdError:
    return EmgdError(_("The profile is written in a way that cannot be changed safely. Use Edit as text."))
