"""What the pages about one recording and about two have in common."""

import math
from collections.abc import Sequence

import numpy as np

from emgd.apps.reports.survey import SiteSurvey
from emgd.i18n import translate as _
from emgd.report.axis import number

IN_MINUTES_S = 600


def time_axis(seconds: float) -> tuple[str, float]:
    """Its label, and the seconds in its unit."""
    return (_("Time (minutes)"), 60.0) if seconds > IN_MINUTES_S else (_("Time (seconds)"), 1.0)


def duration(seconds: float) -> str:
    return number(seconds / 60, _("min")) if seconds > IN_MINUTES_S else number(seconds, _("s"))


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit or _('sensor units')})"


def chance(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def site_title(name: str, site: SiteSurvey) -> str:
    return f"{name} ({site.settings.muscle})" if site.settings.muscle else name


def key_figures(sites: Sequence[SiteSurvey]) -> list[list[str]]:
    """Rows of a name, its value for each site, and what it means. Rows that no site can fill are left out."""
    envelope = sites[0].settings.envelope
    meanings = [
        (_("Contractions"), _("Seen in the signal itself, whatever the calibration.")),
        (_("Presses"), _("Given by the detector. There should be one for each contraction.")),
        (_("Faults"), _("Times when the signal was not trusted, so nothing could be pressed.")),
        (
            _("Signal-to-noise"),
            _("The rise in a contraction, against the unsteadiness of rest. Higher is better.")
            if envelope
            else _("Contraction against rest: 20 dB is ten times, and 6 dB only twice."),
        ),
        (_("The same with hum"), _("Before mains hum is removed. If far lower, check the electrodes.")),
        (_("Mean IEMG"), _("Overall effort. For one task, less means less risk of overuse.")),
        (_("IEMG when tense"), _("How hard the muscle works in a contraction.")),
        (_("IEMG at rest"), _("Noise, and any tension that remains.")),
        (_("Time tense"), _("The share of the time in which the muscle had no rest.")),
        (_("Median frequency"), _("The middle of the contractions' spectrum. It falls as a muscle tires.")),
    ]
    rows = zip(meanings, *map(_values, sites), strict=True)
    return [[name, *values, meaning] for (name, meaning), *values in rows if set(values) != {number(None)}]


def _values(site: SiteSurvey) -> list[str]:
    activity, detections, medians = site.activity, site.detections, site.fatigue.median_hz
    return [
        number(len(activity.contractions)),
        number(len(detections.presses) if detections else None),
        number(len(detections.faults) if detections else None),
        number(round(activity.snr_db, 1), "dB"),
        number(round(activity.snr_with_hum_db, 1) if site.mains else None, "dB"),
        number(
            activity.mean_iemg if len(activity.efforts) or not site.settings.envelope else None, site.unit
        ),
        number(activity.tense_iemg, site.unit),
        number(activity.rest_iemg, site.unit),
        number(100 * activity.tense_share, "%", digits=2),
        number(float(np.mean(medians)) if len(medians) else math.nan, "Hz"),
    ]
