"""The page about daily use, from counts alone."""

import math
from datetime import date, timedelta

import numpy as np

from emgd.i18n import translate as _
from emgd.report.axis import number
from emgd.report.page import Page
from emgd.report.plot import Plot
from emgd.runtime.daemon.usage_file import KEPT_DAYS, Days, Totals

WEEK = 7
LISTED_DAYS = 31
MUCH_DRIFT = 30.0
SCANNING = ("selections", "corrections")


def daily_page(days: Days, problems: list[str], profile_name: str) -> Page:
    page = Page(_("Daily use: {profile}", profile=profile_name))
    for problem in problems:
        page.warning(problem)
    if not days:
        page.paragraph(
            _(
                "Nothing has been counted yet. Counts appear after a minute on this profile with a real sensor."
            )
        )
        return page
    days = dict(sorted(days.items())[-KEPT_DAYS:])
    first, last = min(days), max(days)
    page.paragraph(
        _(
            "From {first} to {last}. emgd keeps only these daily totals: no signal, no times and no text.",
            first=first,
            last=last,
        )
    )
    _add_summary(page, days)
    sites = sorted({site for totals in days.values() for site in totals.get("threshold_s", {})})
    for site in sites:
        latest = next(
            (d for totals in reversed(days.values()) if not math.isnan(d := _drift(totals, site))), 0
        )
        if abs(latest) >= MUCH_DRIFT:
            page.warning(
                _(
                    "When last used, the thresholds of “{site}” were {drift:+.0f}% from calibration. Calibrate again.",
                    site=site,
                    drift=latest,
                )
            )
    _add_plots(page, days, sites)
    page.heading(_("The latest days"))
    page.table(
        [_("Day"), *(name for name, _meaning in _meanings()), _("Drift")],
        [
            [str(day), *_values([days[day]]), _drifts(days[day])]
            for day in sorted(days, reverse=True)[:LISTED_DAYS]
        ],
    )
    return page


def _meanings() -> list[tuple[str, str]]:
    return [
        (_("Hours"), _("How long a sensor was sending signal.")),
        (_("Presses"), _("Not counting those made while paused or calibrating.")),
        (_("Selections"), _("Choices made by scanning.")),
        (_("Corrections"), _("Choices taken back. Many suggest false presses, or too fast a scan.")),
        (_("Drop-outs"), _("A sensor's signal stopped. Check its cable and battery.")),
        (_("Faults"), _("A site's signal was flat, clipped or garbled. Check its electrodes.")),
    ]


def _values(period: list[Totals]) -> list[str]:
    figures = [("time", "signal_s"), ("presses", None), *(("counts", name) for name in SCANNING)]
    seconds, *counts = (
        sum(_total(totals, kind, name) for totals in period)
        for kind, name in (*figures, ("dropouts", None), ("faults", None))
    )
    return [number(round(seconds / 3600, 2), digits=2), *map(number, counts)]


def _total(totals: Totals, kind: str, name: str | None = None) -> float:
    figures = totals.get(kind, {})
    return figures.get(name, 0) if name else sum(figures.values())


def _drift(totals: Totals, site: str) -> float:
    seconds = _total(totals, "threshold_s", site)
    return 100 * (_total(totals, "threshold_sum", site) / seconds - 1) if seconds else math.nan


def _drifts(totals: Totals) -> str:
    watched = [site for site, seconds in totals.get("threshold_s", {}).items() if seconds]
    return ", ".join(f"{site} {round(_drift(totals, site)):+}%" for site in watched)


def _add_summary(page: Page, days: Days) -> None:
    last = max(days)
    weeks = [[totals for day, totals in days.items() if (last - day).days // WEEK == ago] for ago in (0, 1)]
    periods = [*weeks, list(days.values())]
    rows = [
        [name, *v, meaning] for (name, meaning), *v in zip(_meanings(), *map(_values, periods), strict=True)
    ]
    for name in sorted(
        {name for totals in days.values() for name in totals.get("counts", {})} - set(SCANNING)
    ):
        sums = [number(sum(_total(totals, "counts", name) for totals in period)) for period in periods]
        rows.append([name, *sums, _("Counted by one of the outputs.")])
    page.table([_("Total"), _("Latest week"), _("Week before"), _("All days"), _("What it means")], rows)


def _add_plots(page: Page, days: Days, sites: list[str]) -> None:
    last = max(days)
    days = {day: totals for day, totals in days.items() if (last - day).days < KEPT_DAYS}
    places = [(day - last).days for day in days]
    span = min(max(-places[0], WEEK - 1), (last - date.min).days)
    ticks = {float(-ago): str(last - timedelta(ago)) for ago in range(0, span + 1, math.ceil(span / 7) or 1)}

    def plot(title: str, label: str) -> Plot:
        page.heading(title)
        new = Plot(title, _("Day"), label, height=120, x_ticks=ticks)
        new.include(x=[-span - 0.6, 0.6])
        return new

    presses = plot(_("Presses"), _("Presses a day"))
    presses.bars(places, [_total(totals, "presses") for totals in days.values()])
    page.figure(
        presses, _("How much the switch was used. A sudden fall may mean that it has become hard to use.")
    )

    selections, corrections = (
        np.array([_total(t, "counts", name) for t in days.values()]) for name in SCANNING
    )
    if selections.any():
        errors = plot(_("Corrections"), _("Corrections for each 100 selections"))
        errors.include(y=[0])
        errors.points(places, 100 * corrections / np.where(selections > 0, selections, np.nan))
        page.figure(errors, _("A rise suggests false presses, tiredness, or too fast a scan."))
    elif corrections.any():
        errors = plot(_("Corrections"), _("Corrections a day"))
        errors.bars(places, corrections)
        page.figure(errors, _("A rise suggests false presses, tiredness, or too fast a scan."))

    trouble = plot(_("Drop-outs and faults"), _("Drop-outs and faults a day"))
    trouble.bars(places, [_total(totals, "dropouts") + _total(totals, "faults") for totals in days.values()])
    page.figure(
        trouble, _("Each left the user without a switch for a while. Unplugging and sleep count too.")
    )

    if sites:
        drift = plot(_("Threshold drift"), _("Thresholds against calibration (%)"))
        drift.include(y=[-10, 10])
        for style, site in enumerate(sites):
            drift.points(places, [_drift(totals, site) for totals in days.values()], site, style)
        page.figure(
            drift,
            _(
                "Each day's mean. The adaptive detector follows the signal, so a lasting move from 0 means that the "
                "electrodes or the muscle have changed. A fixed threshold stays at 0."
            ),
        )
