"""What is legal in a profile and yet likely to hurt its user. These are warnings: the profile still runs."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.plugin.device import Signal
from emgd.plugin.setup import Setup
from emgd.profile.model import DAEMON, Part, Profile
from emgd.profile.site import EVENTS
from emgd.profile.store import short_name
from emgd.system.processes import command_line


def advise(profile: Profile, signals: Mapping[str, Signal] | None = None) -> Iterator[EmgdError]:
    """Every warning, the gravest first. `signals` are those that are known, by device."""
    yield from broken_parts(profile)
    for part in profile.interpreters.values():
        yield from review(profile, part, (signals or {}).get(part.keys.only_device))
    yield from (_uncalibrated(profile, name) for name, site in profile.sites.items() if not site.calibration)
    for name, pair in profile.pairs.items():
        if pair.method == "plain":
            yield EmgdError(
                _("pair '{name}' uses the plain method, which often takes both muscles for one", name=name),
                remedy=_("use it only to compare"),
            )
    for mode in profile.modes:
        yield from _of_mode(profile, mode)


def broken_parts(profile: Profile) -> Iterator[EmgdError]:
    """The warnings that need no signal and mean that something will not work, so the daemon tells them too."""
    yield from profile.left_out
    for name, part in profile.outputs.items():
        for needed in part.needs:
            if not any(needed in other.offers for other in profile.outputs.values()):
                yield EmgdError(
                    _("output '{name}' needs a {needed} output, and there is none", name=name, needed=needed),
                    remedy=_(
                        "add it under Features in the editor, or as an [outputs.{name}] table", name=needed
                    ),
                )
    for parts in (profile.devices, profile.outputs):
        for each in parts.values():
            yield from review(profile, each)


def setup_of(profile: Profile, name: str) -> Setup:
    """What the table of this name may know of the rest."""
    bindings = (binding for mode in profile.modes for binding in profile.bindings(mode).values())
    return Setup(
        name=name,
        profile=short_name(profile.path),
        folder=profile.path.parent,
        bound=frozenset(binding.action for binding in bindings if binding.output == name),
        patterns=profile.patterns(name, profile.modes),
        modes=tuple(profile.modes),
        sites=tuple(profile.sites),
        person=profile.person,
    )


def review(profile: Profile, part: Part[Any], signal: Signal | None = None) -> list[EmgdError]:
    """What a plugin finds wrong with its own table."""
    setup = replace(setup_of(profile, part.name), signal=signal, offered=part.offered)
    found: list[object] = []
    try:
        # Settings that a library defines bring their own review, whatever API the plugin was written for.
        found += part.settings.emgd_review(setup) if hasattr(part.settings, "emgd_review") else ()
        found += part.factory.review(part.settings, setup) if part.api >= 3 else ()
    except EmgdError as error:
        found.append(error)
    except (Exception, SystemExit) as error:
        cause = _("its check failed: {error}", error=describe(error))
        found.append(EmgdError(cause, remedy=_("tell the plugin's author")))
    return [(each if isinstance(each, EmgdError) else EmgdError(each)).at(part.name) for each in found]


def require_usable(profile: Profile) -> Profile:
    """Refuse a profile under which no muscle could do anything."""
    if profile.sites and not profile.interpreters and not any(s.calibration for s in profile.sites.values()):
        raise _uncalibrated(profile, next(iter(profile.sites))).at(profile.path)
    if not (profile.sites or profile.interpreters or profile.outputs or profile.left_out):
        cause = _("it has no site and no output")
        raise EmgdError(cause, remedy=_("restore it, or make another"), place=profile.path)
    return profile


def _uncalibrated(profile: Profile, site: str) -> EmgdError:
    command = f"emgd calibrate --profile {command_line(short_name(profile.path))}"
    cause = _("site '{site}' is not calibrated", site=site)
    return EmgdError(cause, remedy=_("run `{command}`", command=command))


def _of_mode(profile: Profile, mode: str) -> Iterator[EmgdError]:
    bindings = profile.bindings(mode)
    if not bindings:
        yield EmgdError(_("mode '{mode}' binds nothing, so the muscles do nothing in it", mode=mode))
    elif len(profile.modes) > 1 and not has_way_out(profile, mode):
        cause = _("mode '{mode}' leaves no way out by muscle", mode=mode)
        yield EmgdError(cause, remedy=_("give it a line that changes the mode"))
    for event, binding in bindings.items():
        source, __, kind = event.partition(".")
        if binding.name == "daemon.wake" and (
            source in profile.pairs
            or (source in profile.sites and profile.is_muscle(source) and kind in EVENTS)
        ):
            cause = _("'{event}' wakes emgd, and a cough could make it", event=event)
            yield EmgdError(cause, remedy=_("wake it by a rhythm instead"))
        if binding.action == "hold" and not any(
            other.output == binding.output and (other.spec.releases or other.action == "toggle")
            for other in bindings.values()
        ):
            cause = _("mode '{mode}' holds a key or button down, and has nothing that lets go", mode=mode)
            yield EmgdError(cause, remedy=_("give it a line that lets go"))


def has_way_out(profile: Profile, mode: str) -> bool:
    return any(
        (b.action == "next_mode" or (b.action == "mode" and b.arguments["name"] != mode))
        if b.output == DAEMON
        else profile.outputs[b.output].factory.changes_mode
        for b in profile.bindings(mode).values()
    )
