"""The page about a sensor's frequency response, after Fig. 3 of Ueno et al."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emgd.apps.reports.response import CORNER_DB, Response
from emgd.i18n import translate as _
from emgd.report.axis import number
from emgd.report.page import Page
from emgd.report.plot import Plot

SHOWN_DB = 60
MOST_MARKED = 100


def sweep_page(responses: Sequence[Response]) -> Page:
    page = Page(_("Frequency response"))
    absolute = all(each.absolute for each in responses)
    if not absolute:
        responses = _relative(page, responses)
    keys = ["A: ", "B: "] if len(responses) > 1 else [""]
    names = [key + each.path.name for key, each in zip(keys, responses, strict=True)]
    gain = _("Gain (dB)") if absolute else _("Relative gain (dB)")
    plot = Plot(_("Gain against frequency"), _("Frequency (Hz)"), gain, height=280, log_x=True)
    for style, (key, name, each) in enumerate(zip(keys, names, responses, strict=True)):
        shown = np.maximum(each.gain_db, each.peak_db - SHOWN_DB)
        plot.line(each.frequencies, shown, name, style)
        if len(shown) <= MOST_MARKED:
            plot.points(each.frequencies, shown, style=style)
        level = [each.peak_db - CORNER_DB] * 2
        plot.line(each.frequencies[[0, -1]], level, key + _("3 dB under the peak"), style=2 + style)
    page.figure(
        plot,
        _(
            "How much the sensor amplifies each frequency, down to 60 dB under its peak. "
            "For EMG it should be level from about 20 to 450 Hz, but for notches."
        ),
    )
    meanings = [
        (_("Peak gain"), _("Each 20 dB is ten times the amplitude; 6 dB less is half.")),
        (_("Lower −3 dB corner"), _("Slower changes, such as movement, are weakened.")),
        (_("Upper −3 dB corner"), _("Faster changes are weakened.")),
        (_("Notches"), _("Narrow dips, usually meant to remove mains hum.")),
        (_("Range measured"), _("Where the recording holds a clear sine wave.")),
        (_("Sensor's channel"), _("What came out of the sensor.")),
        (_("Oscillator's channel"), _("What went in, if it was recorded.")),
    ]
    rows = zip(meanings, *map(_values, responses), strict=True)
    page.table(
        [_("Measure"), *names, _("What it means")], [[name, *v, meaning] for (name, meaning), *v in rows]
    )
    if any(each.reference is None for each in responses):
        page.warning(
            _(
                "Without the oscillator's channel, its amplitude is taken to be constant, and whatever the sensor "
                "buries in noise is missed, such as the bottom of a notch."
            )
        )
    if any(each.reference is None and each.unused for each in responses):
        page.warning(_("There are other channels. If one is the oscillator's, name it with --reference."))
    return page


def _relative(page: Page, responses: Sequence[Response]) -> list[Response]:
    if any(each.absolute for each in responses):
        page.paragraph(_("One input's amplitude is unknown, so each curve has its own peak at 0 dB."))
        return [replace(each, gain_db=each.gain_db - each.peak_db) for each in responses]
    page.paragraph(_("The input's amplitude is unknown, so 0 dB is the greatest output."))
    top = max(each.peak_db for each in responses)
    return [replace(each, gain_db=each.gain_db - top) for each in responses]


def _values(response: Response) -> list[str]:
    low, high = response.corners
    first, last = (number(float(hz)) for hz in response.frequencies[[0, -1]])
    notches = ", ".join(number(hz) for hz, _gain in response.notches)
    return [
        number(round(response.peak_db, 1), "dB"),
        number(low, "Hz") if low else _("below {hz} Hz", hz=first),
        number(high, "Hz") if high else _("above {hz} Hz", hz=last),
        f"{notches} Hz" if notches else _("none found"),
        f"{first}–{last} Hz",
        response.channel,
        response.reference or _("none"),
    ]
