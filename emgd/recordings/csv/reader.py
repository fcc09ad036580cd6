"""A table with a column for each channel, and usually one for the time."""

from abc import abstractmethod
from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import MAX_CHANNELS, MAX_RATE, MIN_RATE, Samples, Signal
from emgd.recordings.channels import Channel, signal_of
from emgd.recordings.csv.clocks import Clock, Straightener
from emgd.recordings.csv.columns import Columns, assign, holds_notes
from emgd.recordings.csv.heading import Heading
from emgd.recordings.csv.keyed import read_keyed
from emgd.recordings.csv.layout import Layout, find_layout
from emgd.recordings.csv.makers import read_heading
from emgd.recordings.csv.own import Note, own_name_and_unit, take_note
from emgd.recordings.csv.rows import Rows, Source, Table, read_lines
from emgd.recordings.recording import MAX_GAP_S, FileRecording, UnknownRate, naming
from emgd.recordings.timing import Counter, Timing, measure

_ROWS_TIMED = 20_000
_CHUNKS_SEARCHED = 8
_MOST_DOUBT = 0.1


class TableRecording(FileRecording):
    """Its rows are read as the channels, then the counter and then the clock, if it has those."""

    def __init__(
        self, path: Path, heading: Heading, rate: float | None, also: str, note: Note | None = None
    ) -> None:
        """A `note` marks emgd's own file."""
        self.path = path
        columns = _own_columns(heading.layout, note) if note else self._assign(heading, also)
        self._layout = replace(heading.layout, needed=1) if columns.uneven else heading.layout
        self._columns, self._clock = columns, columns.clock
        self.left_out, self.remarks = columns.left_out, columns.remarks
        self._restarts = False
        self._timing, self._counter = self._measure(may_be_empty=bool(note))
        self._paced = rate is None and (columns.rate is None or bool(note))
        rate = self._own_rate(bool(note)) if rate is None else float(rate)
        if note:
            names, units = zip(*((each.name, each.unit) for each in columns.signal), strict=True)
            self.signal = Signal(rate, names, units, note.limits)
        else:
            self.signal = signal_of(columns.signal, rate)

    @abstractmethod
    def _read(self, layout: Layout, columns: list[int]) -> Iterator[Rows]:
        """These columns, from the first row."""

    def _assign(self, heading: Heading, also: str) -> Columns:
        def stays_digital(index: int) -> bool:
            parts = islice(self._read(heading.layout, [index]), _CHUNKS_SEARCHED)
            return not any((np.abs(rows.values - 0.5) > 0.5).any() for rows in parts)

        columns = assign(heading, stays_digital)
        asked = [column for column in heading.columns if also and column.name.casefold() == also.casefold()]
        if asked and all(column.index != asked[0].index for column in columns.signal):
            left_out = tuple(name for name in columns.left_out if name.casefold() != also.casefold())
            return replace(columns, signal=[*columns.signal, asked[0]], left_out=left_out)
        return columns

    def stretches(self) -> Generator[Samples | int, None, None]:
        count, last = len(self.signal.channels), None
        for rows in self._rows():
            joined = np.concatenate(
                [rows.values[:1, count:] if last is None else last, rows.values[:, count:]]
            )
            last = joined[-1:]
            missing = self._missing(rows, joined)
            if len(jumps := rows.lines[missing > MAX_GAP_S * self.signal.rate]):
                raise self._error_at(
                    jumps[0], _("the time jumps by more than the limit of {most} s", most=MAX_GAP_S)
                )
            yield from self._parted(rows.values[:, :count], missing)

    def _missing(self, rows: Rows, joined: Samples) -> Samples:
        """Before each row. `joined` holds their counts and stamps, after those of the row before."""
        timed = np.zeros(len(rows.lines))
        if timing := self._timing:
            timed = timing.missing(joined[:, -1])
            if self._paced:
                self._check_pace(rows, np.diff(joined[:, -1])[timed == 0], timing)
        # A counter that never starts again may only number the rows, but one that does is the board's.
        if (counter := self._counter) and (counter.cycle or not timing):
            return np.where(timed > (counter.cycle or 0), timed, counter.missing(joined[:, 0]))
        return timed

    def _rows(self) -> Iterator[Rows]:
        """Without empty ones, and with stamps that never fall."""
        beside = [self._columns.counter, self._clock.index if self._clock else None]
        read = [each.index for each in self._columns.signal] + [at for at in beside if at is not None]
        if beside == [None, None]:
            yield from _without_an_empty_end(self._read(self._layout, read))
            return
        straightener, begun = Straightener(self._clock) if self._clock else None, False
        for rows in self._read(self._layout, read):
            empty = np.isnan(rows.values)
            if self._clock and self._columns.uneven:  # a column that has ended may be padded with zeros
                empty[int(not begun) :] |= rows.values[int(not begun) :] == 0
            if len(used := np.flatnonzero(~empty.all(axis=1))):
                kept = rows if len(used) == len(empty) else Rows(rows.values[used], rows.lines[used])
                if straightener:
                    self._straighten(kept, straightener)
                begun = True
                yield kept

    def _straighten(self, rows: Rows, straightener: Straightener) -> None:
        stamps = rows.values[:, -1]
        if (index := straightener.straighten(stamps)) is not None:
            cause = _("the time goes backwards") if abs(stamps[index]) < 1e30 else _("the time is missing")
            raise self._error_at(rows.lines[index], cause)
        if straightener.restarts:
            self._restarts = True
            self.remark(_("Its time starts again part-way. The parts are read as one, without a gap."))

    def _error_at(self, line: int, cause: str) -> EmgdError:
        remedy = _("mend the line, or split the file there.")
        return EmgdError(cause, remedy=remedy, place=self.path, line=line)

    def _measure(self, may_be_empty: bool) -> tuple[Timing | None, Counter | None]:
        parts: list[Samples] = []
        for rows in self._rows():
            parts.append(rows.values[:, len(self._columns.signal) :].copy())
            if not parts[0].size or sum(map(len, parts)) >= _ROWS_TIMED:
                break
        if not parts:
            if may_be_empty:
                return None, None
            raise EmgdError(_("it has a header but no samples"), remedy=_("check that it is the right file."))
        first = np.concatenate(parts)[:_ROWS_TIMED]
        return (
            measure(first[:, -1]) if self._clock else None,
            None if self._columns.counter is None else Counter.of(first[:, 0]),
        )

    def _own_rate(self, noted: bool) -> float:
        stated, clock, timing = self._columns.rate, self._clock, self._timing
        timed = timing.rate(clock.unit_s) if timing and clock and clock.unit_s else None
        if not (timed and timing and clock):
            if stated:
                return stated
            if timing:
                cause = _("it does not show its sample rate, as its time column has no unit")
                remedy = _("give the rate (--rate), or the unit in the column's title, as in 'time (ms)'.")
                raise UnknownRate(cause, remedy=remedy)
            cause = _("it does not show its sample rate")
            raise UnknownRate(cause, remedy=_("give the rate (--rate), or add a 'time' column in seconds."))
        if stated and (clock.on_the_wall or abs(timed - stated) < (0.01 + timing.doubt) * timed):
            return stated
        # emgd's own rate is wrong only if the rows have been edited since.
        if stated and not noted:
            cause = _(
                "its header gives {stated:g} Hz, but its time column {timed:g} Hz", stated=stated, timed=timed
            )
            raise UnknownRate(cause, remedy=_("give the rate (--rate)."))
        # A program that stamps each block from 0 to its length inclusive makes the steps too long.
        odd = self._restarts and not timing.wanders and (1e6 / timed) % 1 > 1e-6 and timed % 64
        if timing.doubt > _MOST_DOUBT or odd:
            cause = _("its time column is too coarse or uneven to show the sample rate")
            raise UnknownRate(cause, remedy=_("give the rate (--rate)."))
        if not MIN_RATE <= timed <= MAX_RATE:
            cause = _(
                "its time column gives {timed:g} Hz, outside {least:g} to {most:g}",
                timed=timed,
                least=MIN_RATE,
                most=MAX_RATE,
            )
            remedy = _("give the rate (--rate), or the column's unit in its title, as in 'time (ms)'.")
            raise UnknownRate(cause, remedy=remedy)
        if timing.wanders:
            self.remark(_("Its samples were not taken at a steady pace. The rate is their mean."))
        return timed

    def _check_pace(self, rows: Rows, steps: Samples, timing: Timing) -> None:
        expected = len(steps) * timing.period
        if (
            abs(steps.sum() - expected)
            > (0.3 if timing.wanders else 0.1) * expected + 3 * timing.longest_step + timing.backlog
        ):
            raise EmgdError(
                _("the sample rate changes"),
                remedy=_("split the file where it does."),
                place=_(
                    "{path}, lines {first} to {last}",
                    path=self.path,
                    first=rows.lines[0],
                    last=rows.lines[-1],
                ),
            )


class CsvRecording(TableRecording):
    def __init__(self, path: Path, rate: float | None, also: str = "", source: Source | None = None) -> None:
        """A `source` gives the text of a file that is none itself."""
        self._source = source or partial(read_lines, path)
        with naming(path):
            start = next(self._source(), None)
            lines = [*start.texts, start.unended] if start else []
            heading = read_keyed(self._source, lines)
            layout = heading.layout if heading else find_layout(lines)
            if len(layout.titles) > 4 * MAX_CHANNELS:
                cause = _("it has over the limit of {most} channels", most=MAX_CHANNELS)
                raise EmgdError(cause, remedy=_("give each sample a row."))
            self._note = take_note(layout.titles)[1]
            heading = Heading(layout, []) if self._note else heading or read_heading(layout)
            super().__init__(path, heading, rate, also, self._note)

    def _read(self, layout: Layout, columns: list[int]) -> Iterator[Rows]:
        table = Table(self.path, self._source, layout, columns, ends_its_lines=bool(self._note))
        for rows in table.rows():
            if table.repeats_its_header:
                self.remark(_("Its header comes again part-way. The parts are read as one."))
            yield rows


def _without_an_empty_end(parts: Iterator[Rows]) -> Iterator[Rows]:
    """With nothing to tell the time by, an empty row is a lost sample, unless only such rows follow."""
    waiting: list[int] = []
    for values, lines in parts:
        end = int(np.flatnonzero(~np.isnan(values).all(axis=1)).max(initial=-1)) + 1
        if end:
            yield from (Rows(np.full((n, values.shape[1]), np.nan), np.zeros(n, int)) for n in waiting if n)
            yield Rows(values[:end], lines[:end])
            waiting = []
        waiting.append(len(lines) - end)


def _own_columns(layout: Layout, note: Note) -> Columns:
    """In emgd's own file, every titled column but the first `time` is a channel, whatever its name."""
    titles = take_note(layout.titles)[0]
    clock = titles.index("time") if "time" in titles else None
    signal = [
        Channel(index, *own_name_and_unit(title))
        for index, title in enumerate(titles)
        if title and index != clock and not holds_notes(layout, Channel(index, title))
    ]
    if not signal:
        raise EmgdError(_("its header names no channel"), remedy=_("check that it is the right file."))
    return Columns(signal, None if clock is None else Clock(clock, 1.0), rate=note.rate)
