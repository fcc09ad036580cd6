"""The part that each column plays: by its title where that tells, and otherwise by how its values run."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from emgd.i18n import translate as _
from emgd.plugin.device import MAX_RATE, Samples
from emgd.recordings.channels import (
    Channel,
    choose,
    is_counter,
    is_named_as_signal,
    may_be_signal,
    names_a_muscle,
    others,
    words,
)
from emgd.recordings.csv.cells import is_text, number
from emgd.recordings.csv.clocks import Clock
from emgd.recordings.csv.heading import Heading
from emgd.recordings.csv.layout import Layout
from emgd.recordings.csv.titles import clock_unit_s, is_clock, is_plain_time
from emgd.recordings.timing import Counter

_FEWEST_ROWS = 20
_LINE = re.compile(r"(D[IO]?|I|O)\d*")
_RATE_TITLES = ("fs", "sample rate", "sampling rate", "sampling frequency", "srate")


@dataclass(frozen=True)
class Columns:
    signal: list[Channel]
    clock: Clock | None = None
    counter: int | None = None
    rate: float | None = None
    left_out: tuple[str, ...] = ()
    uneven: bool = False
    """Columns have rates of their own, so some end before others."""
    remarks: tuple[str, ...] = ()


def assign(heading: Heading, stays_digital: Callable[[int], bool]) -> Columns:
    """`stays_digital` looks further down a column that starts as 0 and 1, as an envelope at rest may."""
    layout = heading.layout
    values = {column.index: _values(layout, column.index) for column in heading.columns}
    used = [c for c in heading.columns if (c.name or layout.cells(c.index)) and not holds_notes(layout, c)]
    clocks = [column for column in used if layout.holds_stamps(column.index) or is_clock(_title(column))]
    counters = [column for column in used if _counts_by_name(column, values[column.index])]
    rates = [column for column in used if words(column.name) in _RATE_TITLES]
    # An untitled column before the time numbers the rows.
    margin = min((clock.index for clock in clocks if is_clock(clock.name)), default=0)
    known = {column.index for column in clocks + counters + rates}
    rest = [c for c in used if c.index not in known and (c.name or c.index >= margin)]
    counting, rising, switching = _by_their_values(rest, values, bool(clocks))
    known = {c.index for c in counting + rising + switching if c not in switching or stays_digital(c.index)}
    signal, clocks = _on_one_clock([c for c in rest if c.index not in known], clocks + rising, values)
    timers = [_clock(layout, column, values[column.index]) for column in clocks if layout.cells(column.index)]
    in_a_column = next((float(each[0]) for c in rates if len(each := np.unique(values[c.index])) == 1), None)
    counters = [c for c in counters + counting if c.rate in (None, signal[0].rate)]
    titled = [Channel(*each) for each in enumerate(layout.titles)]
    return Columns(
        signal,
        # The board's own clock is steadier than the computer's.
        min(timers, key=lambda clock: (clock.unit_s is None, clock.on_the_wall), default=None),
        next((column.index for column in counters if Counter.of(values[column.index])), None),
        next((column.rate for column in signal if column.rate), heading.rate or in_a_column),
        others(titled if any(layout.titles) else heading.columns, signal),
        _are_paired([c for c in used if is_clock(_title(c))]) or len({c.rate for c in used} - {None}) > 1,
        _remarks(signal, [c for c in counting + rising + switching if c.index in known]),
    )


def _remarks(signal: list[Channel], by_values: list[Channel]) -> tuple[str, ...]:
    """What was decided without a title to go by."""

    def listed(columns: list[Channel]) -> str:
        names = [repr(c.name) if c.name else _("column {number}", number=c.index + 1) for c in columns]
        return ", ".join(names if len(names) < 10 else [*names[:8], "…", names[-1]])

    remarks = []
    if doubtful := [
        c for c in signal if not (names_a_muscle(c.name) or c.unit.casefold().endswith(("v", "volts")))
    ]:
        text = _("Taken for muscles, as no title or value shows them to be anything else: {columns}.")
        remarks.append(text.format(columns=listed(doubtful)))
    if by_values:
        text = _("Left out, as their values run like a clock, a counter or an on-off line: {columns}.")
        remarks.append(text.format(columns=listed(by_values)))
    return tuple(remarks)


def _counts_by_name(column: Channel, values: Samples) -> bool:
    return is_counter(column.name) or (words(column.name) in ("sample", "samples") and _rises(values))


def _by_their_values(columns: list[Channel], values: dict[int, Samples], timed: bool) -> list[list[Channel]]:
    """The counters, clocks and digital lines among columns whose titles say nothing."""
    possible = [column for column in columns if may_be_signal(column.name)]
    doubtful = [
        c
        for c in possible
        if not (c.unit or is_named_as_signal(c.name)) and len(values[c.index]) >= _FEWEST_ROWS
    ]
    counting = [c for c in doubtful if Counter.of(values[c.index]) or _counts_frames(values[c.index])]
    rising = [c for c in doubtful if not timed and c not in counting and _is_a_clock(values[c.index])]
    # A line that never switches shows only by its name, or by following a counter.
    switching = [
        c
        for c in doubtful
        if (levels := set(values[c.index].tolist())) <= {0, 1}
        and (len(levels) == 2 or (_LINE.fullmatch(c.name) if c.name else counting))
    ]
    found = {column.index for column in counting + rising + switching}
    # They count for that only beside something that moves as a signal does.
    lively = any(_wanders(values[c.index]) for c in possible if c.index not in found)
    return [counting, rising, switching] if lively else [[], [], []]


def _are_paired(clocks: list[Channel]) -> bool:
    """Delsys gives each channel a clock of its own, and titles them alike."""
    return len(clocks) > 1 and len({words(_title(clock)).rpartition("time")[2] for clock in clocks}) == 1


def _on_one_clock(
    columns: list[Channel], clocks: list[Channel], values: dict[int, Samples]
) -> tuple[list[Channel], list[Channel]]:
    """The signal, and the clocks that may time it."""
    if not _are_paired(clocks):
        return choose(columns), clocks
    if any(column.rate for column in columns):
        signal = choose(columns)
    else:
        paced = [replace(c, rate=_pace(values[_clock_before(c, clocks).index])) for c in columns]
        signal = [replace(column, rate=None) for column in choose(paced)]
    return signal, [_clock_before(signal[0], clocks)]


def _title(column: Channel) -> str:
    return f"{column.name} {column.unit}".strip()


def holds_notes(layout: Layout, column: Channel) -> bool:
    """A column of notes. One that is named as signal stays, so that its cells are complained of."""
    cells = layout.cells(column.index)[:40]
    wordy = bool(cells) and all(is_text(cell) and not cell.lstrip("+-")[:1].isdigit() for cell in cells)
    dated = (
        bool(cells)
        and all(cell.count("-") == 2 or cell.count("/") == 2 for cell in cells)
        and is_text(cells[0])
    )
    return (wordy or dated) and not layout.holds_stamps(column.index) and not is_named_as_signal(column.name)


def _values(layout: Layout, index: int) -> Samples:
    values = []
    for cell in layout.cells(index):
        try:
            values.append(number(cell, layout.decimal_comma))
        except ValueError:
            continue
    return np.array([value for value in values if abs(value) < 1e30])


def _rises(values: Samples) -> bool:
    return len(values) > 1 and bool(np.mean(np.diff(values) > 0) > 0.8)


def _wanders(values: Samples) -> bool:
    return bool((np.diff(values) < 0).any())


def _counts_frames(values: Samples) -> bool:
    """It goes up by one after every so many rows."""
    steps = np.diff(values)
    spacing = np.diff(np.flatnonzero(steps))
    return set(steps.tolist()) == {0, 1} and len(spacing) > 1 and not np.ptp(spacing)


def _is_a_clock(values: Samples) -> bool:
    if _wanders(values):  # it may start again
        steps = np.diff(values)
        usual = np.median(steps)
        even = np.abs(steps - usual) <= usual / 4
        return bool(usual > 0 and even.mean() > 0.85 and (steps[steps < 0] < -7 * usual).all())
    return bool(values[0] > 1e9 or np.mean(np.diff(values) > 0) > 0.3)


def _clock_before(column: Channel, clocks: list[Channel]) -> Channel:
    return next((clock for clock in reversed(clocks) if clock.index < column.index), clocks[0])


def _pace(stamps: Samples) -> float | None:
    rows = int(np.argmax(stamps)) if len(stamps) else 0
    return float(f"{rows / (stamps[rows] - stamps[0]):.3g}") if rows else None


def _clock(layout: Layout, column: Channel, values: Samples) -> Clock:
    if layout.holds_stamps(column.index):
        return Clock(column.index, 1.0, on_the_wall=True)
    unit_s = clock_unit_s(_title(column))
    # Unix time shows its unit by its size.
    for unit in (1.0, 1e-3, 1e-6, 1e-9) if len(values) else ():
        if 1.2e9 < values[0] * unit < 2.5e9 and unit_s in (None, unit) and (unit < 1 or (values % 1).any()):
            return Clock(column.index, unit, on_the_wall=True)
    # Whole numbers under a bare `time` are as likely to be milliseconds. Under any other title, only
    # steps too small to be milliseconds are seconds.
    if unit_s is None and (values % 1).any():
        unit_s = 1.0 if is_plain_time(_title(column)) or (_pace(values) or 0) >= MAX_RATE / 1000 else None
    return Clock(column.index, unit_s)
