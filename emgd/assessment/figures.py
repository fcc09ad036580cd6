"""Results in the therapist's words: each test's figures, side by side and over visits."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from emgd.assessment import rules
from emgd.assessment.results import Result, ScanResult, SwitchResult, share
from emgd.i18n import plural
from emgd.i18n import translate as _
from emgd.selection import Method

KINDS = ("switch", "scan", "typing")
Methods = Mapping[str, type[Method]]


class Figure(NamedTuple):
    title: str
    of: Callable[[Any], float | None]
    text: Callable[[float | None], str]
    better: int = -1
    """1 if more is better, -1 if less, and 0 if neither."""
    plotted: bool = False


class Trend(NamedTuple):
    figure: Figure
    lines: dict[str, dict[date, float]]
    """For each muscle and method, the last value of each visit."""


def seconds(value: float | None) -> str:
    return "–" if value is None else _("{value:.2f}\xa0s", value=value)


def percent(value: float | None) -> str:
    return "–" if value is None else f"{value:.0%}"


def tenths(value: float | None) -> str:
    return "–" if value is None else f"{value:.1f}"


def _change(value: float | None) -> str:
    return "–" if value is None else f"{round(100 * value):+}%".replace("-", "−").replace("+0", "0")


def kind_title(kind: str) -> str:
    return {"switch": _("Switch test"), "scan": _("Scanning test"), "typing": _("Typing test")}[kind]


def method_title(name: str, methods: Methods) -> str:
    return _(title) if (title := methods.get(name, Method).title) else name.capitalize()


def figures_of(kind: str) -> list[Figure]:
    if kind == "switch":
        return [
            Figure(_("Reaction"), lambda r: r.reaction, seconds, plotted=True),
            Figure(_("Release"), lambda r: r.release, seconds, plotted=True),
            Figure(_("Missed"), lambda r: r.missed, percent, plotted=True),
            Figure(_("False presses a minute"), lambda r: r.false_rate, tenths, plotted=True),
            Figure(_("Change in strength"), lambda r: r.change("strength"), _change, 0),
        ]
    if kind == "scan":
        return [
            Figure(_("Net keys a minute"), lambda r: r.rate, tenths, 1, plotted=True),
            Figure(_("Right"), lambda r: r.right, percent, 1),
            Figure(_("Slips per key"), lambda r: r.mean("wrong"), tenths),
            Figure(_("Let pass per key"), lambda r: r.mean("passed"), tenths, 0),
            Figure(_("Presses per key"), lambda r: r.mean("presses"), tenths),
        ]
    return [
        Figure(_("Words a minute"), lambda r: r.rate, tenths, 1, plotted=True),
        Figure(_("Wrong keys"), lambda r: r.wrong, percent),
        Figure(_("Errors left"), lambda r: r.total("left"), lambda value: f"{value:.0f}"),
        Figure(_("Presses per letter"), lambda r: share(r.total("presses"), r.total("characters")), tenths),
    ]


def way_of(result: Result, methods: Methods) -> str:
    """What was tested: the muscle, and the method if there was one."""
    method = "" if isinstance(result, SwitchResult) else method_title(result.method, methods)
    way = ", ".join(filter(None, [result.muscle or result.site, method]))
    return _("{way} (simulated)", way=way) if result.simulated else way


def extent_of(result: Result) -> str:
    """How much was done, and at what pace."""
    if isinstance(result, SwitchResult):
        done = _("Cues: {count}", count=result.count)
    elif isinstance(result, ScanResult):
        done = _("Keys: {count}, step {step}", count=result.count, step=seconds(result.step))
    else:
        letters = round(result.total("characters"))
        done = _("Letters: {count}, step {step}", count=letters, step=seconds(result.step))
    return done if result.finished else _("{done}, cut short", done=done)


def trends(visits: Mapping[date, Sequence[Result]], methods: Methods) -> list[Trend]:
    """A finished test outranks one of the same day that was cut short."""
    found = []
    for kind in KINDS:
        results = [each for visit in visits.values() for each in visit if each.kind == kind]
        for figure in (figure for figure in figures_of(kind) if figure.plotted):
            lines: dict[str, dict[date, float]] = {}
            for result in sorted(results, key=lambda each: (each.when.date(), each.finished, each.when)):
                if (value := figure.of(result)) is not None:
                    lines.setdefault(way_of(result, methods), {})[result.when.date()] = value
            found += [Trend(figure, lines)] * bool(lines)
    return found


def summary(visits: Mapping[date, Sequence[Result]], day: date, methods: Methods) -> list[tuple[str, str]]:
    """What was tested at that visit, and the outcome in plain sentences, beside the last visit that tested the same."""

    def latest(results: Sequence[Result]) -> dict[tuple[str, str], Result]:
        ordered = sorted(results, key=lambda each: (each.when.date(), each.finished, each.when))
        return {(each.kind, way_of(each, methods)): each for each in ordered}

    earlier = latest([each for when, visit in visits.items() if when < day for each in visit])
    now = sorted(latest(visits.get(day, ())).items(), key=lambda item: KINDS.index(item[0][0]))
    return [
        (way, f"{_sentence(result)} {_before(earlier.get((kind, way)))}".strip())
        for (kind, way), result in now
    ]


def day_title(day: date) -> str:
    """With the month's name, so that it reads the same in every country."""
    return _("{day} {month} {year}", day=day.day, month=_(f"{day:%b}"), year=day.year)


def _sentence(result: Result) -> str:
    if isinstance(result, SwitchResult):
        hits, false = len(result.reactions), len(result.false_presses)
        sentences = [
            _("Answered {hits} of {cues} cues.", hits=hits, cues=result.count),
            _("The usual reaction took {time}.", time=seconds(result.reaction)) * bool(hits),
            plural("There was {count} false press.", "There were {count} false presses.", false)
            if false
            else _("There were no false presses."),
            _("The muscle tired as the test went on.") * rules.tired(result),
        ]
        return " ".join(filter(None, sentences))
    if isinstance(result, ScanResult):
        right = sum(each.right for each in result.attempts)
        words = _("Chose {right} of {keys} keys correctly, in {time}\xa0s each.")
        return words.format(right=right, keys=result.count, time=tenths(result.mean("seconds")))
    words = _("Typed {rate} words a minute, and {wrong} of the keys were wrong.")
    return words.format(rate=tenths(result.rate), wrong=percent(result.wrong))


def _before(result: Result | None) -> str:
    if not result:
        return ""
    day = day_title(result.when.date())
    if isinstance(result, SwitchResult):
        words = _("On {day} the reaction took {time}.", day=day, time=seconds(result.reaction))
        return words * bool(result.reactions)
    if isinstance(result, ScanResult):
        words = _("On {day} it was {right}, in {time}\xa0s each.")
        return words.format(day=day, right=percent(result.right), time=tenths(result.mean("seconds")))
    return _("On {day} it was {rate} words a minute.", day=day, rate=tenths(result.rate))
