"""The settings that one visit's results speak for, and the profile with them applied."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any, NamedTuple

from emgd.assessment import rules
from emgd.assessment.figures import method_title, percent, seconds
from emgd.assessment.keyboards import Keyboard
from emgd.assessment.results import Result, ScanResult, SwitchResult, TypingResult
from emgd.calibration.muscles import title_of
from emgd.i18n import translate as _
from emgd.profile import edit
from emgd.profile.bindings import flatten
from emgd.profile.model import Profile
from emgd.profile.problems import Place
from emgd.profile.site import EVENTS
from emgd.profile.tables import read_tables

MARGIN = 1.4
"""Short tests vary, so another muscle or method must be so many times better."""
FEWEST_KEYS = 6
MANY_WRONG = 0.2
"""A share of the keys. With so many, a method that halves them need only be as fast."""
SLOWER = 1.2
"""A step must be so many times longer than one that failed, to count as another."""
MANY_MISSES, MANY_FALSE = 0.2, 3.0


class Change(NamedTuple):
    title: str
    old: str
    new: str
    reason: str


class _Score(NamedTuple):
    rate: float
    wrong: float

    def beats(self, other: "_Score", *, twitches: bool) -> bool:
        """Without twitches, errors are of timing, and a longer step is their cure."""
        steadier = twitches and other.wrong >= MANY_WRONG and self.wrong <= other.wrong / 2
        return self.rate > other.rate * (1 if steadier else MARGIN)


@dataclass
class Advice:
    text: str
    """The profile, with the changes."""
    changes: list[Change] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """What no setting mends."""

    def change(self, place: Place, values: Mapping[str, Any], change: Change) -> None:
        self.text = edit.with_values(self.text, place, values)
        self.changes.append(change)


def advise(profile: Profile, visit: Sequence[Result]) -> Advice:
    """Only tests of the profile's own muscles count, and a real one outranks every simulated one."""
    advice, keyboard = Advice(profile.text), Keyboard.of(profile)
    visit = [each for each in visit if not each.simulated] or visit
    titles = {name: title_of(name, site) for name, site in profile.sites.items()}
    by_site = {
        site: [each for each in visit if (each.site, each.muscle) == (site, titles[site])] for site in titles
    }
    if keyboard and (site := keyboard.site_for("select")):
        site = _choose_muscle(advice, keyboard, site, by_site, titles)
        _choose_method(advice, keyboard, site, by_site[site])
        _pace(advice, keyboard, by_site[site])
    for site, results in by_site.items():
        if test := _last_switch_test(results):
            _filters(advice, profile, site, test, titles[site])
    return advice


def _last_switch_test(results: Sequence[Result]) -> SwitchResult | None:
    tests = [each for each in results if isinstance(each, SwitchResult) and each.count >= rules.FEWEST]
    return tests[-1] if tests else None


def _scores(results: Sequence[Result], kind: str) -> dict[str, _Score]:
    """The mean of each method's tests that were long enough to go by."""
    scores: dict[str, list[_Score]] = {}
    for each in (each for each in results if each.kind == kind):
        if isinstance(each, ScanResult) and each.count >= FEWEST_KEYS:
            # One slip in so few keys is luck, so the worst attempt is left out of the rate.
            rest = sorted(each.attempts, key=lambda attempt: (attempt.wrong, attempt.seconds))[:-1]
            slipped = fmean(bool(attempt.wrong) for attempt in each.attempts)
            scores.setdefault(each.method, []).append(_Score(ScanResult(attempts=rest).rate or 0, slipped))
        elif isinstance(each, TypingResult) and each.total("keys") >= FEWEST_KEYS:
            scores.setdefault(each.method, []).append(_Score(each.rate or 0, each.wrong or 0))
    return {method: _Score(*map(fmean, zip(*each, strict=True))) for method, each in scores.items()}


def _merits(results: Sequence[Result]) -> dict[str, float]:
    """By the kind of test, the most telling first. More is better."""
    merits = {
        kind: max(each.values()).rate for kind in ("typing", "scan") if (each := _scores(results, kind))
    }
    if test := _last_switch_test(results):
        # A false press costs about ten seconds of undoing.
        usable = (1 - (test.missed or 0)) / (1 + (test.false_rate or 0) / 6)
        merits["switch"] = usable / test.reaction if test.reaction else 0.0
    return merits


def _choose_muscle(
    advice: Advice,
    keyboard: Keyboard,
    site: str,
    by_site: Mapping[str, Sequence[Result]],
    titles: Mapping[str, str],
) -> str:
    own, best, gain = _merits(by_site[site]), site, MARGIN
    for other, results in by_site.items():
        merits = _merits(results)
        kind = next((kind for kind in own if kind in merits), None)
        if kind and (ratio := merits[kind] / max(own[kind], 1e-6)) > gain:
            best, gain = other, ratio
    if best != site:
        advice.text = _swapped(advice.text, keyboard.profile, site, best)
        reason = _("It did clearly better. The two swap jobs, and each keeps its rhythms.")
        advice.changes.append(Change(_("Muscle that selects"), titles[site], titles[best], reason))
    return best


def _swapped(text: str, profile: Profile, one: str, other: str) -> str:
    names = {f"{a}.{kind}": f"{b}.{kind}" for a, b in ((one, other), (other, one)) for kind in EVENTS}
    tables = read_tables(text, profile.path)
    for mode in _modes(profile):
        moved = {event: to for event, to in flatten(edit.table_at(tables, mode)).items() if event in names}
        for event in moved:
            text = edit.without(text, edit.binding_place(tables, mode, event))
        for event, to in moved.items():
            text = _bound(text, profile, mode, names[event], to)
    return text


def _modes(profile: Profile) -> list[Place]:
    return [*(("modes", name) for name in profile.modes), ("always",)]


def _bound(text: str, profile: Profile, mode: Place, event: str, action: object) -> str:
    place = edit.binding_place(read_tables(text, profile.path), mode, event)
    return edit.with_values(text, place[:-1], {place[-1]: action})


def _choose_method(advice: Advice, keyboard: Keyboard, site: str, results: Sequence[Result]) -> None:
    present, methods = keyboard.value("method"), keyboard.methods
    for kind in ("typing", "scan"):
        scores = {name: score for name, score in _scores(results, kind).items() if name in methods}
        if present in scores and len(scores) > 1:
            break
    else:
        return
    twitches = bool((test := _last_switch_test(results)) and test.false_presses)
    better = [name for name, score in scores.items() if score.beats(scores[present], twitches=twitches)]
    if not (best := max(better, key=scores.__getitem__, default=None)):
        return
    if (text := _with_needs(advice.text, keyboard, site, methods[best].needs)) is None:
        remark = _("{method} did better, but needs a muscle that has another job now.")
        advice.remarks.append(remark.format(method=method_title(best, methods)))
        return
    advice.text = text
    faster = scores[best].rate > MARGIN * scores[present].rate
    reason = _("It was clearly faster.") if faster else _("It was as fast, with far fewer errors.")
    change = Change(_("Way of choosing"), method_title(present, methods), method_title(best, methods), reason)
    advice.change(("outputs", keyboard.name), {keyboard.key("method") or "": best}, change)


def _with_needs(text: str, keyboard: Keyboard, site: str, needs: Sequence[str]) -> str | None:
    """With what a method needs bound wherever the muscle selects, or None if that would take a job away."""
    profile, tables = keyboard.profile, read_tables(text, keyboard.profile.path)
    events = {"release": f"{site}.release", "next": f"{keyboard.second_to(site)}.press"}
    for mode in _modes(profile):
        bound = flatten(edit.table_at(tables, ("always",))) | flatten(edit.table_at(tables, mode))
        actions = {event: to.get("action") if isinstance(to, dict) else to for event, to in bound.items()}
        for need in needs if f"{keyboard.name}.select" in actions.values() else ():
            if (action := f"{keyboard.name}.{need}") in actions.values():
                continue
            source = events[need].partition(".")[0]
            busy = [f"{source}.{kind}" for kind in EVENTS] if need == "next" else [events[need]]
            if source not in profile.sites or any(event in actions for event in busy):
                return None
            text = _bound(text, profile, mode, events[need], action)
    return text


def _failed_step(results: Sequence[Result]) -> float | None:
    """The longest step at which every test on the keyboard went mostly wrong, unless a quicker one went well."""
    tests = [each for each in results if not isinstance(each, SwitchResult)]
    failed = [(each.step, _mostly_wrong(each)) for each in tests if _scores([each], each.kind)]
    managed = min((step for step, wrong in failed if not wrong), default=math.inf)
    return max((step for step, wrong in failed if wrong and step < managed), default=None)


def _mostly_wrong(test: ScanResult | TypingResult) -> bool:
    return (test.right or 0) < 0.5 if isinstance(test, ScanResult) else (test.wrong or 0) > 0.5


def _pace(advice: Advice, keyboard: Keyboard, results: Sequence[Result]) -> None:
    step = rules.step_for(results)
    if (failed := _failed_step(results)) and (not step or step <= SLOWER * failed):
        # Reacting to a cue is easier than finding a key, so the test on the keyboard has the last word.
        step = max(step, keyboard.value("step")) if step else None
        remark = _(
            "Most keys went wrong at {step} on each. Try again more slowly, or begin with the first lesson."
        )
        advice.remarks.append(remark.format(step=seconds(failed)))
    for figure, new, title, reason in (
        (
            "step",
            step,
            _("Time on each key"),
            _("Nearly all of the reactions fit into it."),
        ),
        (
            "first_delay",
            rules.first_delay_for(results),
            _("Extra time on the first"),
            _("Time to let go and to look, before the next press."),
        ),
    ):
        old, key = keyboard.value(figure), keyboard.key(figure)
        if key and new and abs(new - old) > max(0.08 * old, 0.051):
            change = Change(title, seconds(old), seconds(new), reason)
            advice.change(("outputs", keyboard.name), {key: new}, change)


def _filters(advice: Advice, profile: Profile, site: str, test: SwitchResult, muscle: str) -> None:
    bounce, twitch = rules.bounce_in(test), rules.twitch_in(test)
    doubles = any(f"{site}.double" in profile.bindings(mode) for mode in profile.modes)
    for key, new, title, reason in (
        (
            "hold_ms",
            rules.hold_for([test]),
            _("Long squeeze"),
            _("Ordinary presses came near it. The rhythms slow down too: practise them again."),
        ),
        (
            "ignore_repeat_ms",
            None if doubles else bounce,
            _("Ignore repeats for"),
            _("The muscle pressed again by itself just after letting go."),
        ),
        (
            "min_contraction_ms",
            # What was measured had passed the present limit already.
            twitch and twitch + test.shortest,
            _("Shortest contraction"),
            _("The false presses were much briefer than the meant ones."),
        ),
    ):
        old = getattr(profile.sites[site], key) / 1000
        if new and old < new <= 5:
            change = Change(f"{title} ({muscle})", seconds(old), seconds(new), reason)
            advice.change(("sites", site), {key: round(1000 * new)}, change)
    remarks = []
    if (test.missed or 0) >= MANY_MISSES:
        remark = _(
            "{share} of the cues were missed. Calibrate again, or lower the threshold, and test again."
        )
        remarks.append(remark.format(share=percent(test.missed)))
    if (test.false_rate or 0) >= MANY_FALSE and not ((bounce and not doubles) or twitch):
        remarks.append(_("It presses by itself. Raise the threshold, or compare methods: some forgive that."))
    if rules.tired(test):
        remarks.append(
            _("It tired during the test. Plan rests, and prefer the method with the fewest presses.")
        )
    advice.remarks += [f"{muscle}: {remark}" for remark in remarks]
