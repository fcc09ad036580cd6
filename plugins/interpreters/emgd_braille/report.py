"""The prosody in words, and as a page of plots."""

from collections.abc import Sequence
from statistics import median

import numpy as np

from emgd import translate as _
from emgd.report import Page, Plot
from emgd_braille.prosody import Prosody
from emgd_braille.strokes.finder import SHARES

STRIP_S, MOST_STRIPS = 6, 10


def summary(prosody: Prosody, true_count: int | None) -> list[tuple[str, str]]:
    strokes = prosody.strokes
    lines = [(_("Strokes"), _("{count} in {seconds:.1f} s", count=len(strokes), seconds=prosody.seconds))]
    if true_count:
        error = _("{percent:.1f}% of the true {count}")
        lines.append(
            (_("Error rate"), error.format(percent=prosody.error_percent(true_count), count=true_count))
        )
    if prosody.pace:
        lines.append((_("Pace"), _("{pace:.2f} a second, pauses aside", pace=prosody.pace)))
    if strokes:
        lines.append((_("Duration"), _spread([round(1000 * stroke.duration_s) for stroke in strokes], "ms")))
        lines.append((_("Strength"), _spread([stroke.strength for stroke in strokes], prosody.unit)))
        lengths = [round(1000 * (stop - start)) for start, stop in prosody.pauses]
        lines.append((_("Pauses"), f"{len(lengths)}, {_spread(lengths, 'ms')}" if lengths else "0"))
        efforts = zip(prosody.lost_s, prosody.usual_efforts(), strict=True)
        lines.append((_("By module"), ", ".join(f"{name} {_figure(effort)}" for name, effort in efforts)))
    return [*lines, (_("Method"), prosody.settings.method)]


def warnings(prosody: Prosody) -> list[str]:
    warning = _("{name} was missing or flat for {seconds:.2f} s, so strokes may be lacking.")
    return [warning.format(name=name, seconds=lost) for name, lost in prosody.lost_s.items() if lost]


def page(prosody: Prosody, title: str, true_count: int | None) -> Page:
    page = Page(_("Finger Braille: {title}", title=title))
    page.table([_("Measure"), _("Result")], summary(prosody, true_count))
    for warning in warnings(prosody):
        page.warning(warning)
    if prosody.strokes:
        page.heading(_("Stress and rhythm"))
        page.figure(_stress(prosody), _("Each stroke's strength, where 1 is the median."))
        page.figure(
            _rhythm(prosody), _("How long each stroke lasted, and the gap before it unless that was a pause.")
        )
    page.heading(_("The signal"))
    starts = range(0, max(int(np.ceil(prosody.seconds)), 1), STRIP_S)
    page.paragraph(_("The 16 ms IEMG, as a mean over the modules, with the strokes that were found."))
    for start in starts[:MOST_STRIPS]:
        page.figure(_strip(prosody, start), "")
    if len(starts) > MOST_STRIPS:
        page.paragraph(_("Only the first minute is drawn so closely."))
    return page


def _stress(prosody: Prosody) -> Plot:
    plot = Plot(_("Stress of each stroke"), _("Time (s)"), _("Stress"), height=130)
    plot.include([0, prosody.seconds], [0])
    plot.points([stroke.onset_s for stroke in prosody.strokes], [row["stress"] for row in prosody.rows()])
    plot.lane(_("pauses"), prosody.pauses)
    return plot


def _rhythm(prosody: Prosody) -> Plot:
    plot, rows = Plot(_("Rhythm of the strokes"), _("Time (s)"), "ms", height=130), prosody.rows()
    plot.include([0, prosody.seconds], [0])
    plot.points([row["onset_s"] for row in rows], [1000 * row["duration_s"] for row in rows], _("duration"))
    gaps = [row for row in rows if row["gap_s"] is not None and not row["after_pause"]]
    plot.points(
        [row["onset_s"] for row in gaps], [1000 * row["gap_s"] for row in gaps], _("gap before"), style=1
    )
    return plot


def _strip(prosody: Prosody, start: float) -> Plot:
    unit, stop = f" ({prosody.unit})" if prosody.unit else "", start + STRIP_S
    plot = Plot(_("IEMG and strokes"), _("Time (s)"), f"IEMG{unit}", height=100)
    plot.include([start, stop], [0, np.nan_to_num(prosody.iemg).max(initial=0)])
    frames = np.arange(round(start / prosody.frame_s), min(int(stop / prosody.frame_s), len(prosody.iemg)))
    plot.line(frames * prosody.frame_s, prosody.iemg[frames])
    if (share := SHARES.get(prosody.settings.method)) and (maximum := prosody.settings.maximum):
        plot.line(frames * prosody.frame_s, np.full(len(frames), share * maximum), _("threshold"), style=1)
    plot.lane(
        _("strokes"), [(stroke.onset_s, stroke.onset_s + stroke.duration_s) for stroke in prosody.strokes]
    )
    return plot


def _spread(values: Sequence[float], unit: str) -> str:
    usual = f"{_figure(median(values))} {unit}".rstrip()
    return _(
        "usually {usual} ({low} to {high})", usual=usual, low=_figure(min(values)), high=_figure(max(values))
    )


def _figure(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"
