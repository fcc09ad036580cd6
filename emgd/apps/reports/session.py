"""The page about one recording."""

from collections import defaultdict

import numpy as np

from emgd.apps.reports.fatigue import FEWEST_POINTS, SHORTEST_S, Fatigue
from emgd.apps.reports.figures import chance, duration, key_figures, site_title, time_axis, with_unit
from emgd.apps.reports.survey import Detections, SiteSurvey, Survey
from emgd.apps.reports.trace import SLOWEST_FOR_SPECTRUM_HZ
from emgd.dsp import Fault
from emgd.i18n import translate as _
from emgd.report.axis import number
from emgd.report.page import Page
from emgd.report.plot import Plot
from emgd.runtime.status import advice, remedy

CLOSE_UP_S = 20.0
UNEVEN = 2.0


def session_page(survey: Survey, profile_name: str) -> Page:
    page = Page(_("Recording: {name}", name=survey.path.name))
    page.paragraph(
        _(
            "{length} at {rate}, read with the profile “{profile}”.",
            length=duration(survey.seconds),
            rate=number(survey.rate, "Hz", 5),
            profile=profile_name,
        )
    )
    for name, site in survey.sites.items():
        page.heading(site_title(name, site))
        add_warnings(page, site)
        page.table([_("Measure"), _("Value"), _("What it means")], key_figures([site]))
        page.heading(_("Events on the signal"), 3)
        add_signal(page, site, survey)
        if site.detections:
            _add_close_up(page, site.detections, site.unit)
            _add_faults(page, site.detections, survey.seconds)
        if len(site.activity.contractions):
            page.heading(_("Effort"), 3)
            _add_effort(page, site, survey.seconds)
        page.heading(_("Fatigue"), 3)
        page.paragraph(fatigue_verdict(site, survey.rate))
        if len(site.fatigue.times) > 1:
            _add_fatigue(page, site.fatigue, survey.seconds)
    add_interpreted(page, survey)
    return page


def add_warnings(page: Page, site: SiteSurvey) -> None:
    seen = len(site.activity.contractions)
    if not site.detections:
        page.warning(
            _("This site is not calibrated, so it gives no events. The other measures need no calibration.")
        )
    elif seen and not 0.5 <= len(site.detections.presses) / seen <= 2:
        page.warning(
            _(
                "The presses are far from matching the contractions: compare them under the signal. The calibration "
                "may be for another gain or placement. Signal-to-noise, effort and fatigue do not depend on it."
            )
        )
    for concern, t in site.detections.concerns.items() if site.detections else ():
        page.warning(_("By {time}, {advice}.", time=duration(t), advice=advice(concern)))
    if np.isnan(site.activity.iemg).all():
        page.warning(_("All of the signal is missing, flat or faulty, so nothing can be measured."))
    elif not seen:
        page.warning(
            _("No contraction stands out from rest, so signal-to-noise and fatigue cannot be measured.")
        )


def add_signal(page: Page, site: SiteSurvey, survey: Survey) -> None:
    label, unit_s = time_axis(survey.seconds)
    trace, detections = site.trace, site.detections
    plot = Plot(_("The signal and its events"), label, with_unit(_("Signal"), site.unit))
    plot.include(x=[0, survey.seconds / unit_s])
    if survey.rate == trace.rate:  # a frame is one sample, and has no thickness
        plot.line(trace.times / unit_s, trace.low)
    else:
        plot.band(trace.times / unit_s, trace.low, trace.high)
    plot.lane(_("contraction"), site.activity.contractions / trace.rate / unit_s)
    caption = _("The rows under the signal mark the contractions seen in it, and what the detector gave.")
    if detections:
        plot.lane(_("pressed"), np.divide(detections.presses, unit_s))
        for kind, times in detections.events.items():
            if kind not in ("press", "release"):
                plot.lane(_(kind), np.repeat(times, 2) / unit_s)
        if detections.faults:
            plot.lane(_("fault"), np.divide([fault[:2] for fault in detections.faults], unit_s))
        counts = ", ".join(
            f"{_(kind)}\N{NO-BREAK SPACE}{len(times)}" for kind, times in detections.events.items()
        )
        caption += " " + _("Events: {counts}.", counts=counts or _("none"))
    page.figure(plot, caption)


def add_interpreted(page: Page, survey: Survey) -> None:
    if survey.interpreted or survey.notices or not survey.sites:
        page.heading(_("Events of pairs and interpreters in {name}", name=survey.path.name))
        for notice in survey.notices:
            page.warning(notice)
        rows = [
            [name, number(len(t)), duration(t[0]), duration(t[-1])] for name, t in survey.interpreted.items()
        ]
        page.table([_("Event"), _("Times"), _("First at"), _("Last at")], rows or [[_("none"), "0", "", ""]])


def fatigue_verdict(site: SiteSurvey, rate: float) -> str:
    if site.settings.envelope:
        return _(
            "Fatigue cannot be judged: this sensor sends an envelope, which has none of the muscle's spectrum."
        )
    if rate < SLOWEST_FOR_SPECTRUM_HZ:
        return _(
            "Fatigue cannot be judged: it needs at least {rate} samples a second.",
            rate=SLOWEST_FOR_SPECTRUM_HZ,
        )
    if not (trend := site.fatigue.trend):
        return _(
            "There is too little evidence to judge fatigue. It needs {fewest} contractions of half a "
            "second or more over at least {seconds:g} seconds, or one long hold. Usable here: {count}.",
            fewest=FEWEST_POINTS,
            seconds=SHORTEST_S,
            count=len(site.fatigue.times),
        )
    if not trend.clear:
        verdict = _("No clear sign of fatigue, which does not rule it out.")
    elif trend.change < 0:
        verdict = _("The spectrum fell, as it does when a muscle tires.")
    else:
        verdict = _("The spectrum rose, which is no sign of fatigue.")
    weak, strong = np.percentile(site.activity.efforts, [10, 90])
    if trend.clear and strong > UNEVEN * weak:
        verdict += " " + _("But the contractions differ much in strength, and that alone can move it.")
    figures = _(
        "The median frequency's trend runs from {start:.0f} to {end:.0f} Hz ({change:+.0%}), "
        "or {slope} ± {margin} Hz a minute ({p})."
    )
    return f"{verdict} " + figures.format(
        start=trend.start_hz,
        end=trend.end_hz,
        change=trend.change,
        slope=number(trend.hz_per_minute, digits=2),
        margin=number(trend.margin, digits=2),
        p=chance(trend.p),
    )


def _add_close_up(page: Page, detections: Detections, unit: str) -> None:
    watched = np.array(detections.watched)
    first = detections.presses[0][0] if detections.presses else 0.0
    start = min(first - 2, watched[-1, 0] - CLOSE_UP_S) if first < watched[-1, 0] else 0.0
    start = max(start, 0.0)
    times, amplitude, on, off = watched[(watched[:, 0] >= start) & (watched[:, 0] <= start + CLOSE_UP_S)].T
    plot = Plot(
        _("The detector's amplitude and thresholds"), _("Time (seconds)"), with_unit(_("Amplitude"), unit)
    )
    plot.line(times, amplitude, _("amplitude"))
    plot.line(times, on, _("threshold to press"), style=1)
    plot.line(times, off, _("threshold to release"), style=2)
    plot.lane(_("pressed"), detections.presses)
    page.figure(
        plot,
        _(
            "A close-up, as the detector sees it. Contractions should clear both thresholds, and rest stay below."
        ),
    )


def _add_faults(page: Page, detections: Detections, seconds: float) -> None:
    spans = defaultdict[Fault, list[tuple[float, float]]](list)
    for start, stop, fault in detections.faults:
        spans[fault].append((start, min(stop, seconds)))
    if spans:
        page.heading(_("Faults"), 3)
        page.table(
            [_("First at"), _("Times"), _("In all"), _("Cause and remedy")],
            [
                [duration(each[0][0]), number(len(each)), duration(float(np.diff(each).sum())), remedy(fault)]
                for fault, each in spans.items()
            ],
        )


def _add_effort(page: Page, site: SiteSurvey, seconds: float) -> None:
    label, unit_s = time_axis(seconds)
    activity = site.activity
    plot = Plot(_("The effort of each contraction"), label, with_unit(_("Mean IEMG"), site.unit), height=140)
    plot.include(y=[0])
    plot.points(
        activity.contractions.mean(axis=1) / site.trace.rate / unit_s, activity.efforts, _("a contraction")
    )
    plot.line([0, seconds / unit_s], [activity.mean_iemg] * 2, _("the whole recording"), style=1)
    method = (
        _("For this sensor, IEMG is its own envelope, less its resting level.")
        if site.settings.envelope
        else _("IEMG is the signal's size, rectified and smoothed over 16 ms.")
    )
    page.figure(plot, f"{method} " + _("If it climbs during one task, the same work is costing more."))


def _add_fatigue(page: Page, fatigue: Fatigue, seconds: float) -> None:
    label, unit_s = time_axis(seconds)
    plot = Plot(_("The median frequency of each contraction"), label, _("Median frequency (Hz)"), height=140)
    plot.include(x=[0, seconds / unit_s], y=np.mean(fatigue.median_hz) * np.array([0.85, 1.15]))
    plot.points(fatigue.times / unit_s, fatigue.median_hz, _("a contraction, or part of a long one"))
    if trend := fatigue.trend:
        plot.line(fatigue.times[[0, -1]] / unit_s, [trend.start_hz, trend.end_hz], _("trend"), style=1)
    page.figure(
        plot, _("A steady fall suggests fatigue. A change of force, posture or electrodes can move it too.")
    )
