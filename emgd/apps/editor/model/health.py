"""emgd's status in plain words: a headline, a lamp for each part, and every trouble with its remedy."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from emgd.apps.editor.model.quality import Tone, Verdict
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.model.wording import part_title, plugin_title, problem_of
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile.fields import spoken

KINDS = ("devices", "sites", "interpreters", "outputs")
WORKING = ("streaming", "ready", "pressed")


class Lamp(NamedTuple):
    title: str
    tone: Tone
    trouble: str = ""


class Health(NamedTuple):
    headline: Verdict
    lamps: tuple[Lamp, ...] = ()
    troubles: tuple[Verdict, ...] = ()
    """The gravest first."""


def health(session: Session) -> Health:
    link, status = session.link, session.link.status
    if not status:
        if link.alive:
            return Health(Verdict("warning", _("emgd is starting, or does not answer yet.")))
        failed = _("emgd ended by itself. Press Help, and then Check this computer, to find out why.")
        troubles = (Verdict("problem", failed),) if link.failed else ()
        return Health(Verdict("plain", _("emgd is stopped: the muscles do nothing.")), (), troubles)
    lamps = tuple(_lamp(session, status, kind, name) for kind in KINDS for name in status[kind])
    found = sorted(_troubles(session, status, lamps), key=lambda trouble: trouble.tone != "problem")
    return Health(_headline(status, lamps), lamps, tuple(found))


def _headline(status: Mapping[str, Any], lamps: tuple[Lamp, ...]) -> Verdict:
    if status["state"] == "setup":
        return Verdict("warning", _("emgd is waiting for a calibrated profile."))
    name = Path(status["profile_file"]).stem
    if call := status["call"]:
        return Verdict("problem", _("emgd is calling somebody: {reason}", reason=call["text"]))
    if broken := [lamp.title for lamp in lamps if lamp.tone == "problem"]:
        text = _("emgd has trouble with {parts}, in '{name}'.", parts=", ".join(broken), name=name)
        return Verdict("problem", text)
    lent = any(device["state"] == "lent" for device in status["devices"].values())
    for holds, text in (
        (status["stood_down"], _("emgd is stood down for the night, and calls nobody.")),
        (status["held_off"], _("emgd is held off: contractions do nothing on the desktop.")),
        (lent, _("emgd has lent its sensor to the editor, and does nothing meanwhile.")),
        (status["state"] == "paused", _("emgd is paused. The pause rhythm wakes it, and so does Resume.")),
        (status["dry_run"], _("emgd is only rehearsing: contractions do nothing on the desktop.")),
        (any(lamp.tone == "plain" for lamp in lamps), _("emgd is not ready yet with '{name}'.", name=name)),
    ):
        if holds:
            return Verdict("warning", text)
    return Verdict("good", _("emgd is running '{name}': contractions act on the desktop.", name=name))


def _lamp(session: Session, status: Mapping[str, Any], kind: str, name: str) -> Lamp:
    part = status[kind][name]
    if kind == "devices":
        title = _("Sensor") if len(status[kind]) == 1 else _("Sensor {name}", name=name)
    elif session.link.runs(session.document.path):
        title = part_title(session.document, kind, name)
    else:
        title = spoken(name) if kind == "sites" else _(plugin_title(session.registry, kind, part["plugin"]))
    if fault := part["fault"] or (kind == "outputs" and session.probed.get(name)):
        return Lamp(
            title, "warning" if part.get("waiting") else "problem", _plainly(session, status, fault, name)
        )
    if part["state"] == "ended":
        return Lamp(title, "problem", _("its recording has ended; choose a real sensor on the page Sensor"))
    if advice := part.get("advice"):
        return Lamp(title, "warning", advice)
    return Lamp(title, "good" if part["state"] in WORKING else "plain")


def _troubles(session: Session, status: Mapping[str, Any], lamps: tuple[Lamp, ...]) -> Iterator[Verdict]:
    for lamp in lamps:
        if lamp.trouble:
            yield Verdict(lamp.tone, _("{whole}: {part}", whole=lamp.title, part=lamp.trouble))
    if fault := status["profile_fault"]:
        if session.link.runs(session.document.path) and not session.document.dirty:
            fault = problem_of(session.document) or fault
        yield Verdict("problem", _("The saved changes are not in use: {reason}", reason=fault))
    yield from (Verdict("warning", _plainly(session, status, warning)) for warning in status["warnings"])


def _plainly(session: Session, status: Mapping[str, Any], line: str, part: str = "") -> str:
    """Only the open profile has its pages and its parts' titles at hand."""
    parts = status.get("errors", {}).get(line)
    if not (parts and session.link.runs(session.document.path)):
        return line
    return session.explain(
        EmgdError(parts["cause"], **{key: parts[key] for key in parts.keys() - {"cause"}}), part
    )
