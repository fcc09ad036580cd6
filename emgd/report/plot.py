"""A plot as inline SVG, whose size does not grow with its data."""

from collections.abc import Callable, Mapping
from functools import partial
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from emgd.report.axis import Axis

WIDTH, LEFT, RIGHT, TOP, LANE, FOOT = 900, 92, 858, 28, 18, 42
COLOURS = ("#0b5cad", "#b84a00", "#1a1a1a", "#00795c", "#8e3a8e")
DASHES = ("none", "8 4", "2 3", "10 3 2 3", "4 6")
MARKS = (
    "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
    "m0-4.5l4.5 8h-9z",
    "m-3-3h6v6h-6z",
    "m0-5l4 5-4 5-4-5z",
    "m0 4.5l4.5-8h-9z",
)
LONGEST_LABEL = 12


class Plot:
    """Series differ in dash or mark as well as colour. A `style` from 0 to 4 chooses them. NaN is a gap.

    The `title` is for those who cannot see the plot. `x_ticks` labels chosen places, such as dates.
    """

    def __init__(
        self,
        title: str,
        x_label: str,
        y_label: str,
        *,
        height: int = 170,
        log_x: bool = False,
        x_ticks: Mapping[float, str] | None = None,
    ) -> None:
        self._title, self._x_label, self._y_label = title, x_label, y_label
        self._floor, self._log_x, self._x_ticks = TOP + height, log_x, x_ticks
        self._xs: list[np.ndarray] = []
        self._ys: list[np.ndarray] = []
        self._series: list[tuple[Callable[[Axis, Axis], str], str]] = []
        self._lanes: list[tuple[str, np.ndarray]] = []
        self._key: list[str] = []
        self._counts = False

    def include(self, x: ArrayLike = (), y: ArrayLike = ()) -> None:
        """Stretch the axes to reach these values."""
        self._xs.append(np.asarray(x, dtype=float))
        self._ys.append(np.asarray(y, dtype=float))

    def line(self, x: ArrayLike, y: ArrayLike, label: str = "", style: int = 0) -> None:
        """`x` must rise."""
        self.include(x, y)
        paint = (
            f'fill="none" stroke="{COLOURS[style % 5]}" stroke-width="1.6" stroke-linejoin="round" '
            f'stroke-dasharray="{DASHES[style % 5]}"'
        )
        self._add(partial(_line, x, y), paint, label, "M0 7h28")

    def points(self, x: ArrayLike, y: ArrayLike, label: str = "", style: int = 0) -> None:
        """A mark at each, in any order."""
        self.include(x, y)
        mark = MARKS[style % 5]
        self._add(partial(_points, x, y, mark), f'fill="{COLOURS[style % 5]}"', label, f"M14 7{mark}")

    def band(self, x: ArrayLike, low: ArrayLike, high: ArrayLike) -> None:
        """Fill from `low` to `high`: the way to draw a dense signal. `x` must rise."""
        self.include(x, low)
        self.include(y=high)
        self._add(
            partial(_band, x, low, high), f'fill="{COLOURS[0]}" stroke="{COLOURS[0]}" stroke-width=".7"'
        )

    def bars(self, x: ArrayLike, counts: ArrayLike) -> None:
        """One for each whole `x`."""
        self.include(np.add.outer([-0.6, 0.6], x), np.append(counts, 0))
        self._counts = True
        self._add(partial(_bars, x, counts), f'fill="{COLOURS[0]}"')

    def lane(self, label: str, spans: ArrayLike) -> None:
        """A named row under the plot, marked over each (start, stop), in rising order."""
        self._lanes.append((label, np.asarray(spans, dtype=float).reshape(-1, 2)))

    def html(self) -> str:
        """As `Page.figure` embeds it."""
        x = Axis(self._xs, LEFT, RIGHT, log=self._log_x)
        y = Axis(self._ys, self._floor, TOP, margin=0.06)
        foot = self._floor + LANE * len(self._lanes) + (6 if self._lanes else 0)
        parts, grid = [_text(0, 14, self._y_label, "start")], f"M{LEFT} {self._floor}H{RIGHT}"
        for value, label in (self._x_ticks or x.ticks(10)).items():
            grid += f"M{x(value):.1f} {TOP}V{foot + 4}"
            parts.append(_text(float(x(value)), foot + 18, label, "middle"))
        for value, label in y.ticks((self._floor - TOP) // 22, whole=self._counts).items():
            grid += f"M{LEFT - 4} {y(value):.1f}H{RIGHT}"
            parts.append(_text(LEFT - 8, float(y(value)) + 4, label, "end"))
        parts.append(_text((LEFT + RIGHT) / 2, foot + 36, self._x_label, "middle"))
        parts.append(f'<path d="{grid}" stroke="#d8d8d8" fill="none"/>')
        parts += [f'<path d="{draw(x, y)}" {paint}/>' for draw, paint in self._series]
        for row, (label, spans) in enumerate(self._lanes):
            top = self._floor + 8 + row * LANE
            short = label if len(label) <= LONGEST_LABEL else f"{label[: LONGEST_LABEL - 1]}…"
            parts.append(_text(LEFT - 8, top + 10, short, "end"))
            parts.append(f'<path d="{_lane(x(spans), top)}" fill="#333"/>')
        key = f'<ul class="key">{"".join(self._key)}</ul>' if self._key else ""
        return (
            f'<svg viewBox="0 0 {WIDTH} {foot + FOOT}" role="img"><title>{escape(self._title)}</title>'
            f"{''.join(parts)}</svg>{key}"
        )

    def _add(self, draw: Callable[[Axis, Axis], str], paint: str, label: str = "", sample: str = "") -> None:
        self._series.append((draw, paint))
        if label:
            swatch = f'<svg width="28" height="14" aria-hidden="true"><path d="{sample}" {paint}/></svg>'
            self._key.append(f"<li>{swatch} {escape(label)}</li>")


def runs(mask: np.ndarray) -> np.ndarray:
    """The [start, stop) of each stretch that is true."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def _text(x: float, y: float, text: str, anchor: str) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(text)}</text>'


def _columns(x: np.ndarray, low: np.ndarray, high: np.ndarray) -> list[np.ndarray]:
    """Unbroken pieces, as rows of x and the extremes within each pixel's column."""
    if not len(x):
        return []
    starts = np.flatnonzero(np.diff(np.floor(x), prepend=-1))
    rows = np.column_stack([x[starts], np.fmin.reduceat(low, starts), np.fmax.reduceat(high, starts)])
    return [rows[start:stop] for start, stop in runs(np.isfinite(rows).all(axis=1))]


def _through(points: np.ndarray) -> str:
    return "M" + " ".join(dict.fromkeys(f"{x:.1f},{y:.1f}" for x, y in points.reshape(-1, 2).tolist()))


def _line(xs: ArrayLike, ys: ArrayLike, x: Axis, y: Axis) -> str:
    return "".join(_through(piece[:, [0, 1, 0, 2]]) for piece in _columns(x(xs), y(ys), y(ys)))


def _band(xs: ArrayLike, low: ArrayLike, high: ArrayLike, x: Axis, y: Axis) -> str:
    pieces = _columns(x(xs), y(high), y(low))  # pixels count downwards
    return "".join(_through(np.vstack([piece[:, :2], piece[::-1, ::2]])) + "z" for piece in pieces)


def _points(xs: ArrayLike, ys: ArrayLike, mark: str, x: Axis, y: Axis) -> str:
    places = np.column_stack([x(xs), y(ys)])
    places = places[np.isfinite(places).all(axis=1)]
    # Of marks that would hide one another, one is enough.
    shown = np.unique(places // (1 if len(places) < 1000 else 5), axis=0, return_index=True)[1]
    return "".join(f"M{px:.1f} {py:.1f}{mark}" for px, py in places[shown].tolist())


def _bars(xs: ArrayLike, counts: ArrayLike, x: Axis, y: Axis) -> str:
    width = min(0.8 * float(x(1) - x(0)), 48)
    return "".join(
        f"M{px - width / 2:.1f} {y(0):.1f}V{py:.1f}h{width:.1f}V{y(0):.1f}z"
        for px, py in zip(x(xs).tolist(), y(counts).tolist(), strict=True)
        if np.isfinite(py)
    )


def _lane(spans: np.ndarray, top: float) -> str:
    marked = np.zeros(WIDTH, bool)
    for start, stop in spans[(spans[:, 1] >= LEFT) & (spans[:, 0] <= RIGHT)].clip(LEFT, RIGHT).tolist():
        marked[round(start) : max(round(stop), round(start) + 2)] = True
    return "".join(f"M{start} {top}H{stop}v11H{start}z" for start, stop in runs(marked).tolist())
