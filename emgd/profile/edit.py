"""Changing a profile's values and leaving its comments, order and unknown tables as they are."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import takewhile
from typing import Any

import tomli
import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable

from emgd.dsp import Calibration
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.registry import Registry
from emgd.profile import store
from emgd.profile.model import Profile
from emgd.profile.parse import parse
from emgd.profile.problems import Place, dotted
from emgd.profile.site import SiteSettings, stored


def with_values(text: str, place: Place, values: Mapping[str, Any]) -> str:
    """The text with these keys set in the table at `place`, which is made if need be. None removes a key."""
    for new_table in (_new_table, lambda _parent, _last: tomlkit.inline_table()):
        with suppress(ValueError, TypeError, AttributeError, RecursionError, TOMLKitError):
            wanted = tomli.loads(text)
            _change(wanted, place, values, lambda _parent, _last: {}, lambda value: value)
            document = tomlkit.parse(text if text.endswith("\n") else text + "\n")
            _change(document, place, values, new_table, _inline)
            changed = _with_headings(text, document.as_string())
            # TOML can spell a table in many ways, and tomlkit does not keep the meaning of them all.
            if _meaning(tomli.loads(changed)) == _meaning(wanted):
                return changed
    cause = _(
        "{dotted} is written in a way that cannot be changed safely", dotted=dotted(place) or "the profile"
    )
    raise EmgdError(cause, remedy=_("edit it as text"))


def without(text: str, place: Place) -> str:
    return with_values(text, place[:-1], {place[-1]: None})


def table_at(tables: Mapping[str, Any], place: Place) -> dict[str, Any]:
    """Empty if it is missing, or is not a table."""
    table: Any = tables
    for key in place:
        table = table.get(key) if isinstance(table, Mapping) else None
    return dict(table) if isinstance(table, Mapping) else {}


def binding_place(tables: Mapping[str, Any], mode: Place, event: str) -> Place:
    """Where an event's action is, or would go. Without its quotes, `site.press` is a table within a table."""
    source, _, kind = event.partition(".")
    return (*mode, source, kind) if kind in table_at(tables, (*mode, source)) else (*mode, event)


def with_strings(text: str, change: Callable[[str], str]) -> str:
    """The text with `change` applied to each string among the plugins' settings."""
    document = tomlkit.parse(text)

    def visit(holder: Any) -> None:
        for key, value in list(holder.items() if isinstance(holder, dict) else enumerate(holder)):
            if isinstance(value, dict | list):
                visit(value)
            elif isinstance(value, str) and (changed := change(str(value))) != value:
                holder[key] = changed

    for kind in ("devices", "interpreters", "outputs"):
        if isinstance(document.get(kind), dict):
            visit(document[kind])
    return document.as_string()


def with_calibration(text: str, site: str, calibration: Calibration) -> str:
    values = stored(calibration)
    return with_values(text, ("sites", site), values | {"learned": values["learned"] or None})


def save(profile: Profile, text: str, registry: Registry) -> Profile:
    """Give a profile's file this text, unless the text is unsound or the file has changed since it was read."""
    changed = parse(text, profile.path, registry)
    store.save(profile.path, text, was=profile.text)
    return changed


def with_reading(text: str, name: str, old: SiteSettings, new: SiteSettings, calibration: Calibration) -> str:
    """A site's calibration, with the channel and the kind of signal that it was made for."""
    keys = [key for key in ("channel", "envelope") if getattr(new, key) != getattr(old, key)]
    text = with_values(text, ("sites", name), {key: getattr(new, key) for key in keys})
    return with_calibration(text, name, calibration)


def _change(
    table: Any,
    place: Place,
    values: Mapping[str, Any],
    new_table: Callable[[Any, bool], Any],
    new_value: Callable[[Any], Any],
) -> None:
    for depth, key in enumerate(place, 1):
        if key not in table:
            table[key] = new_table(table, depth == len(place))
        table = table[key]
    for key, value in values.items():
        if value is None:
            table.pop(key, None)
        elif key not in table or repr(table[key]) != repr(value):  # an equal value keeps its spelling
            table[key] = new_value(value)


def _new_table(parent: Any, last: bool) -> Any:
    return tomlkit.inline_table() if isinstance(parent, InlineTable) else tomlkit.table(not last)


def _inline(value: Any) -> Any:
    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        table.update({key: _inline(inner) for key, inner in value.items()})
        return table
    if isinstance(value, list | tuple):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return value


def _meaning(value: Any, depth: int = 0) -> Any:
    """What to compare. A table that only holds other tables goes with the last of them."""
    if isinstance(value, dict):
        inner = {key: _meaning(item, depth + 1) for key, item in value.items()}
        return {key: item for key, item in inner.items() if item != {} or depth == 1}
    if isinstance(value, list | tuple):
        return [_meaning(item, depth + 1) for item in value]
    return "nan" if value != value else value


def _with_headings(old: str, new: str) -> str:
    """tomlkit removes, with a table, the comment that stands above the next one. Put that back."""
    before, after = old.split("\n"), new.split("\n")
    same = 0
    while same < min(len(before), len(after)) and before[-same - 1] == after[-same - 1]:
        same += 1
    if not same or len(after) >= len(before) or not before[-same].startswith("["):
        return new
    heading = list(takewhile(lambda line: line.startswith("#"), reversed(before[:-same])))[::-1]
    return "\n".join([*after[:-same], *heading, *after[-same:]])
