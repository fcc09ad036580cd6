"""`emgd calibrate`."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from emgd.apps.cli.common import ProfileOption, RateOption, load_profile
from emgd.apps.cli.terminal import harmless
from emgd.errors import EmgdError
from emgd.i18n import translate as _

if TYPE_CHECKING:
    from emgd.calibration.candidates import Candidate, Stretches
    from emgd.calibration.guide import Guide
    from emgd.client.feed import Feed
    from emgd.plugin.device import Samples, Signal
    from emgd.plugin.registry import Registry
    from emgd.profile.model import Profile

SILENCE_S = 5.0
FAINT = 4


class SiteResult(NamedTuple):
    """What was learned of one site, and from what."""

    found: Candidate
    moved: bool
    remarks: list[str]
    signal: Signal
    take: tuple[Samples, Samples]

    def put(self, profile: Profile, name: str) -> str:
        """The profile's text with this in it."""
        from emgd.profile.edit import with_reading

        site, calibration = self.found[:2]
        assert calibration
        return with_reading(profile.text, name, profile.sites.get(name, site), site, calibration)


Results = dict[str, SiteResult]


def calibrate(
    profile: ProfileOption = None,
    site: Annotated[str | None, typer.Option(help="The site. Without it, each in turn.")] = None,
    source: Annotated[
        Path | None, typer.Option("--from", metavar="FILE", help="Use a recording, not the sensor.")
    ] = None,
    rest: Annotated[str, typer.Option(metavar="START:END", help="The recording's seconds of rest.")] = "0:3",
    active: Annotated[str, typer.Option(metavar="START:END", help="Its seconds of contraction.")] = "3:6",
    left: Annotated[
        str | None,
        typer.Option(metavar="START:END", help="For a pair: its seconds of the left muscle alone."),
    ] = None,
    right: Annotated[str | None, typer.Option(metavar="START:END", help="The same for the right.")] = None,
    rate: RateOption = None,
) -> None:
    """Learn a muscle's rest and contraction, and write its thresholds into the profile."""
    from emgd.profile.parse import load, parse

    spans = _span("--rest", rest), _span("--active", active)
    loaded, registry = load_profile(profile)
    names = list(loaded.sites) if loaded.sites and not site else [loaded.choose("site", site, loaded.sites)]
    if not (names := [name for name in names if loaded.is_muscle(name)]):
        print(_("A button needs no calibration."))
        return
    own_spans = _own_spans(loaded, source, {"left": left, "right": right})
    results: Results = {}
    if source:
        if len({loaded.sites[name].device for name in names}) > 1:
            loaded.choose("site", None, loaded.sites)  # asks for --site: one recording is of one device
        chosen = {name: (spans[0], own_spans.get(name, spans[1])) for name in names}
        # All or none, since each can be tried again at no cost to the user.
        changed = loaded
        for name in names:
            results[name] = _from_recording(changed, name, results, source, rate, chosen[name])
            changed = parse(results[name].put(changed, name), loaded.path, registry)
        _save(loaded.path, results, registry)
    else:
        for name in names:
            results[name] = _guided(load(loaded.path, registry), name, results)
            _save(loaded.path, {name: results[name]}, registry)
        _correct_rates(loaded.path, results, registry)
    if loaded.pairs:
        _calibrate_pairs(loaded.path, results, registry)
    print(_("Saved in {file}", file=loaded.path))


def _save(path: Path, results: Results, registry: Registry) -> None:
    """Into the file as it is now: it may have been edited meanwhile."""
    from emgd.profile.edit import save
    from emgd.profile.parse import load, parse

    changed = profile = load(path, registry)
    for name, result in results.items():
        changed = parse(result.put(changed, name), path, registry)
    save(profile, changed.text, registry)
    levels = _("{name}: rest {rest:.4g}, contraction {active:.4g}; on at {on:.4g}, off at {off:.4g}")
    for name, result in results.items():
        c = result.found.calibration
        assert c
        print(levels.format(name=name, rest=c.rest, active=c.active, on=c.on, off=c.off))
        for remark in result.remarks:
            print(f"{name}: {harmless(remark)}")


def _correct_rates(path: Path, results: Results, registry: Registry) -> None:
    """Last, since a running emgd then opens the sensor again."""
    from emgd.profile.edit import save, with_values
    from emgd.profile.parse import load

    for device, rate in {each.found.site.device: each.signal.rate for each in results.values()}.items():
        profile = load(path, registry)
        part = profile.devices.get(device)
        if not (part and part.live) or (getattr(part.settings, part.rate_setting, None) or rate) == rate:
            continue
        with suppress(EmgdError):  # some boards take only certain rates, and emgd goes by the measured one
            save(profile, with_values(profile.text, ("devices", device), {part.rate_setting: rate}), registry)
            text = _("{device}: It sends {rate:g} samples a second, so `{setting}` is now {rate:g}.")
            print(text.format(device=device, rate=rate, setting=part.rate_setting))


def _calibrate_pairs(path: Path, results: Results, registry: Registry) -> None:
    from emgd.profile.edit import save, with_values
    from emgd.profile.pair import SIDES
    from emgd.profile.parse import load

    profile = load(path, registry)
    text, takes = profile.text, {name: result.take for name, result in results.items()}
    for name, pair in profile.pairs.items():
        signal = next((results[site].signal for site in pair.sites if site in results), None)
        if not signal or not (values := pair.calibrate(profile.sites, takes, signal)):
            continue
        text = with_values(text, ("pairs", name), values)
        for side in SIDES:
            print(_side_line(name, side, values))
    if text != profile.text:
        save(profile, text, registry)


def _side_line(name: str, side: str, values: Mapping[str, object]) -> str:
    primary, auxiliary, leak = (values.get(f"{side}_{key}") for key in ("primary", "auxiliary", "crosstalk"))
    if side == "left":
        levels = _("{name}: left primary {primary}%, auxiliary {auxiliary}%")
        unmeasured = _("cross-talk not measured, which takes the right muscle alone")
    else:
        levels = _("{name}: right primary {primary}%, auxiliary {auxiliary}%")
        unmeasured = _("cross-talk not measured, which takes the left muscle alone")
    crosstalk = unmeasured if leak is None else _("cross-talk {leak}%", leak=leak)
    return f"{levels.format(name=name, primary=primary, auxiliary=auxiliary)}; {crosstalk}"


def _own_spans(
    profile: Profile, source: Path | None, given: dict[str, str | None]
) -> dict[str, tuple[float, float]]:
    """By site, for those that --left and --right speak of."""
    spans = {side: _span(f"--{side}", text) for side, text in given.items() if text}
    if spans and not (source and profile.pairs):
        cause = _("--{side} needs --from and a profile with a [pairs] table", side=next(iter(spans)))
        raise EmgdError(cause, remedy=_("use --active"))
    return {getattr(pair, side): span for pair in profile.pairs.values() for side, span in spans.items()}


def _span(option: str, text: str) -> tuple[float, float]:
    try:
        start, end = map(float, text.split(":"))
    except ValueError:
        start = end = 0.0
    if not 0 <= start < end < math.inf:
        cause = _("give the start and then the end in seconds, such as 0:3")
        raise EmgdError(cause, place=" ".join([option, *text.split()]))
    return start, end


def _learn(
    profile: Profile,
    name: str,
    earlier: Results,
    signal: Signal,
    stretches: Stretches,
    after: Samples | None = None,
) -> SiteResult:
    """It also finds the kind of signal, and the muscle's channel if the profile's is a clock or the like."""
    from emgd.calibration import candidates
    from emgd.calibration.recognition import NO_MUSCLE

    site = profile.sites[name]
    site.derive(signal)
    found = own = candidates.attempt(site, signal, stretches, after)
    # With a clock before two muscles, the first site moves to the second's channel, which must move on too.
    displaced = any(
        each.moved and (each.found.site.device, each.found.site.channel) == (site.device, site.channel)
        for each in earlier.values()
    )
    if own.refusal or displaced:
        ranked = candidates.rank(site, signal, stretches, after)
        if displaced or own.kind in NO_MUSCLE:
            found = candidates.replacement(own, ranked, name, profile, signal) or own
        if error := found.refusal:
            raise candidates.with_advice(error, ranked[0], signal)
    remarks = [*candidates.changes(site, own, found), *candidates.warnings(found, signal)]
    if (c := found.calibration) and not found.site.envelope and c.active < FAINT * c.rest:
        remarks.append(_("The contraction is faint, so some will be missed; try moving the electrodes."))
    return SiteResult(found, found is not own, remarks, signal, stretches(found.site))


def _from_recording(
    profile: Profile,
    name: str,
    earlier: Results,
    path: Path,
    rate: float | None,
    spans: tuple[tuple[float, float], ...],
) -> SiteResult:
    from emgd.recordings import open_recording

    recording = open_recording(path, rate)
    rest, active = (recording.read(*span) for span in spans)
    for remark in () if earlier else recording.remarks:
        print(harmless(f"{path.name}: {remark}"))
    try:
        return _learn(profile, name, earlier, recording.signal, lambda __: (rest, active))
    except EmgdError as error:
        raise error.at(_("site '{name}'", name=name)).at(path) from None


def _guided(profile: Profile, name: str, earlier: Results) -> SiteResult:
    from emgd.calibration.guide import CUES, Guide
    from emgd.client.feed import Feed, HoldOff, first_block

    prompts = {
        "settle": _("Relax."),
        "rest": _("Rest: keep the muscle loose and still"),
        "ready": _("Relax, and get ready to tense in"),
        "tense": _("TENSE now, comfortably, and hold"),
    }
    site = profile.sites[name]
    device = profile.choose("device", site.device, profile.devices)
    with HoldOff(), Feed(profile.devices[device], profile.path.parent) as feed:
        block = first_block(feed, device)
        guide, step, shown = Guide(block.signal), -1, 0
        try:
            site.derive(block.signal)
            muscle = f" ({harmless(site.muscle)})" if site.muscle else ""
            print(
                _(
                    "Calibrating '{name}'{muscle}: a rest, three contractions, and three more as a check.",
                    name=name,
                    muscle=muscle,
                )
            )
            if any(name in pair.sites for pair in profile.pairs.values()):
                print(_("It is one of a pair: tense it alone, and keep the other muscle loose."))
            while not guide.done:
                if guide.step != step:
                    print("\n" * (step >= 0) + prompts[CUES[guide.step].kind], end="", flush=True)
                    step, shown = guide.step, 0
                if CUES[step].kind != "settle" and shown != math.ceil(guide.left_s):
                    shown = math.ceil(guide.left_s)
                    print(f" {shown}", end="", flush=True)
                if not (more := feed.read(SILENCE_S)) or more.signal != guide.signal:
                    raise EmgdError(
                        _("{fault}. Nothing was saved.", fault=feed.status["fault"] or _("the signal ended"))
                    )
                guide.add(more.samples)
            result = _learn(profile, name, earlier, guide.signal, guide.stretches, guide.after)
            return result._replace(remarks=[*result.remarks, *_check(feed, guide, result.found)])
        except EmgdError as error:
            raise error.at(_("site '{name}'", name=name)) from None
        finally:
            print()


def _check(feed: Feed, guide: Guide, found: Candidate) -> list[str]:
    """Try it on three fresh contractions. It only warns: scripts rely on the calibration being saved."""
    from emgd.calibration.candidates import doubt_of
    from emgd.calibration.proof import ALL_CUES, Recalibration

    run, shown = Recalibration(found.site, guide.signal), ""
    run.add(guide.samples)
    print("\n" + _("Now the check. These come without a count."), end="")
    while not run.done:
        if (
            prompt := _("TENSE now, briefly") if ALL_CUES[run.step].kind == "tense" else _("Relax.")
        ) != shown:
            print("\n" + (shown := prompt), end="", flush=True)
        if not (more := feed.read(SILENCE_S)) or more.signal != run.signal:
            return [_("Warning: the signal ended before the check did. Try the muscle before relying on it.")]
        run.add(more.samples)
    if doubt := doubt_of(found, run):
        return [_("Warning: {cause}. Do not rely on this calibration: run it again.", cause=doubt.cause)]
    return [_("In the check, each contraction pressed, and nothing else did.")]
