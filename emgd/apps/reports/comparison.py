"""The page about two recordings: effort as Fukuoka et al. compare it, and synchrony and noise as Ueno et al. do."""

import numpy as np
from scipy import stats

from emgd.apps.reports.fatigue import SIGNIFICANT
from emgd.apps.reports.figures import chance, duration, key_figures, site_title, time_axis, with_unit
from emgd.apps.reports.session import add_interpreted, add_signal, add_warnings, fatigue_verdict
from emgd.apps.reports.survey import SiteSurvey, Survey
from emgd.apps.reports.synchrony import GRID_HZ, find_synchrony, on_grid
from emgd.apps.reports.trace import BAND_HZ
from emgd.i18n import translate as _
from emgd.report.axis import number
from emgd.report.page import Page
from emgd.report.plot import Plot

FEWEST_CONTRACTIONS = 5
IN_STEP = 0.7
SHOWN_S = 30
SAME_REST = 1.5
SAME_SNR_DB = 1.0


def comparison_page(first: Survey, second: Survey, profile_name: str, notes: list[str]) -> Page:
    page = Page(_("Two recordings compared"))
    surveys = {"A": first, "B": second}
    page.table(
        [_("Recording"), _("Length"), _("Rate")],
        [
            [f"{key}: {s.path.name}", duration(s.seconds), number(s.rate, "Hz", 5)]
            for key, s in surveys.items()
        ],
    )
    page.paragraph(_("Both are read with the profile “{profile}”.", profile=profile_name))
    for note in notes:
        page.warning(note)
    if first.rate != second.rate and min(first.rate, second.rate) <= 2 * BAND_HZ[1]:
        page.warning(
            _("The slower recording holds less of the muscle's spectrum, which may lower its figures.")
        )
    for name, a in first.sites.items():
        b = second.sites[name]
        page.heading(site_title(name, a))
        page.table([_("Measure"), "A", "B", _("What it means")], key_figures([a, b]))
        page.heading(_("Effort"), 3)
        _add_effort(page, a, b)
        page.heading(_("Signal-to-noise"), 3)
        page.paragraph(_noise_verdict(b.activity.snr_db - a.activity.snr_db))
        page.heading(_("Synchrony"), 3)
        _add_synchrony(page, a, b)
        for key, survey in surveys.items():
            page.heading(f"{key}: {survey.path.name}", 3)
            add_warnings(page, survey.sites[name])
            add_signal(page, survey.sites[name], survey)
            page.paragraph(fatigue_verdict(survey.sites[name], survey.rate))
    for survey in surveys.values():
        add_interpreted(page, survey)
    return page


def _add_effort(page: Page, a: SiteSurvey, b: SiteSurvey) -> None:
    one, other = a.activity, b.activity
    if a.unit and b.unit and a.unit != b.unit:
        page.warning(_("A is in {a} and B in {b}, so their amplitudes are not compared.", a=a.unit, b=b.unit))
        return
    if one.mean_iemg > 0 and other.mean_iemg > 0 and (len(one.efforts) or not a.settings.envelope):
        share = number(100 * other.mean_iemg / one.mean_iemg)
        page.paragraph(_("Over the whole recording, B's mean IEMG is {share}% of A's.", share=share))
    page.paragraph(_effort_verdict(one.efforts, other.efforts))
    caution = _(
        "Amplitudes compare only at equal gain, with the same electrodes in the same place. To compare two kinds "
        "of electrode as Fukuoka et al. did, record the effort with the same one in both trials."
    )
    if one.rest_iemg > 0 and (
        other.rest_iemg > SAME_REST * one.rest_iemg or other.rest_iemg < one.rest_iemg / SAME_REST
    ):
        caution += " " + _(
            "Here B's rest is {ratio} times A's, so the gain or the noise differs.",
            ratio=number(other.rest_iemg / one.rest_iemg, digits=2),
        )
    page.warning(caution)
    if len(one.efforts) and len(other.efforts):
        plot = Plot(
            _("The effort of each contraction"),
            _("Recording"),
            with_unit(_("Mean IEMG"), a.unit or b.unit),
            x_ticks={0: "A", 1: "B"},
        )
        plot.include([-0.5, 1.5], [0])
        for place, efforts in enumerate((one.efforts, other.efforts)):
            spread = np.linspace(-0.3, 0.3, len(efforts) + 2)[1:-1]
            plot.points(place + spread, efforts, style=place)
            plot.line([place - 0.35, place + 0.35], [efforts.mean()] * 2, style=2)
        page.figure(
            plot, _("Each mark is a contraction, in order, and each line their mean. Lower is less effort.")
        )


def _effort_verdict(a: np.ndarray, b: np.ndarray) -> str:
    if min(len(a), len(b)) < FEWEST_CONTRACTIONS:
        return _(
            "There are too few contractions to test the difference: each recording needs {fewest}.",
            fewest=FEWEST_CONTRACTIONS,
        )
    test = stats.mannwhitneyu(a, b)
    if not test.pvalue < SIGNIFICANT:
        verdict = _("The contractions do not differ significantly in IEMG ({p}, Mann–Whitney test).")
    elif test.statistic > len(a) * len(b) / 2:
        verdict = _("B's contractions have significantly lower IEMG than A's ({p}, Mann–Whitney test).")
    else:
        verdict = _("B's contractions have significantly higher IEMG than A's ({p}, Mann–Whitney test).")
    return verdict.format(p=chance(test.pvalue))


def _noise_verdict(gain_db: float) -> str:
    if np.isnan(gain_db):
        return _("It cannot be compared: each recording needs both rest and a contraction.")
    if abs(gain_db) < SAME_SNR_DB:
        verdict = _("The two are alike, to within 1 dB.")
    else:
        verdict = _(
            "{better} stands out from its noise better, by {gap:.1f} dB.",
            better="B" if gain_db > 0 else "A",
            gap=abs(gain_db),
        )
    return f"{verdict} " + _("This does not depend on gain, but it does on how hard the muscle worked.")


def _add_synchrony(page: Page, a: SiteSurvey, b: SiteSurvey) -> None:
    envelopes = [on_grid(site.trace.times, site.activity.iemg) for site in (a, b)]
    found = find_synchrony(*envelopes) if len(a.activity.efforts) and len(b.activity.efforts) else None
    if not found:
        page.paragraph(
            _("It cannot be measured: both need contractions, and two seconds of sound signal in common.")
        )
        return
    if found.correlation >= IN_STEP:
        verdict = _(
            "They rise and fall together: the envelopes correlate at r = {r} with B {lag} ms {side} A."
        )
    else:
        verdict = _(
            "They are not clearly in step: at best the envelopes correlate at r = {r}, with B {lag} ms {side} A."
        )
    side = _("ahead of") if found.lag_s < 0 else _("behind")
    page.paragraph(
        verdict.format(r=f"{found.correlation:.2f}", lag=number(abs(found.lag_s) * 1000), side=side)
        + " "
        + _(
            "Unshifted, r = {r}; 1 is a perfect match. This means something only if both were recorded "
            "at once.",
            r=number(round(found.unshifted, 2)),
        )
    )
    start = max(round((a.activity.contractions[0, 0] / a.trace.rate - 2) * GRID_HZ), 0)
    plot = Plot(_("Both envelopes"), time_axis(0)[0], _("IEMG (% of its own mean when tense)"))
    for style, (key, site) in enumerate((("A", a), ("B", b))):
        shown = envelopes[style][start : start + SHOWN_S * GRID_HZ]
        plot.line(
            (start + np.arange(len(shown))) / GRID_HZ, 100 * shown / site.activity.tense_iemg, key, style
        )
    page.figure(
        plot,
        _("The first contractions, unshifted and scaled alike. Sensors that agree rise and fall together."),
    )
