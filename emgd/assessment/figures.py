"""Results in the therapist's words: each test's figures, side by side and over visits."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from emgd.assessment import rules
from emgd.assessment.results import Result, ScanResult, SwitchResult, share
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
    return "–" if value is None else _("{value:.2f} s", value=value)


def percent(value: float | None) -> str:
    return "–" if value is None else f"{value:.0%}"


def tenths(value: float | None) -> str:
    return "–" if value is None else f"{value:.1f}"


def _change(value: float | None) -> str:
    return "–" if value is None else f"{round(100 * value):+}%".replace("-", "−")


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
            Figure(_("Strength by the end"), lambda r: r.change("strength"), _change, 0),
        ]
    if kind == "scan":
        return [
            Figure(_("Right keys a minute"), lambda r: r.rate, tenths, 1, plotted=True),
            Figure(_("Right"), lambda r: r.right, percent, 1),
            Figure(_("Wrong choices a key"), lambda r: r.mean("wrong"), tenths),
            Figure(_("Let pass a key"), lambda r: r.mean("passed"), tenths, 0),
            Figure(_("Presses a key"), lambda r: r.mean("presses"), tenths),
        ]
    return [
        Figure(_("Words a minute"), lambda r: r.rate, tenths, 1, plotted=True),
        Figure(_("Wrong keys"), lambda r: r.wrong, percent),
        Figure(_("Errors left"), lambda r: r.total("left"), lambda value: f"{value:.0f}"),
        Figure(_("Presses a letter"), lambda r: share(r.total("presses"), r.total("characters")), tenths),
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


def summary(visits: Mapping[date, Sequence[Result]], day: date, methods: Methods) -> list[str]:
    """That visit in plain sentences, each beside the last visit that tested the same."""

    def latest(results: Sequence[Result]) -> dict[tuple[str, str], Result]:
        ordered = sorted(results, key=lambda each: (each.when.date(), each.finished, each.when))
        return {(each.kind, way_of(each, methods)): each for each in ordered}

    earlier = latest([each for when, visit in visits.items() if when < day for each in visit])
    sentences = []
    for (kind, way), result in sorted(
        latest(visits.get(day, ())).items(), key=lambda i: KINDS.index(i[0][0])
    ):
        sentence, figure = f"{way}: {_sentence(result)}", figures_of(kind)[0]
        if (before := earlier.get((kind, way))) and figure.of(before) is not None:
            was = _("{figure} on {day}: {value}.")
            when, value = before.when.date(), figure.text(figure.of(before))
            sentence += " " + was.format(figure=figure.title, day=day_title(when), value=value)
        sentences.append(sentence)
    return sentences


def day_title(day: date) -> str:
    """With the month's name, so that it reads the same in every country."""
    return _("{day} {month} {year}", day=day.day, month=_(f"{day:%b}"), year=day.year)


def _sentence(result: Result) -> str:
    if isinstance(result, SwitchResult):
        hits, false = len(result.reactions), len(result.false_presses)
        return (
            _("answered {hits} of {cues} cues", hits=hits, cues=result.count)
            + _(", usually in {time}", time=seconds(result.reaction)) * bool(hits)
            + _(". False presses: {count} in {time:.0f} s.", count=false, time=result.seconds)
            + _(" It tired as the test went on.") * rules.tired(result)
        )
    if isinstance(result, ScanResult):
        right = sum(each.right for each in result.attempts)
        words = _("chose {right} of {keys} keys rightly, taking {time} s for each.")
        return words.format(right=right, keys=result.count, time=tenths(result.mean("seconds")))
    words = _("typed {rate} words a minute, and {wrong} of the keys were wrong.")
    return words.format(rate=tenths(result.rate), wrong=percent(result.wrong))
