"""The changes that touch several tables at once. Each is one step to undo."""

from collections.abc import Mapping
from typing import Any

from emgd.apps.editor.model.document import Document, ParsedText
from emgd.calibration.candidates import Candidate
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Signal
from emgd.plugin.output import ActionSpec, actions_of
from emgd.profile import edit
from emgd.profile.bindings import flatten, full_names, offered_actions
from emgd.profile.model import DAEMON, DAEMON_EVENTS
from emgd.profile.pair import EVENTS as PAIR_EVENTS
from emgd.profile.pair import SIDES, Takes
from emgd.profile.problems import Place

ALWAYS = ("always",)


def modes(document: Document) -> list[Place]:
    """Each mode's table, and then the one for them all."""
    return [*(("modes", name) for name in document.table("modes") or ["default"]), ALWAYS]


def bindings(document: Document, mode: Place) -> dict[str, dict[str, Any]]:
    """By event: its `action`, and the arguments."""
    found = flatten(document.table(*mode)).items()
    return {event: dict(value) if isinstance(value, dict) else {"action": value} for event, value in found}


def events(document: Document) -> list[str]:
    profile = document.profile
    kinds = {name: site.events for name, site in profile.sites.items()} | dict.fromkeys(
        profile.pairs, PAIR_EVENTS
    )
    kinds |= {name: tuple(part.factory.events(part.settings)) for name, part in profile.interpreters.items()}
    return full_names(kinds) + levels(document) + full_names({DAEMON: DAEMON_EVENTS})


def overlap(document: Document, mode: Place, event: str) -> dict[str, Any] | None:
    """The binding that this event would displace, or that the same contraction sets off as well."""
    everywhere, (source, _dot, kind) = bindings(document, ALWAYS), event.partition(".")
    if mode != ALWAYS and event in everywhere:
        return everywhere[event]
    if source in document.profile.sites and kind in ("tap", "double", "hold"):
        return (everywhere | bindings(document, mode)).get(f"{source}.press")
    return None


def unused_event(document: Document, mode: Place) -> str:
    """The first that takes nothing from what the user can do already, or "" if there is none."""
    taken = {
        event
        for each in (modes(document) if mode == ALWAYS else [mode])
        for event in bindings(document, each)
    }
    busy = {event.partition(".")[0] for event in taken} & set(document.profile.sites)
    busy |= {site for name, pair in document.profile.pairs.items() for site in pair.sites} | {DAEMON}
    taken |= set(bindings(document, ALWAYS))
    free = (e for e in events(document) if e not in taken and e.partition(".")[0] not in busy)
    return next((event for event in free if event.partition(".")[2] not in ("wake", "fault")), "")


def levels(document: Document) -> list[str]:
    return full_names({name: part.levels for name, part in document.profile.interpreters.items()})


def actions(document: Document, event: str = "") -> dict[str, ActionSpec]:
    """For this event or level: those of the profile's outputs, and then of outputs that `bind` would add."""
    offered = offered_actions(document.profile.outputs)
    present = {plugin_of(document, "outputs", name) for name in document.table("outputs")}
    for name, factory in document.registry.offers("outputs").items():
        if name not in present and name not in document.table("outputs"):
            offered[name] = actions_of(factory)
    every = {f"{output}.{verb}": spec for output in offered for verb, spec in offered[output].items()}
    is_level = event in levels(document)
    return {name: spec for name, spec in every.items() if spec.continuous == is_level}


def plugin_of(document: Document, kind: str, name: str) -> str:
    return str(document.table(kind, name).get("plugin", name))


def bind(document: Document, mode: Place, event: str, binding: Mapping[str, Any], instead: str = "") -> None:
    """Give `event` this action and its arguments, in place of the event `instead` if one is named."""
    text, given = document.text, {key: value for key, value in binding.items() if value is not None}
    output, former = _output_of(given), _output_of(bindings(document, mode).get(event, {}))
    if output not in document.table("outputs") and output in document.registry.offers("outputs"):
        text = edit.with_values(text, ("outputs", output), {})
        document.provisional.add(output)
    users = sum(
        _output_of(each) == former for m in modes(document) for each in bindings(document, m).values()
    )
    # Going down the list of actions must not leave a keyboard or a wheelchair behind at each stop.
    if (
        former != output
        and former in document.provisional
        and users == 1
        and not document.table("outputs", former)
    ):
        text = edit.without(text, ("outputs", former))
    place = edit.binding_place(document.parsed.tables, mode, event)
    value = given["action"] if given.keys() == {"action"} else given
    text = edit.with_values(text, place[:-1], {place[-1]: value})
    if instead not in ("", event):
        text = edit.without(text, edit.binding_place(document.parsed.tables, mode, instead))
    document.replace(text)


def _output_of(binding: Mapping[str, Any]) -> str:
    return str(binding.get("action")).partition(".")[0]


def unbind(document: Document, mode: Place, event: str) -> None:
    document.replace(edit.without(document.text, edit.binding_place(document.parsed.tables, mode, event)))


def add(document: Document, kind: str, name: str, values: Mapping[str, Any]) -> None:
    """A new device, site, pair, interpreter, output or mode."""
    require_free(document, kind, name)
    document.set((kind, name), values)
    document.provisional.discard(name)


def require_free(document: Document, kind: str, name: str) -> None:
    if not 0 < len(name) <= 60 or "." in name or not name.isprintable() or name == DAEMON:
        raise EmgdError(_("Choose another name, of up to 60 characters and with no full stop."))
    sources = ("sites", "interpreters", "pairs")  # an event is named by any of them
    if any(name in document.table(rival) for rival in (sources if kind in sources else [kind])):
        raise EmgdError(_("The name '{name}' is taken. Choose another.", name=name))


def free_name(document: Document, kind: str, wanted: str) -> str:
    names = (
        wanted if number == 1 else f"{wanted}{number}" for number in range(1, len(document.table(kind)) + 2)
    )
    return next(name for name in names if name not in document.table(kind))


def remove(document: Document, kind: str, name: str) -> None:
    """A table, with whatever could not work without it."""
    gone, text = [(kind, name)], document.text
    for reader in ("sites", "interpreters") if kind == "devices" else ():
        for each in document.table(reader):
            read = document.table(reader, each).get("device")
            devices = read if isinstance(read, list) else [read]
            if name not in devices:
                continue
            if left := [device for device in devices if device != name]:
                text = edit.with_values(text, (reader, each), {"device": left if len(left) > 1 else left[0]})
            else:
                gone.append((reader, each))
    gone += [
        ("pairs", pair)
        for pair in document.table("pairs")
        if any(("sites", document.table("pairs", pair).get(side)) in gone for side in SIDES)
    ]
    sources = {name for kind, name in gone if kind in ("sites", "pairs", "interpreters")}
    for mode in modes(document):
        for event, binding in bindings(document, mode).items():
            action = str(binding.get("action"))
            if (
                event.partition(".")[0] in sources
                or (kind, name) == ("outputs", action.partition(".")[0])
                or (kind, action, name) == ("modes", "daemon.mode", binding.get("name"))
            ):
                text = edit.without(text, edit.binding_place(document.parsed.tables, mode, event))
    for place in gone:
        text = edit.without(text, place)
    document.replace(text)


def remove_faulty_part(document: Document) -> None:
    """Mend the profile's problem by doing without the part that has it."""
    faulty_part = document.parsed.faulty_part
    if len(faulty_part) == 2 and faulty_part[0] != "always":
        remove(document, *faulty_part)
    else:
        document.replace(edit.without(document.text, faulty_part))


def choose_sensor(document: Document, device: str, plugin: str, settings: Mapping[str, Any]) -> None:
    """Another plugin starts afresh, since it would refuse the old one's settings."""
    values: dict[str, Any] = {"usb": None} if settings else {}  # an old identity would outrank the port
    if plugin != plugin_of(document, "devices", device):
        values = dict.fromkeys(document.table("devices", device)) | {"plugin": plugin}
        if document.registry.api_of("devices", plugin) >= 3:
            channels = [c for _name, site in document.profile.sites_on(device) for c in site.channels]
            channels += [
                part.factory.channels_needed(part.settings)
                for part in document.profile.interpreters.values()
                if part.api >= 3 and part.keys.only_device == device
            ]
            most = max((c for c in channels if isinstance(c, int)), default=1)
            values |= document.registry.offers("devices")[plugin].initial_settings(most)
    document.set(("devices", device), values | dict(settings))


def calibrate(document: Document, name: str, candidate: Candidate, takes: Takes, signal: Signal) -> None:
    """The site, and then any pair of it, from the `takes` so far."""
    assert candidate.calibration
    old = document.profile.sites[name]
    text = edit.with_reading(document.text, name, old, candidate.site, candidate.calibration)
    if document.table("pairs"):
        profile = ParsedText(text, document.path, document.registry).profile
        for pair, settings in profile.pairs.items():
            if name in settings.sites:
                text = edit.with_values(
                    text, ("pairs", pair), settings.calibrate(profile.sites, takes, signal)
                )
    document.replace(text)


def move_threshold(document: Document, name: str, which: str, value: float) -> None:
    """Move `on` or `off`. The other gives way, and neither goes down to rest."""
    old = document.profile.sites[name].calibration
    assert old
    value = max(value, old.rest + (old.active - old.rest) / 500)
    other, pushed = ("off", old.off > value) if which == "on" else ("on", old.on < value)
    document.set(("sites", name), {which: value} | ({other: value} if pushed else {}))
