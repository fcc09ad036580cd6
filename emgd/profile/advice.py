"""What is legal in a profile and yet likely to hurt its user."""

import shlex
from collections.abc import Iterator

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile.model import DAEMON, Profile
from emgd.profile.site import EVENTS
from emgd.profile.store import short_name
from emgd.training.settings import GestureSettings


def advise(profile: Profile) -> Iterator[str]:
    yield from profile.left_out
    yield from (_uncalibrated(profile, name) for name, site in profile.sites.items() if not site.calibration)
    for name, part in profile.interpreters.items():
        if isinstance(part.settings, GestureSettings) and not part.settings.model:
            command = shlex.join(["--profile", short_name(profile.path), "--interpreter", name])
            yield f"interpreter '{name}' is not trained; run `emgd gestures train {command}`"
    for name, pair in profile.pairs.items():
        if pair.method == "plain":
            yield f"pair '{name}' uses the plain method, which often takes both muscles for one; use it only to compare"
    for mode in profile.modes:
        bindings = profile.bindings(mode)
        if not bindings:
            yield f"mode '{mode}' binds nothing, so the muscles do nothing in it"
        elif len(profile.modes) > 1 and not _has_way_out(profile, mode):
            yield f"mode '{mode}' leaves no way out by muscle; bind daemon.next_mode or daemon.mode in it"
        for event, binding in bindings.items():
            source, _, kind = event.partition(".")
            if binding.name == "daemon.wake" and (
                source in profile.pairs
                or (source in profile.sites and profile.is_muscle(source) and kind in EVENTS)
            ):
                yield f"'{event}' wakes emgd, and a cough could make it; bind daemon.wake to a pattern"
            if binding.action == "hold" and not any(
                other.output == binding.output and (other.spec.releases or other.action == "toggle")
                for other in bindings.values()
            ):
                yield f"mode '{mode}' has {binding.name} and nothing that lets go; bind {binding.output}.release"


def require_usable(profile: Profile) -> Profile:
    """Refuse a profile under which no muscle could do anything."""
    if profile.sites and not profile.interpreters and not any(s.calibration for s in profile.sites.values()):
        raise EmgdError(_uncalibrated(profile, next(iter(profile.sites))), place=profile.path)
    if not (profile.sites or profile.interpreters or profile.outputs or profile.left_out):
        raise EmgdError(
            _("it has no site and no output"), remedy=_("restore it, or make another"), place=profile.path
        )
    return profile


def _uncalibrated(profile: Profile, site: str) -> str:
    return f"site '{site}' is not calibrated; run `emgd calibrate --profile {shlex.quote(short_name(profile.path))}`"


def _has_way_out(profile: Profile, mode: str) -> bool:
    return any(
        (b.action == "next_mode" or (b.action == "mode" and b.arguments["name"] != mode))
        if b.output == DAEMON
        else profile.outputs[b.output].factory.changes_mode
        for b in profile.bindings(mode).values()
    )
