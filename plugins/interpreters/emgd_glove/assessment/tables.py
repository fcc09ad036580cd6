"""Results as tables of words, for the terminal and the report alike."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from emgd import plural
from emgd import translate as _
from emgd_glove.assessment.recording import Trace
from emgd_glove.assessment.wise import PAPER, WiseTest
from emgd_glove.calibration.curves import SIZES, Model
from emgd_glove.calibration.model import Calibration
from emgd_glove.files import Stored
from emgd_glove.hand import DIRECTIONS, FINGERS, MUSCLES_OF, angle_name, title

UNKNOWN = "–"


class Table(NamedTuple):
    caption: str
    titles: Sequence[str]
    rows: Sequence[Sequence[str]]

    def __str__(self) -> str:
        lines = [self.titles, *self.rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join(
            [self.caption, *("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)]
        )


def model_name(model: Model) -> str:
    if model.startswith("poly"):
        return _("Degree {number}", number=model[-1])
    return _("One exponential") if model == "exp1" else _("Two exponentials")


def calibration_tables(calibration: Calibration) -> list[Table]:
    """The lines, and then the paper's Tables 3 and 4 for this hand."""
    lines = [
        [
            title(angle_name(finger, "flexion")),
            span(line.span),
            f"{line.degrees_per_volt:.1f}",
            f"{line.r2:.3f}",
        ]
        for finger, line in calibration.flexion.items()
    ]
    tables = [Table(_("Flex sensors"), ["", _("Range"), _("Degrees a volt"), "R²"], lines)] if lines else []
    for fingers, caption in (FINGERS[1:], _("Index and middle finger: R²")), (FINGERS[:1], _("Thumb: R²")):
        fitted = {
            f"{muscle} {way}": getattr(calibration, way)[muscle]
            for finger in fingers
            for muscle in MUSCLES_OF[finger]
            for way in DIRECTIONS
            if muscle in getattr(calibration, way)
        }
        rows = [
            [
                model_name(model),
                *(_cell(c.r2.get(model), c.error.get(model), c.model == model) for c in fitted.values()),
            ]
            for model in SIZES
        ]
        if fitted:
            key = _("with the error at angles left out. * marks the model in use.")
            tables.append(Table(f"{caption}, {key}", [_("Model"), *fitted], rows))
    return tables


def wise_table(test: WiseTest) -> Table:
    kind = _("Repeatability") if test.kind == "repeatability" else _("Reproducibility")
    caption = _(
        "{kind}, {date}: normalised standard deviation. The paper found {low}% to {high}%.",
        kind=kind,
        date=date(test),
        low=PAPER[0],
        high=PAPER[1],
    )
    if left := len(test.steps()):
        caption += " " + plural(
            "Unfinished: {count} step remains.", "Unfinished: {count} steps remain.", left
        )
    titles = [_("Muscle"), _("Holds"), _("All holds"), _("In a block"), _("At rest"), _("As in the paper")]
    rows = [
        [
            s.muscle,
            plural("{holds} in {count} block", "{holds} in {count} blocks", s.blocks, holds=s.holds),
            *(UNKNOWN if p is None else f"{p:.1f}%" for p in (s.percent, s.within_percent, s.rest_percent)),
            f"{s.degrees:g}° ± {s.paper_degrees:.2f}°",
            UNKNOWN if s.curve_degrees is None else f"{s.curve_degrees:.1f}°",
        ]
        for s in test.scatters()
    ]
    return Table(caption, [*titles, _("SD by the curve")], rows)


def range_table(traces: Mapping[str, Trace]) -> Table:
    rows = [
        [
            title(name),
            range_of(trace),
            ", ".join(f"{flag.words} {max(share, 0.01):.0%}" for flag, share in trace.shares().items())
            or UNKNOWN,
        ]
        for name, trace in traces.items()
    ]
    return Table(_("Range of movement"), ["", _("Range"), _("Readings left out")], rows)


def range_of(trace: Trace | None) -> str:
    return _("beyond its calibration") if trace and trace.beyond() else span(trace.range() if trace else None)


def span(ends: tuple[float, float] | None) -> str:
    return _("{low}° to {high}°", low=round(ends[0]), high=round(ends[1])) if ends else UNKNOWN


def date(stored: Stored) -> str:
    return f"{stored.made:%Y-%m-%d %H:%M}"


def _cell(r2: float | None, error: float | None, chosen: bool) -> str:
    words = [f"{r2:.3f}" if r2 is not None else _("3 points") if chosen else UNKNOWN]
    return " ".join([*words, *([] if error is None else [f"({error:.1%})"]), *(["*"] if chosen else [])])
