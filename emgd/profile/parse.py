"""From a profile's text to a `Profile`, or to the one line that says what is wrong."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import StrictInt

from emgd.errors import EmgdError, nearest, suggest
from emgd.i18n import translate as _
from emgd.plugin.registry import Registry
from emgd.plugin.settings import Settings, offer_kind, setting
from emgd.profile.bindings import flatten, read_bindings
from emgd.profile.model import DAEMON, DAEMON_EVENTS, DeviceKeys, InterpreterKeys, Part, PartKeys, Profile
from emgd.profile.pair import EVENTS as PAIR_EVENTS
from emgd.profile.pair import PairSettings
from emgd.profile.persons import PersonName
from emgd.profile.problems import Place, Problem, validate
from emgd.profile.site import SiteSettings
from emgd.profile.tables import VERSION, read_tables
from emgd.system.person import Person
from emgd.system.text import read_text

MAX_TABLES = 64

_Tables = dict[str, dict[str, Any]]


class _Outline(Settings):
    version: StrictInt = setting(help=f"Write `version = {VERSION}` on the first line.", ge=1)
    name: str = setting("", max_length=200)
    person: PersonName = setting("")
    devices: _Tables = setting({}, max_length=MAX_TABLES)
    sites: _Tables = setting({}, max_length=MAX_TABLES)
    pairs: _Tables = setting({}, max_length=MAX_TABLES)
    interpreters: _Tables = setting({}, max_length=MAX_TABLES)
    outputs: _Tables = setting({}, max_length=MAX_TABLES)
    modes: _Tables = setting({}, max_length=MAX_TABLES)
    always: dict[str, Any] = setting({})


def load(path: Path, registry: Registry) -> Profile:
    return parse(read_text(path), path, registry)


def parse(text: str, path: Path, registry: Registry) -> Profile:
    try:
        return _Reader(registry).read(text, path)
    except Problem as problem:
        raise problem.within(path, text) from None


class _Reader:
    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self._left_out: dict[str, EmgdError] = {}

    def read(self, text: str, path: Path) -> Profile:
        outline = validate(_Outline, read_tables(text, path), ())
        _check_names(outline)
        person = Person(outline.person)
        devices = self._parts("devices", outline.devices, DeviceKeys, Person())
        interpreters = self._parts("interpreters", outline.interpreters, InterpreterKeys, person)
        outputs = self._parts("outputs", outline.outputs, PartKeys, person)
        sites = {
            name: validate(SiteSettings, _as_device_needs(table, devices), ("sites", name))
            for name, table in outline.sites.items()
        }

        readers = [(("sites", name), site.device) for name, site in sites.items()]
        readers += [(("interpreters", name), d) for name, p in interpreters.items() for d in p.keys.devices]
        for place, device in readers:
            if device not in outline.devices:
                hint = (
                    suggest(device, outline.devices)
                    if outline.devices
                    else _("add a [devices.{name}] table", name=device)
                )
                cause = _("there is no device '{device}'", device=device)
                raise Problem((*place, "device"), cause, remedy=hint)

        pairs = {
            name: validate(PairSettings, table, ("pairs", name)) for name, table in outline.pairs.items()
        }
        for name, pair in pairs.items():
            pair.check(sites, ("pairs", name))

        events = {name: site.events for name, site in sites.items()} | dict.fromkeys(pairs, PAIR_EVENTS)
        outputs = {name: _as_output(part, outline.outputs[name], events) for name, part in outputs.items()}
        events |= {name: _names(part, part.factory.events) for name, part in interpreters.items()}
        interpreters = {
            name: self._measuring(part, events[name], outputs) for name, part in interpreters.items()
        }
        events.setdefault(DAEMON, DAEMON_EVENTS)  # a stored profile may have a site of that name
        levels = {name: part.levels for name, part in interpreters.items()}
        modes = outline.modes or {"default": {}}
        left_out = self._left_out.keys() - events.keys() - outputs.keys()
        read = partial(
            read_bindings, events=events, levels=levels, outputs=outputs, modes=modes, left_out=left_out
        )
        return Profile(
            path=path,
            text=text,
            name=outline.name or path.stem,
            devices=devices,
            sites=sites,
            interpreters=interpreters,
            outputs=outputs,
            modes={name: read(table, ("modes", name)) for name, table in modes.items()},
            always=read(outline.always, ("always",)),
            left_out=tuple(self._left_out.values()),
            pairs=pairs,
            person=person,
            missed={
                name: tuple(
                    dict.fromkeys(
                        _missed(flatten(outline.always) | flatten(table), outline, outputs, left_out)
                    )
                )
                for name, table in modes.items()
            },
        )

    def _measuring(self, part: Part[Any], events: Collection[str], outputs: Collection[str]) -> Part[Any]:
        if part.api < 2:
            return part
        place, levels = ("interpreters", part.name), _names(part, part.factory.levels)
        if shared := sorted(set(levels) & set(events)):
            cause = _("'{shared}' is both an event and a level", shared=shared[0])
            raise Problem(place, cause, remedy=_("rename one of them"))
        if part.factory.window and part.name in outputs:
            raise Problem(place, _("an output has the same name"), remedy=_("rename one of them"))
        return replace(part, levels=levels, window=part.factory.window)

    def _check_offered(self, settings: Settings, place: Place) -> None:
        """A setting that names what a plugin offers, such as a method, must name one that is installed."""
        for key, info in type(settings).model_fields.items():
            value = getattr(settings, key)
            if (kind := offer_kind(info)) and value not in (known := self._registry.offers(kind)):
                cause = _("no plugin offers '{name}'", name=value)
                raise Problem((*place, key), cause, remedy=suggest(str(value), known))

    def _parts(self, kind: str, tables: _Tables, own: type[PartKeys], person: Person) -> dict[str, Part[Any]]:
        offers, parts = self._registry.offers(kind), {}
        for name, table in tables.items():
            place, own_keys = (kind, name), tuple(own.model_fields)
            keys = validate(own, {"plugin": name} | {k: table[k] for k in own_keys if k in table}, place)
            if factory := offers.get(keys.plugin):
                rest = {key: value for key, value in table.items() if key not in own_keys}
                settings = validate(factory.Settings, rest, place, own_keys)
                self._check_offered(settings, place)
                api = self._registry.api_of(kind, keys.plugin)
                parts[name] = Part(
                    name, factory, settings, keys, api=api, offered=self._registry.offers, person=person
                )
                continue
            hint = suggest(keys.plugin, offers)
            # A plugin that failed to load cannot say what it offers. The rest must go on without it.
            broken = [installed.name for installed in self._registry.set_aside]
            if keys.plugin in broken or (broken and not nearest(keys.plugin, offers)):
                cause = _(
                    "[{table}] is left out: no working plugin offers '{plugin}'",
                    table=f"{kind}.{name}",
                    plugin=keys.plugin,
                )
                self._left_out[name] = EmgdError(cause, remedy=_("see `emgd plugins`"))
            elif "plugin" in table:
                cause = _("no plugin '{plugin}' is installed", plugin=keys.plugin)
                raise Problem((*place, "plugin"), cause, remedy=hint)
            else:
                typo = next((key for key in table if nearest(key, ["plugin"])), None)
                if typo:
                    raise Problem((*place, typo), _("unknown key"), remedy=_("did you mean 'plugin'?"))
                cause = _("no plugin '{name}' is installed and no `plugin` key names another", name=name)
                raise Problem(place, cause, remedy=hint)
        return parts


def _missed(
    bound: dict[str, Any], outline: _Outline, outputs: dict[str, Part[Any]], left_out: Collection[str]
) -> Iterator[str]:
    """Those of `left_out` that stand between a muscle and what it is bound to."""
    offered = {name for part in outputs.values() for name in part.offers}
    for event, value in bound.items():
        source = event.partition(".")[0]
        output = (value["action"] if isinstance(value, dict) else value).partition(".")[0]
        if source == DAEMON:
            continue
        needs = set(outputs[output].needs if output in outputs else ()) - offered
        needed = (name for name, table in outline.outputs.items() if needs & {name, table.get("plugin")})
        yield from (name for name in (source, output, *needed) if name in left_out)


def _as_device_needs(site: dict[str, Any], devices: dict[str, Part[Any]]) -> dict[str, Any]:
    device = devices.get(str(site.get("device")))
    return {**site, **device.factory.site_settings} if device else site


def _check_names(outline: _Outline) -> None:
    for kind in ("devices", "sites", "pairs", "interpreters", "outputs", "modes"):
        for name in getattr(outline, kind):
            if not 0 < len(name) <= 60 or "." in name or not name.isprintable():
                cause = _("a name has 1 to 60 characters and no full stop")
                raise Problem((kind, name), cause, remedy=_("rename it"))
    if DAEMON in outline.outputs:
        raise Problem(("outputs", DAEMON), _("the daemon's own actions need no table"), remedy=_("remove it"))
    if shared := sorted(outline.sites.keys() & outline.interpreters.keys()):
        cause = _("a site has the same name")
        raise Problem(("interpreters", shared[0]), cause, remedy=_("rename one of them"))
    if shared := sorted(outline.pairs.keys() & (outline.sites.keys() | outline.interpreters.keys())):
        cause = _("a site or interpreter has the same name")
        raise Problem(("pairs", shared[0]), cause, remedy=_("rename one of them"))


def _as_output(part: Part[Any], table: dict[str, Any], known: Collection[str]) -> Part[Any]:
    """The part, with all that its class declares."""
    place = ("outputs", part.name)
    try:
        follows = tuple(dict.fromkeys(map(str, part.factory.follows(part.settings))))
        # Before API 3 an output could not say what it offers, and was found by its table's name.
        offers = tuple(map(str, part.factory.offers)) if part.api >= 3 else (part.name,)
        needs = tuple(dict.fromkeys(map(str, part.factory.needs(part.settings)))) if part.api >= 3 else ()
    except (Exception, SystemExit) as error:
        raise Problem.of(place, error) from None
    for source in follows:
        if source not in known:
            hint = suggest(source, known) if known else _("add a [sites.{name}] table", name=source)
            keys = _keys_to(source, table) or _keys_to(source, part.settings.model_dump(by_alias=True))
            cause = _("there is no site or pair '{source}'", source=source)
            raise Problem((*place, *keys), cause, remedy=hint)
    return replace(
        part, follows=follows, offers=(part.keys.plugin, *offers), needs=needs, window=part.factory.window
    )


def _keys_to(word: str, table: dict[str, Any]) -> Place:
    """Where a table says this word, if it does."""
    for key, value in table.items():
        if value == word or (isinstance(value, list) and word in value):
            return (key,)
        if isinstance(value, dict) and (inner := _keys_to(word, value)):
            return (key, *inner)
    return ()


def _names(part: Part[Any], declare: Callable[[Any], Iterable[str]]) -> tuple[str, ...]:
    try:
        return tuple(declare(part.settings))
    except (Exception, SystemExit) as error:
        raise Problem.of(("interpreters", part.name), error) from None
