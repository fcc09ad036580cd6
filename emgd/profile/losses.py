"""What a change to a profile would take from its user. A half-finished save is often a sound profile."""

from collections.abc import Iterator

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile.advice import has_way_out
from emgd.profile.model import DAEMON, Bindings, Profile


class Unconfirmed(EmgdError):
    """The change takes away a means of control, and nobody has said that this is meant."""


def first_loss(old: Profile, new: Profile) -> str | None:
    """The gravest, in words that follow "takes away". Binding another action in place of one is no loss."""
    return next(_losses(old, new), None)


def _losses(old: Profile, new: Profile) -> Iterator[str]:
    before, after = _by_muscle(old), _by_muscle(new)
    if _acts(next(iter(before.values()))) and not _acts(next(iter(after.values()))):
        yield _("all that the muscles do")
    for mode in filter(before.__contains__, after):
        if _acts(before[mode]) and not _acts(after[mode]):
            yield _("all that the muscles do in mode '{mode}'", mode=mode)
        if len(new.modes) > 1 and has_way_out(old, mode) and not has_way_out(new, mode):
            yield _("the way out of mode '{mode}'", mode=mode)
    for needed in (needed for part in new.outputs.values() for needed in part.needs):
        if _offers(old, needed) and not _offers(new, needed):
            yield _("the {name} output", name=needed)
    if (urgent := _while_paused(before)) and not _while_paused(after):
        yield urgent[0]
    lost = sorted(_actions(before) - _actions(after))
    if "daemon.pause" in lost:
        yield "daemon.pause"
    if lost and old.text.startswith(new.text.rstrip()):  # it was cut short
        yield lost[0]


def _by_muscle(profile: Profile) -> dict[str, Bindings]:
    """For each mode, the bindings that the user can set off."""
    idle = {DAEMON, *(name for name, site in profile.sites.items() if not site.calibration)}
    idle |= {name for name, pair in profile.pairs.items() if idle.intersection(pair.sites)}
    return {
        mode: {event: b for event, b in profile.bindings(mode).items() if event.partition(".")[0] not in idle}
        for mode in profile.modes
    }


def _acts(bindings: Bindings) -> bool:
    """Whether there is more to do than pause, recalibrate, call and let go."""
    return any(
        not (
            each.spec.while_paused
            or each.spec.releases
            or each.name in ("daemon.pause", "daemon.recalibrate")
        )
        for each in bindings.values()
    )


def _actions(modes: dict[str, Bindings]) -> set[str]:
    return {each.name for bindings in modes.values() for each in bindings.values()}


def _while_paused(modes: dict[str, Bindings]) -> list[str]:
    """Calls for help are among these, whichever plugin makes them."""
    return [each.name for bindings in modes.values() for each in bindings.values() if each.spec.while_paused]


def _offers(profile: Profile, name: str) -> bool:
    return any(name in part.offers for part in profile.outputs.values())
