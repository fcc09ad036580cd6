"""The report for a client's notes."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from emgd.apps.editor.pages.paper import markup
from emgd.apps.editor.pages.paper.charts import ACROSS, height_of, paint_trends
from emgd.apps.editor.pages.paper.markup import Html, bold, heading, html, paragraph, table
from emgd.apps.editor.pages.paper.sheet import WIDTH, Sheet, canvas
from emgd.assessment.advice import advise
from emgd.assessment.figures import Methods, Trend, day_title, method_title, percent, seconds, summary, trends
from emgd.assessment.keyboards import Keyboard
from emgd.assessment.records import Records
from emgd.calibration.muscles import title_of
from emgd.i18n import translate as _
from emgd.profile.model import Part, Profile


def client_of(profile: Profile) -> str:
    return profile.person.name or profile.path.stem


def report(profile: Profile, records: Records, day: date, methods: Methods) -> Sheet:
    """Of the visit on that day, with the trend up to it."""
    file, client = records.read(), client_of(profile)
    visits = {when: results for when, results in records.visits().items() if when <= day}
    visit = visits.get(day, [])
    disclaimer = _("Made by emgd, which is not a certified medical device. This report is no diagnosis.")
    sheet = Sheet(_("Switch access assessment"), f"{client}, {day_title(day)}. {disclaimer}")
    who = [(client, day_title(day), file.assessor_on(day) or "…" * 14)]
    simulated = _("Results marked as simulated came from the simulator, not the client.")
    outcomes = markup.outcomes(summary(visits, day, methods)) or paragraph(_("No test was given."))
    warning = paragraph(bold(simulated)) if any(each.simulated for each in visit) else ""
    results = html(markup.side_by_side(visit, methods), paragraph(markup.small(_meanings()))) if visit else ""
    advice = advise(profile, visit)
    # One that is recommended again has been undone.
    applied = [each for each in file.applied.get(day, ()) if each not in advice.changes]
    settings = _("Settings of “{profile}” on {day}", profile=profile.path.stem, day=day_title(date.today()))
    sections = {
        _("Summary"): html(outcomes, warning),
        _("Assessor's remarks"): paragraph(file.remarks.get(day, "")),
        _("Results"): results,
        _("Changed at this visit"): markup.changes(applied) if applied else "",
        # An earlier visit's would be held against today's settings.
        _("Recommended"): markup.advice(advice, visit) if visit and day == max(records.visits()) else "",
        settings: table((), _settings(profile, methods), (30,)),
        _("Over {count} visits", count=len(visits)): _trend(
            sheet, trends(visits, methods) * (len(visits) > 1)
        ),
    }
    sheet.lay_out_sections(
        [
            html(heading(sheet.title, 1), table((_("Client"), _("Date"), _("Assessor")), who, (40, 20))),
            *(html(heading(title), body) for title, body in sections.items() if body),
            paragraph("\n" + _("Signed: {line}", line="…" * 24)),
        ]
    )
    return sheet


def _trend(sheet: Sheet, found: list[Trend]) -> Html:
    rows = []
    for row in (found[at : at + ACROSS] for at in range(0, len(found), ACROSS)):
        with QPainter(image := canvas(WIDTH, height_of(row))) as painter:
            paint_trends(painter, QRectF(0, 0, WIDTH, height_of(row)), row)
        rows.append(paragraph(sheet.picture(image, WIDTH - 2)))
    return html(*rows)


def _meanings() -> str:
    return _(
        "Reaction and release are medians: from the cue to the start of the contraction, and from the press to"
        " letting go. Strength compares the last third of the presses with the first. Net keys are the right less the"
        " wrong ones. A word is five letters, and the time includes corrections. The best of a column is bold."
    )


def _settings(profile: Profile, methods: Methods) -> Iterator[tuple[str, str]]:
    for part in profile.devices.values():
        yield _("Sensor"), _(part.factory.title or part.keys.plugin)
    for name, site in profile.sites.items():
        if not (levels := site.calibration):
            yield title_of(name, site), _("Not calibrated.")
            continue
        threshold = percent((levels.on - levels.rest) / (levels.active - levels.rest))
        words = [
            _("Presses at {share} of the calibrating contraction.", share=threshold)
            * profile.is_muscle(name),
            _("Long from {time}.", time=seconds(site.hold_ms / 1000)),
            _("Ignores twitches under {time}.", time=seconds(site.min_contraction_ms / 1000))
            * bool(site.min_contraction_ms),
            _("Ignores repeats within {time}.", time=seconds(site.ignore_repeat_ms / 1000))
            * bool(site.ignore_repeat_ms),
        ]
        yield title_of(name, site), " ".join(filter(None, words))
    if keyboard := Keyboard.of(profile):
        if selecting := keyboard.site_for("select"):
            yield _("Muscle that selects"), title_of(selecting, profile.sites[selecting])
        if method := keyboard.value("method"):
            yield _("Way of choosing"), method_title(method, methods)
        titles = {"step": _("Time on each key"), "first_delay": _("Extra time on the first")}
        titles["rest"] = _("Pause after a choice")
        yield from ((title, seconds(keyboard.value(n))) for n, title in titles.items() if keyboard.key(n))
    parts: dict[str, Part[Any]] = {**profile.interpreters, **profile.outputs}
    yield _("Features"), ", ".join(_(part.factory.title or n) for n, part in parts.items())
