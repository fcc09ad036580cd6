"""A profile's parts, events and actions in a therapist's words."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from emgd.apps.editor.model import changes
from emgd.apps.editor.model.document import Document
from emgd.calibration.muscles import title_of
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.output import ActionSpec, actions_of
from emgd.plugin.registry import Registry
from emgd.profile.fields import Field, as_text, fields_of, spoken
from emgd.profile.model import DAEMON, DaemonActions
from emgd.profile.pair import PairSettings
from emgd.profile.problems import Place, dotted
from emgd.profile.site import SiteSettings

KINDS = ("sites", "pairs", "devices", "interpreters", "outputs")


def plugin_title(registry: Registry, kind: str, plugin: str) -> str:
    """In English."""
    factory = registry.offers(kind).get(plugin)
    declared = factory and registry.api_of(kind, plugin) >= 3 and getattr(factory, "title", "")
    return declared or spoken(plugin)


def part_title(document: Document, kind: str, name: str) -> str:
    """Its name in the profile is added only to tell it from another that is called the same."""

    def plain(each: str) -> str:
        if kind == "sites" and (site := document.profile.sites.get(each)):
            return title_of(each, site)
        if kind in ("outputs", "interpreters"):
            return _(plugin_title(document.registry, kind, changes.plugin_of(document, kind, each)))
        return spoken(each)

    if name == DAEMON:
        return _("emgd itself")
    twins = [each for each in document.table(kind) if plain(each) == plain(name)]
    return f"{plain(name)} ({name})" if len(twins) > 1 else plain(name)


def title_at(document: Document, place: str) -> str:
    """Of an error's place: a part's title if it is the name of one."""
    kind = next((kind for kind in KINDS if place in document.table(kind)), None)
    return part_title(document, kind, place) if kind else place


def fields_at(document: Document, kind: str, name: str) -> dict[str, Field]:
    """A part's settings, by key."""
    if kind in ("sites", "pairs"):
        return {field.key: field for field in fields_of(SiteSettings if kind == "sites" else PairSettings)}
    factory = document.registry.offers(kind).get(changes.plugin_of(document, kind, name))
    return {field.key: field for field in fields_of(factory.Settings)} if factory else {}


def place_title(document: Document, place: Place) -> str:
    """Of a place among the profile's tables."""
    match place:
        case (kind, name, *keys) if kind in KINDS:
            titles = [part_title(document, kind, name)]
            if keys and keys[0] != "plugin":
                field = fields_at(document, kind, name).get(keys[0])
                titles += [_(field.label) if field else keys[0], *keys[1:]]
        case ("modes", _, *keys) | ("always", *keys) if keys:
            event = keys[0] if "." in keys[0] else ".".join(keys[:2])
            titles = [_("What muscles do"), event_title(document, event)]
        case _:
            titles = [dotted(place)]
    return " > ".join(titles)


def problem_of(document: Document) -> str | None:
    """Why emgd would refuse it, at a place that the pages show."""
    error, place = document.parsed.error, document.parsed.place
    if error and place:
        return str(EmgdError(error.cause, remedy=error.remedy, place=place_title(document, place)))
    return document.parsed.problem


def source_title(document: Document, source: str) -> str:
    """Of the site, pair or interpreter that gives an event."""
    kind = next((kind for kind in ("pairs", "interpreters") if source in document.table(kind)), "sites")
    return part_title(document, kind, source)


def event_title(document: Document, event: str) -> str:
    source = event.partition(".")[0]
    return _("{whole}: {part}", whole=source_title(document, source), part=describe_event(document, event)[0])


def describe_event(document: Document, event: str) -> tuple[str, str]:
    """Its name without its source's, and a sentence on it."""
    profile, (source, _dot, kind) = document.profile, event.partition(".")
    known: dict[str, tuple[str, str]] = {}
    if site := profile.sites.get(source):
        if kind in site.patterns:
            about = _("Contractions in this rhythm: {rhythm}.", rhythm=site.patterns[kind])
            return _rhythm(kind), about
        known = {
            "press": (_("Tenses"), _("The moment that the muscle tenses. This is the fastest.")),
            "release": (_("Relaxes"), _("The moment that the muscle relaxes.")),
            "tap": (_("Short squeeze"), _("A short contraction, once it has ended.")),
            "double": (_("Two squeezes"), _("Two short contractions, one soon after the other.")),
            "hold": (_("Long squeeze"), _("A contraction that is held.")),
        }
    elif source in profile.pairs:
        known = {
            "left": (_("Left alone"), _("The left muscle alone has tensed.")),
            "right": (_("Right alone"), _("The right muscle alone has tensed.")),
            "both": (_("Both together"), _("Both muscles have tensed together.")),
            "release": (_("Relaxes"), _("That contraction has ended.")),
        }
    elif source == DAEMON:
        known = {
            "help": (_("Help is called"), _("The client has called for help.")),
            "bell": (_("The bell is rung"), _("The client has rung the bell.")),
            "fault": (_("A fault lasts"), _("A fault has lasted, so emgd calls somebody.")),
            "battery": (_("The battery is low"), _("The computer's battery is low, so emgd calls somebody.")),
            "call_ended": (_("The call ends"), _("The call has ended.")),
        }
    elif part := profile.interpreters.get(source):
        title = ""
        with suppress(Exception):  # a plugin's own code
            title = part.factory.event_title(part.settings, kind) if part.api >= 3 else ""
        title = title or (_rhythm(kind) if kind in ("wake", "help") else spoken(kind))
        if kind in part.levels:
            return title, _("An amount, which the action follows from moment to moment.")
        return title, ""
    return known.get(kind, (spoken(kind), ""))


def action_spec(document: Document, action: str) -> ActionSpec | None:
    """Also of an output that the profile does not have yet."""
    output, _dot, verb = action.partition(".")
    factory = document.registry.offers("outputs").get(changes.plugin_of(document, "outputs", output))
    offering = DaemonActions if output == DAEMON else factory
    return actions_of(offering).get(verb) if offering else None


def action_title(document: Document, action: str) -> str:
    (output, _dot, verb), spec = action.partition("."), action_spec(document, action)
    title = _(spec.title) if spec else spoken(verb)
    if output == DAEMON:
        return title
    return _("{whole}: {part}", whole=part_title(document, "outputs", output), part=title)


def binding_title(document: Document, binding: Mapping[str, Any]) -> str:
    """Its action, with the arguments."""
    action = as_text(binding.get("action"))
    spec = action_spec(document, action)
    fields = {field.key: field for field in fields_of(spec.arguments)} if spec else {}
    given = [
        " ".join((fields[key].in_words(value) if key in fields else as_text(value)).split())
        for key, value in binding.items()
        if key != "action"
    ]
    return action_title(document, action) + (f" ({', '.join(given):.60})" if given else "")


def _rhythm(name: str) -> str:
    known = {"wake": _("Pause rhythm"), "help": _("Help rhythm"), "recalibrate": _("Recalibrating rhythm")}
    return known.get(name) or _("The rhythm '{name}'", name=name.replace("_", " "))
