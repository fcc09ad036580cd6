"""What a profile may say of a plugin, a site, a pair or the daemon, from their own declarations."""

import json
import shutil
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from pydantic import BaseModel

from emgd.errors import EmgdError, suggest
from emgd.i18n import translate as _
from emgd.plugin.output import ActionSpec, actions_of
from emgd.plugin.registry import BASES, Registry
from emgd.plugin.settings import tables_in
from emgd.profile import pair, site
from emgd.profile.fields import Field, fields_of, summary
from emgd.profile.model import DAEMON, DAEMON_EVENTS, DaemonActions, DeviceKeys, InterpreterKeys, PartKeys

KINDS: dict[str, type[BaseModel]] = {
    "devices": DeviceKeys,
    "interpreters": InterpreterKeys,
    "outputs": PartKeys,
}
"""With the keys that the engine adds to each kind's table."""
WIDEST = 100
STEP = "  "


def reference(name: str, registry: Registry) -> str:
    """Of everything with this name, or else of everything in the plugin package of this name."""
    own = {"site": _site, "pair": _pair, DAEMON: _daemon}
    offered = [(kind, key) for kind in BASES for key in registry.offers(kind)]
    package = next((installed for installed in registry.installed if installed.name == name), None)
    chosen = [(kind, key) for kind, key in offered if key == name]
    if package and not chosen and name not in own:
        if package.fault:
            raise EmgdError(_("the plugin '{name}' is set aside: {fault}", name=name, fault=package.fault))
        chosen = [(kind, key) for kind, key in offered if key in package.offers.get(kind, ())]
    parts = [own[name]()] if name in own else []
    parts += [_plugin(kind, key, registry) for kind, key in chosen]
    if not parts:
        known = dict.fromkeys([*own, *(key for __, key in offered)])
        cause = _("there is no device, interpreter or output '{name}'", name=name)
        raise EmgdError(cause, remedy=suggest(name, known))
    return "\n\n".join("\n".join(map(_wrapped, lines)) for lines in parts)


def _site() -> Iterator[str]:
    yield from ("[sites.NAME]", _(summary(site.SiteSettings)))
    yield from _section(_("Settings"), _settings(site.SiteSettings))
    events = ", ".join(site.SiteSettings(device="").events)
    yield from _section(_("Events"), [_("{events}, and each pattern's name", events=events)])


def _pair() -> Iterator[str]:
    yield from ("[pairs.NAME]", _(summary(pair.PairSettings)))
    yield from _section(_("Settings"), _settings(pair.PairSettings))
    yield from _section(_("Events"), [", ".join(pair.EVENTS)])


def _daemon() -> Iterator[str]:
    yield from (DAEMON, _("The actions that every profile has. They need no table."))
    yield from _section(_("Actions"), _actions(DAEMON, DaemonActions))
    yield from _section(_("Events"), [", ".join(DAEMON_EVENTS)])


def _plugin(kind: str, name: str, registry: Registry) -> Iterator[str]:
    factory = registry.offers(kind)[name]
    if kind not in KINDS:
        yield from _without_table(kind, name, factory)
        return
    yield _('[{kind}.{name}], or a table of any name with plugin = "{name}"', kind=kind, name=name)
    yield _(summary(factory))
    yield from _section(_("Settings"), [*_settings(factory.Settings), *_settings(KINDS[kind], but="plugin")])
    if kind == "devices":
        if factory.library:
            yield from _section(_("Library"), [factory.library])
        fixed = (f"{key} = {_toml(value)}" for key, value in factory.site_settings.items())
        yield from _section(_("Settings that it gives its sites"), fixed)
    elif kind == "interpreters":
        yield from _section(_("Events"), _named_by(factory, "events"))
        if registry.api_of(kind, name) >= 2:
            yield from _section(_("Levels"), _named_by(factory, "levels"))
    else:
        yield from _section(_("Actions"), _actions(name, factory))


def _without_table(kind: str, name: str, factory: type) -> Iterator[str]:
    """What outputs make use of. It has no table of its own in a profile, and perhaps no settings."""
    headings = {
        "methods": _("{name}, a method of selection"),
        "sources": _("{name}, a source of targets"),
        "languages": _("{name}, a language to write in"),
        "voices": _("{name}, a voice"),
        "readers": _("{name}, a format of recording"),
    }
    yield from (headings[kind].format(name=name), _(summary(factory)))
    if isinstance(model := getattr(factory, "Settings", None), type) and issubclass(model, BaseModel):
        yield from _section(_("Settings"), _settings(model))


def _named_by(factory: Any, method: str) -> list[str]:
    """What an interpreter's class method names, which may depend on settings that only a profile has."""
    try:
        names = ", ".join(getattr(factory, method)(factory.Settings.model_construct()))
    except Exception:
        return [_("They depend on its settings.")]
    return [_("{names} (with the default settings)", names=names)] if names else []


def _actions(output: str, offering: type) -> Iterator[str]:
    for name, spec in actions_of(offering).items():
        yield f"{output}.{name}"
        yield STEP * 2 + " ".join([_(spec.help), *_traits(spec)])
        yield from (STEP * 2 + line for line in _settings(spec.arguments))


def _traits(spec: ActionSpec) -> Iterator[str]:
    if spec.continuous:
        yield _("Bind it to a level.")
    if spec.urgent:
        yield _("It goes ahead of what is waiting.")
    if spec.releases:
        yield _("It is never dropped.")
    if spec.while_paused:
        yield _("It works during a pause.")


def _settings(model: type[BaseModel], but: str = "", within: tuple[type, ...] = ()) -> Iterator[str]:
    within = (*within, model)
    for field in fields_of(model):
        if field.key == but:
            continue
        tables = [table for table in tables_in(field.info.annotation) if table not in within]
        is_table = field.info.annotation in tables
        yield _("{key}  (a table)", key=field.key) if is_table else _heading(field)
        named = field.declared_labels or {}
        choices = ", ".join(
            _toml(each) + (f" ({_(named[each])})" if each in named else "") for each in field.choices or named
        )
        among = _("Choices: {choices}.", choices=choices) if choices else ""
        help = field.help or (summary(tables[0]) if is_table else "")
        if about := " ".join(filter(None, [_(help), field.limits(), among])):
            yield STEP * 2 + about
        for table in tables:
            yield from (STEP * 2 + line for line in _settings(table, within=within))


def _heading(field: Field) -> str:
    if field.kind == "secret":
        return _("{key}  (a secret: give it in the editor, or with `emgd secrets set`)", key=field.key)
    state = _("required") if field.required else _("optional") if field.default is None else ""
    notes = ", ".join(filter(None, [_(field.unit), state]))
    return field.key + ("" if state else f" = {_toml(field.default)}") + (f"  ({notes})" if notes else "")


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        keys = (key if key.isascii() and key.isidentifier() else _toml(key) for key in value)
        pairs = ", ".join(f"{key} = {_toml(inner)}" for key, inner in zip(keys, value.values(), strict=True))
        return f"{{ {pairs} }}" if value else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return (
        repr(value).removesuffix(".0") if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
    )


def _section(title: str, lines: Iterable[str]) -> list[str]:
    indented = [STEP + line for line in lines]
    return ["", f"{title}:", *indented] if indented else []


def _wrapped(line: str) -> str:
    width = min(max(shutil.get_terminal_size((WIDEST, 0)).columns, 40), WIDEST)
    indent = " " * (len(line) - len(line.lstrip()))
    return textwrap.fill(
        line, width, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )
