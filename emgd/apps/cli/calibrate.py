"""`emgd calibrate`."""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from emgd.apps.cli.common import ProfileOption, RateOption, load_profile, say
from emgd.apps.cli.terminal import harmless
from emgd.errors import EmgdError
from emgd.i18n import translate as _

if TYPE_CHECKING:
    from emgd.dsp import Calibration
    from emgd.plugin.device import Samples, Signal
    from emgd.plugin.registry import Registry
    from emgd.profile.model import Profile
    from emgd.profile.site import SiteSettings

PROMPTS = {
    "settle": "Relax.",
    "rest": "Rest: keep the muscle loose and still",
    "ready": "Relax, and get ready to tense in",
    "tense": "TENSE now, comfortably, and hold",
}
KINDS = {True: "an envelope", False: "raw EMG"}
SILENCE_S = 5.0
FAINT = 4
SLOWEST_RAW_HZ = 100


class Lesson(NamedTuple):
    """What was learned of one site, and from what."""

    envelope: bool
    calibration: Calibration
    signal: Signal
    take: tuple[Samples, Samples]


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
    from emgd.profile.edit import save_calibrations

    spans = _span("--rest", rest), _span("--active", active)
    loaded, registry = load_profile(profile)
    names = list(loaded.sites) if loaded.sites and not site else [loaded.choose("site", site, loaded.sites)]
    if not (names := [name for name in names if loaded.is_muscle(name)]):
        print("A button needs no calibration.")
        return
    own_spans = _own_spans(loaded, source, {"left": left, "right": right})
    if source:
        if len({loaded.sites[name].device for name in names}) > 1:
            loaded.choose("site", None, loaded.sites)  # asks for --site: one recording is of one device
        chosen = {name: (spans[0], own_spans.get(name, spans[1])) for name in names}
        batches = iter([{name: _from_recording(loaded, name, source, rate, chosen[name]) for name in names}])
    else:
        batches = ({name: _guided(loaded, name)} for name in names)
    lessons: dict[str, Lesson] = {}
    for batch in batches:
        lessons |= batch
        found = {name: (lesson.envelope, lesson.calibration) for name, lesson in batch.items()}
        save_calibrations(loaded.path, found, registry)
        for name, (envelope, c) in found.items():
            print(
                f"{name}: rest {c.rest:.4g}, contraction {c.active:.4g}; on at {c.on:.4g}, off at {c.off:.4g}"
            )
            if envelope != loaded.sites[name].envelope:
                print(f"{name}: this is {KINDS[envelope]}, so `envelope` is now {str(envelope).lower()}")
            if not envelope and c.active < FAINT * c.rest:
                print(f"{name}: the contraction is faint, so some will be missed; try moving the electrodes")
    if loaded.pairs:
        _calibrate_pairs(loaded.path, lessons, registry)
    print(f"Saved in {loaded.path}")


def _calibrate_pairs(path: Path, lessons: dict[str, Lesson], registry: Registry) -> None:
    from emgd.profile.edit import save, with_values
    from emgd.profile.pair import SIDES
    from emgd.profile.parse import load

    profile = load(path, registry)
    text, takes = profile.text, {name: lesson.take for name, lesson in lessons.items()}
    for name, pair in profile.pairs.items():
        signal = next((lessons[site].signal for site in pair.sites if site in lessons), None)
        if not signal or not (values := pair.calibrate(profile.sites, takes, signal)):
            continue
        text = with_values(text, ("pairs", name), values)
        for side, other in zip(SIDES, reversed(SIDES), strict=True):
            leak = values.get(f"{side}_crosstalk")
            print(
                f"{name}: {side} primary {values[f'{side}_primary']}%, auxiliary {values[f'{side}_auxiliary']}%; "
                + (
                    f"cross-talk not measured, which takes the {other} muscle alone"
                    if leak is None
                    else f"cross-talk {leak}%"
                )
            )
    if text != profile.text:
        save(profile, text, registry)


def _own_spans(
    profile: Profile, source: Path | None, given: dict[str, str | None]
) -> dict[str, tuple[float, float]]:
    """By site, for those that --left and --right speak of."""
    spans = {side: _span(f"--{side}", text) for side, text in given.items() if text}
    if spans and not (source and profile.pairs):
        raise EmgdError(
            _("--{next} needs --from and a profile with a [pairs] table", next=next(iter(spans))),
            remedy=_("use --active"),
        )
    return {getattr(pair, side): span for pair in profile.pairs.values() for side, span in spans.items()}


def _span(option: str, text: str) -> tuple[float, float]:
    try:
        start, end = map(float, text.split(":"))
    except ValueError:
        start = end = 0.0
    if not 0 <= start < end < math.inf:
        shown = " ".join(text.split())
        raise EmgdError(
            _(
                "{option} {shown}: give the start and then the end in seconds, such as 0:3",
                option=option,
                shown=shown,
            )
        )
    return start, end


def _learn(
    site: SiteSettings, signal: Signal, stretches: Callable[[SiteSettings], tuple[Samples, Samples]]
) -> Lesson:
    """It also finds whether the signal is an envelope. An envelope taken for raw EMG presses falsely."""
    from emgd.calibration.guide import as_it_looks

    seen = as_it_looks(site, signal, stretches)
    if "envelope" not in site.model_fields_set or (seen.envelope and signal.rate < SLOWEST_RAW_HZ):
        site = seen
    elif seen.envelope != site.envelope:
        say(
            _(
                "The signal looks like {kinds}. If it is, change `envelope` in the profile.",
                kinds=KINDS[seen.envelope],
            )
        )
    take = stretches(site)
    return Lesson(site.envelope, site.calibrate(*take, signal), signal, take)


def _from_recording(
    profile: Profile, name: str, path: Path, rate: float | None, spans: tuple[tuple[float, float], ...]
) -> Lesson:
    from emgd.recordings import open_recording

    recording = open_recording(path, rate)
    rest, active = (recording.read(*span) for span in spans)
    try:
        return _learn(profile.sites[name], recording.signal, lambda __: (rest, active))
    except EmgdError as error:
        raise EmgdError(_("site '{name}': {error}", name=name, error=error), place=path) from None


def _guided(profile: Profile, name: str) -> Lesson:
    from emgd.calibration.guide import CUES, Guide
    from emgd.client.feed import Feed, HoldOff, first_block

    site = profile.sites[name]
    device = profile.choose("device", site.device, profile.devices)
    with HoldOff(), Feed(profile.devices[device], profile.path.parent) as feed:
        block = first_block(feed, device)
        guide, step, shown = Guide(block.signal), -1, 0
        try:
            site.derive(block.signal)
            muscle = f" ({harmless(site.muscle)})" if site.muscle else ""
            print(f"Calibrating '{name}'{muscle}: a rest, then three contractions.")
            if any(name in pair.sites for pair in profile.pairs.values()):
                print("It is one of a pair: tense it alone, and keep the other muscle loose.")
            while not guide.done:
                if guide.step != step:
                    print("\n" * (step >= 0) + PROMPTS[CUES[guide.step].kind], end="", flush=True)
                    step, shown = guide.step, 0
                if CUES[step].kind != "settle" and shown != math.ceil(guide.left_s):
                    shown = math.ceil(guide.left_s)
                    print(f" {shown}", end="", flush=True)
                if not (more := feed.read(SILENCE_S)) or more.signal != guide.signal:
                    raise EmgdError(
                        _("{fault}. Nothing was saved.", fault=feed.status["fault"] or "the signal ended")
                    )
                guide.add(more.samples)
            return _learn(site, guide.signal, guide.stretches)
        except EmgdError as error:
            raise EmgdError(_("site '{name}': {error}", name=name, error=error)) from None
        finally:
            print()
