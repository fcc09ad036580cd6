"""Trying a site on each channel, choosing among them, and saying what that changes."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from emgd import dsp
from emgd.calibration.proof import Recalibration
from emgd.calibration.recognition import NO_MUSCLE, Kind, in_words, recognise, rests_at_zero, too_slow
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal
from emgd.profile.model import Profile
from emgd.profile.site import SiteSettings

Stretches = Callable[[SiteSettings], tuple[Samples, Samples]]
"""Rest and contraction as a site sees them, with all the device's channels."""

_FEWEST_LEVELS = 4
_LEAST_FALL = 0.1
"""Of an envelope's rise, after a contraction. A stiff muscle does not come all the way back."""


class Candidate(NamedTuple):
    """One way to read a muscle, and how well it did."""

    site: SiteSettings
    calibration: dsp.Calibration | None
    separation_db: float = 0.0
    """How far the contraction stands above rest, or for an envelope above rest's unsteadiness."""
    refusal: EmgdError | None = None
    kind: Kind | None = None
    rests_at_zero: bool = False
    graded: bool = True
    """False of a few steps, as of a row of lamps, which stand out well but tell little."""
    doubt: EmgdError | None = None
    """How it failed on fresh contractions, if it was tried on some."""

    @property
    def channel(self) -> str:
        return ", ".join(map(str, self.site.channels))


def rank(
    site: SiteSettings, signal: Signal, stretches: Stretches, after: Samples | None = None
) -> list[Candidate]:
    """The site on each channel, the best first. A derivation over several channels is tried as it is."""
    sites = [site]
    if site.derivation == "single":
        own = site.channels[0]
        sites = [
            site if own in (number, name) else site.model_copy(update={"channel": number})
            for number, name in enumerate(signal.channels, 1)
        ]
    candidates = [attempt(each, signal, stretches, after) for each in sites]
    return sorted(candidates, key=lambda each: (not each.calibration, not each.graded, -each.separation_db))


def rank_proved(site: SiteSettings, run: Recalibration) -> list[Candidate]:
    """As `rank`, with each calibration tried on the fresh contractions that followed."""
    guide = run.guide
    ranked = [
        each._replace(doubt=doubt_of(each, run))
        for each in rank(site, run.signal, guide.stretches, guide.after)
    ]
    return sorted(ranked, key=lambda each: (not each.calibration, bool(each.doubt)))


def attempt(
    site: SiteSettings, signal: Signal, stretches: Stretches, after: Samples | None = None
) -> Candidate:
    """Calibrate for the kind of signal that is there. `after` is rest that followed a contraction."""
    kind = None
    try:
        derive = site.derive(signal)
        quiet, tense = map(derive, stretches(site.model_copy(update={"envelope": True})))
        if (kind := recognise(quiet, tense)) in NO_MUSCLE:
            raise _no_muscle(site, kind)
        if kind:
            site = site.model_copy(update={"envelope": kind != "raw"})
        rest, active = stretches(site)
        found = site.calibrate(rest, active, signal)
        if site.envelope and after is not None and not _comes_back(derive(after), tense, found):
            remedy = _("relax between the contractions, and check that this channel is the muscle's")
            raise EmgdError(_("the signal does not fall again after a contraction"), remedy=remedy)
    except EmgdError as error:
        return Candidate(site, None, refusal=error, kind=kind)
    rise, noise = found.active, found.rest
    if site.envelope:
        rise, noise = found.active - found.rest, float(np.nanstd(quiet))
    separation_db = 20 * math.log10(rise / max(noise, rise / 1000))
    if kind == "power":  # squaring doubles the decibels
        separation_db /= 2
    graded = len(np.unique(np.r_[quiet, tense])) >= _FEWEST_LEVELS
    return Candidate(site, found, separation_db, None, kind, site.envelope and rests_at_zero(quiet), graded)


def replacement(
    own: Candidate, candidates: list[Candidate], name: str, profile: Profile, signal: Signal
) -> Candidate | None:
    """The best channel to move a site to, when its own is no muscle's or is another site's."""
    if is_wired(own.site, profile):
        return None
    free = [each for each in candidates if each.calibration and not is_taken(each, name, profile, signal)]
    # A constant may be a dead sensor, and the next muscle's then shows this one's work faintly.
    if free and own.kind == "constant" and _others_on(free[0], name, profile, signal):
        return None
    # If none will do, what is wrong with the one channel that could be the muscle helps most.
    possible = [each for each in candidates if each.kind not in NO_MUSCLE]
    return next(iter(free or [each for each in possible if each.refusal and len(possible) == 1]), None)


def is_wired(site: SiteSettings, profile: Profile) -> bool:
    """Where an interpreter shares the sensor the wiring is fixed, and a channel may be no muscle's."""
    return any(site.device in part.keys.devices for part in profile.interpreters.values())


def is_taken(candidate: Candidate, name: str, profile: Profile, signal: Signal) -> bool:
    return any(site.calibration for site in _others_on(candidate, name, profile, signal))


def with_advice(refusal: EmgdError, best: Candidate, signal: Signal) -> EmgdError:
    """With the likelier remedy, if another channel would do or the sensor is slow."""
    if best.calibration:
        advice = _("Channel {channel} does follow the cues: if it is this muscle's, set `channel` to it.")
    elif slow := too_slow(signal, best.site.envelope):
        advice = " ".join(slow)
    else:
        return refusal
    return EmgdError(refusal.cause, remedy=f"{refusal.remedy}. {advice.format(channel=best.channel)}")


def changes(old: SiteSettings, own: Candidate | None, new: Candidate) -> list[str]:
    """A sentence for each setting that `new` corrects. `own` is the result on the profile's channel."""
    said = []
    if new.site.channel != old.channel:
        if own and own.kind and own.kind in NO_MUSCLE:
            text = _(
                "Channel {old} is {kind} and channel {new} follows the muscle, so `channel` is now {new}."
            )
            said.append(text.format(old=own.channel, kind=in_words(own.kind), new=new.channel))
        else:
            said.append(_("Channel {new} follows the muscle, so `channel` is now {new}.", new=new.channel))
    if new.kind and new.site.envelope != old.envelope:
        value = "true" if new.site.envelope else "false"
        said.append(_("This is {kind}, so `envelope` is now {value}.", kind=in_words(new.kind), value=value))
    if new.calibration and new.calibration.interval:
        said.append(_("This muscle has few motor units, so a press is a few of their spikes in a row."))
    return said


def warnings(candidate: Candidate, signal: Signal) -> list[str]:
    said = []
    if candidate.rests_at_zero:
        said.append(
            _(
                "This sensor rests at zero, and looks the same when it has failed: emgd cannot warn of a "
                "loose lead. Try it before leaving the user alone."
            )
        )
    if slow := too_slow(signal, candidate.site.envelope):
        said.append(" ".join(slow))
    return said


def doubt_of(candidate: Candidate, run: Recalibration) -> EmgdError | None:
    if not candidate.calibration:
        return None
    missed, stray, _doubled = run.score(candidate.site, candidate.calibration)
    if missed:
        cause = _("in the check, {missed} of the last three contractions did not press", missed=missed)
        return EmgdError(cause, remedy=_("try again at a slower pace, or move the electrodes a little"))
    if stray:
        remedy = _("support the limb, press the electrodes down, and try again at a slower pace")
        return EmgdError(_("in the check, it pressed when no contraction was asked for"), remedy=remedy)
    return None


def _others_on(candidate: Candidate, name: str, profile: Profile, signal: Signal) -> list[SiteSettings]:
    numbers: dict[int | str, int] = {title: number for number, title in enumerate(signal.channels, 1)}

    def read(site: SiteSettings) -> list[int | str]:
        return [numbers.get(channel, channel) for channel in site.channels]

    sites = profile.sites_on(candidate.site.device)
    return [site for other, site in sites if other != name and read(site) == read(candidate.site)]


def _comes_back(after: Samples, tense: Samples, found: dsp.Calibration) -> bool:
    """A warming sensor's drift rises above rest too, and goes on rising."""
    after = after[np.isfinite(after)]
    fall = np.nanmean(tense) - np.median(after) if len(after) else math.inf
    return bool(fall > _LEAST_FALL * (found.active - found.rest))


def _no_muscle(site: SiteSettings, kind: Kind | None) -> EmgdError:
    channel = ", ".join(map(str, site.channels))
    if kind == "constant":
        remedy = _(
            "check the channel, the electrodes and the sensor's power, and lower its gain if it is at the "
            "top of its range"
        )
        return EmgdError(_("the signal is flat on channel {channel}", channel=channel), remedy=remedy)
    if kind == "state":
        remedy = _("lower the sensor's gain, or have the sketch print the sensor's value")
        return EmgdError(_("channel {channel} is flat but for one leap", channel=channel), remedy=remedy)
    cause = _("channel {channel} is {kind}, not a muscle", channel=channel, kind=in_words(kind or "clock"))
    return EmgdError(cause, remedy=_("check the electrodes, and that the sketch prints the sensor's value"))
