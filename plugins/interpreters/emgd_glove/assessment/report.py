"""One page that compares a hand's visits, with its Wise tests and its calibration."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from emgd import EmgdError
from emgd import translate as _
from emgd.report import Page, Plot
from emgd_glove.assessment import tables
from emgd_glove.assessment.recording import Trace
from emgd_glove.assessment.visits import Visit
from emgd_glove.assessment.wise import WiseTest
from emgd_glove.calibration.model import Calibration
from emgd_glove.hand import ANGLES, DIRECTIONS, FINGERS, MUSCLES, Flag, Movement, angle_name, title

T = TypeVar("T")

NEAR_END = 1.0  # degrees
MOST_TICKS = 10
KINDS: tuple[Movement, ...] = ("flexion", "abduction")


class VisitData(NamedTuple):
    visit: Visit
    traces: dict[str, Trace]
    turns: dict[str, Trace]
    ranges: dict[str, tuple[float, float]]

    @classmethod
    def read(cls, path: Path) -> "VisitData":
        visit, traces = Visit.read(path), Visit.traces(path)
        turns = visit.turns(traces)
        return cls(visit, traces, turns, {name: ends for name, t in turns.items() if (ends := t.range())})

    def width(self, name: str) -> float:
        low, high = self.ranges.get(name, (np.nan, np.nan))
        return float(np.rint(high) - np.rint(low))

    def at_limit(self, name: str) -> bool:
        """Whether the finger may have gone further than the calibration could tell."""
        limit = self.visit.spans.get(name, (0, np.inf))[1]
        return name in self.ranges and self.ranges[name][1] >= limit - NEAR_END


def report(heading: str, folder: Path, calibration: Callable[[], Calibration] | None) -> Page:
    """A file that cannot be read is named on the page, and the rest is shown."""
    page = Page(heading)
    visits = list(_readable(page, folder, (partial(VisitData.read, path) for path in Visit.paths(folder))))
    tests = list(_readable(page, folder, (partial(WiseTest.read, path) for path in WiseTest.paths(folder))))
    fitted = list(_readable(page, folder, [calibration] if calibration else []))
    if visits:
        _compare(page, visits)
        _last_visit(page, visits[-1])
    else:
        page.paragraph(_("There are no visits yet. Measure one on the editor's Glove page."))
    if tests := [test for test in tests if test.scatters()]:
        page.heading(_("Wise tests"))
        page.paragraph(
            _(
                "One posture is taken many times, and lower figures are better. The paper gives half the "
                "deviation as a share of the angle. The last column is the whole deviation, in degrees."
            )
        )
        for test in tests:
            _table(page, tables.wise_table(test))
    for each in fitted:
        _calibration(page, each)
    return page


def _readable(page: Page, folder: Path, readers: Iterable[Callable[[], T]]) -> Iterator[T]:
    for read in readers:
        try:
            yield read()
        except EmgdError as error:
            # The report is passed on, so it names no folder of this computer.
            place = error.place.replace(str(folder), "").lstrip("/\\")
            cause = EmgdError(error.cause, remedy=error.remedy, place=place, line=error.line)
            page.warning(_("Left out: {cause}", cause=cause))


def _table(page: Page, table: tables.Table) -> None:
    page.paragraph(table.caption)
    page.table(table.titles, table.rows)


def _compare(page: Page, visits: Sequence[VisitData]) -> None:
    page.heading(_("Visits"))
    names = [name for name in ANGLES if any(name in seen.traces for seen in visits)]
    rows = [
        [
            f"{number}. {tables.date(seen.visit)}",
            *(tables.range_of(seen.turns.get(name)) + "*" * seen.at_limit(name) for name in names),
        ]
        for number, seen in enumerate(visits, 1)
    ]
    if len(visits) > 1:
        rows.append(
            [_("Change in range"), *(_change([seen.width(name) for seen in visits]) for name in names)]
        )
    page.table([_("Visit"), *map(title, names)], rows)
    if any(seen.at_limit(name) for seen in visits for name in names):
        page.paragraph(_("* It reached the end of that day's calibration, and may go further."))
    page.paragraph(
        _("The change is from the first visit to the last. In abduction, a few degrees may be only noise.")
    )
    page.table(
        [_("Visit"), _("Calibration"), _("Note")],
        [[str(number), seen.visit.calibration, seen.visit.note] for number, seen in enumerate(visits, 1)],
    )
    if len(visits) == 1:
        return
    numbers = np.arange(1, len(visits) + 1)
    ticks = {float(number): str(number) for number in numbers[:: -(-len(visits) // MOST_TICKS)]}
    for kind, caption in zip(KINDS, (_("Range of flexion"), _("Range of abduction")), strict=True):
        plot = Plot(caption, _("Visit"), f"{caption} (°)", x_ticks=ticks)
        plot.include([0.8, len(visits) + 0.2], [0])
        shown = [(style, name) for style, f in enumerate(FINGERS) if (name := angle_name(f, kind)) in names]
        for style, name in shown:
            widths = [seen.width(name) for seen in visits]
            plot.line(numbers, widths, style=style)
            plot.points(numbers, widths, title(name), style)
        if shown:
            page.figure(plot, _("From the least angle that was held to the greatest, at each visit."))


def _change(widths: Sequence[float]) -> str:
    known = [width for width in widths if np.isfinite(width)]
    return f"{known[-1] - known[0]:+.0f}°".replace("-", "−") if len(known) > 1 else tables.UNKNOWN


def _last_visit(page: Page, seen: VisitData) -> None:
    page.heading(_("The last visit"))
    page.table(*tables.range_table(seen.turns)[1:])
    for kind, label in zip(KINDS, (_("Flexion"), _("Abduction")), strict=True):
        plot = Plot(label, _("Time (s)"), f"{label} (°)")
        shown = [(style, f) for style, f in enumerate(FINGERS) if angle_name(f, kind) in seen.traces]
        for style, finger in shown:
            trace = seen.traces[name := angle_name(finger, kind)]
            plot.line(np.arange(len(trace.degrees)) / trace.rate, trace.degrees, title(name), style)
            if (flagged := trace.flags != Flag.NONE).any():
                plot.lane(finger, np.flatnonzero(np.diff(flagged, prepend=False, append=False)) / trace.rate)
        if shown:
            page.figure(plot, _("The whole visit. Any marks underneath are readings that were flagged."))


def _calibration(page: Page, calibration: Calibration) -> None:
    page.heading(_("Calibration of {date}", date=tables.date(calibration)))
    for table in tables.calibration_tables(calibration):
        _table(page, table)
    for muscle in (muscle for muscle in MUSCLES if muscle in calibration.abduction):
        plot = Plot(muscle, _("Angle (°)"), f"{muscle} RMS (V)", height=130)
        plot.include(y=[0])
        for style, way in enumerate(DIRECTIONS):
            if curve := getattr(calibration, way).get(muscle):
                degrees = np.linspace(curve.span[0], curve.span[1], 100)
                plot.points(curve.degrees, curve.volts, way, style)
                plot.line(degrees, curve.at(degrees), tables.model_name(curve.model), style)
        page.figure(plot, _("Where the curve is flat or turns back, this muscle cannot tell the angle."))
