"""Lines of text as rows of numbers: by numpy where they are clean, and one by one where they are not."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from emgd.errors import EmgdError, InvalidValue
from emgd.i18n import plural
from emgd.i18n import translate as _
from emgd.plugin.device import Samples
from emgd.recordings.csv.cells import is_comment, is_number, is_text, number, seconds_of_day, split
from emgd.recordings.csv.layout import Layout
from emgd.system.text import open_text

MAX_LINE = 100_000
_CHUNK = 1 << 18
_SUMMARY = re.compile(r'"?(total|sum|mean|average)\b', re.IGNORECASE)


class Lines(NamedTuple):
    first: int
    """The number of the first, from 1."""
    texts: list[str]
    unended: str
    """What follows the file's last newline, which may have been cut off."""


class Rows(NamedTuple):
    values: Samples
    lines: NDArray[np.int_]
    """The line that each row came from."""


Source = Callable[[], Iterator[Lines]]
"""Gives a text from its start."""


def read_lines(path: Path) -> Iterator[Lines]:
    with open_text(path) as file:
        first, rest = 1, ""
        try:
            text = file.read(_CHUNK)
            while text:
                *texts, rest = (rest + text).split("\n")
                rest = rest.rstrip("\0\x1a")  # left by a power cut, or by DOS
                lengths = [*map(len, texts), len(rest)]
                if max(lengths) > MAX_LINE:
                    cause = _("longer than the limit of {most:,} characters", most=MAX_LINE)
                    remedy = _("a recording has one row for each sample.")
                    raise EmgdError(
                        cause, remedy=remedy, place=path, line=first + lengths.index(max(lengths))
                    )
                text = file.read(_CHUNK)
                yield Lines(first, texts, "" if text else rest)
                first += len(texts)
        except OSError as error:
            cause = _("cannot read: {strerror}", strerror=error.strerror)
            raise EmgdError(cause, remedy=_("check the disk."), place=path, line=first) from error


def _folded(cells: list[str]) -> tuple[str, ...]:
    return tuple(cell.casefold() for cell in cells if cell)


class Table:
    """Some columns of a file. If its writer `ends_its_lines`, a last line without a newline was cut off."""

    def __init__(
        self, path: Path, source: Source, layout: Layout, columns: list[int], ends_its_lines: bool
    ) -> None:
        self._source = source
        self.repeats_its_header = False
        above = [] if ends_its_lines else layout.above
        self._header = {_folded(split(line, layout.delimiter)) for line in above}
        self._path, self._layout, self._ends_its_lines = path, layout, ends_its_lines
        # A word in a first column of numbers heads a row that is no sample, so it is read even if unwanted.
        heads = [row[0] for row in layout.rows[: len(layout.rows) // 2]]
        numbered = 0 not in columns and all(map(is_number, heads or [""]))
        self._noted = 0 not in columns and not any(map(_SUMMARY.match, heads))
        self._columns, self._wanted = columns + [0] * numbered, len(columns)
        self._stamps = [index for index in columns if layout.holds_stamps(index)]

    def rows(self) -> Iterator[Rows]:
        above, ended = self._layout.skipped + len(self._layout.above), False
        before: list[str] = []
        for first, texts, unended in self._source():
            if ended:
                return
            skip = max(above + 1 - first, 0)
            is_a_row = first + len(texts) > above
            first, texts = first + skip, texts[skip:]
            if self._layout.ends and any(ends := list(map(self._layout.ends, texts))):
                texts, unended, ended = texts[: list(map(bool, ends)).index(True)], "", True
            if rewrite := self._layout.rewrite:
                texts = [self._rewritten(text, line) for line, text in enumerate(texts, first)]
                try:
                    unended = rewrite(unended)
                except ValueError:
                    unended = ""
            before = (before + texts[-100:])[-100:]
            if unended and is_a_row and not self._ends_its_lines and self._looks_whole(unended, before):
                texts.append(unended)
            if self._noted:
                self._refuse_a_summary(texts[-10:], first + max(len(texts) - 10, 0))
            if texts:
                rows = self._all_at_once(texts, first) or self._one_by_one(texts, first)
                rows.values[np.isinf(rows.values)] = np.nan
                yield Rows(rows.values[:, : self._wanted], rows.lines)

    def _refuse_a_summary(self, texts: list[str], first: int) -> None:
        for line, text in enumerate(texts, first):
            if _SUMMARY.match(text):
                cause = _("{given!r} is no sample", given=text[:40])
                raise EmgdError(cause, remedy=_("delete the line."), place=self._path, line=line)

    def _rewritten(self, text: str, line: int) -> str:
        assert self._layout.rewrite
        try:
            return self._layout.rewrite(text)
        except InvalidValue as error:
            raise error.at(self._path, line) from None

    def _looks_whole(self, line: str, before: list[str]) -> bool:
        """Many editors leave out the last newline, so the line stays unless it is visibly short."""
        cells = split(line, self._layout.delimiter)
        rows = [split(text, self._layout.delimiter) for text in before if text.strip()]
        if line.count('"') % 2 or len(cells) < (len(rows[-1]) if rows else self._layout.needed):
            return False
        if len(cells) - 1 in self._columns and is_text(cells[-1]):
            return False
        shortest = min((len(row[-1]) for row in rows), default=1)
        return len(cells[-1]) >= shortest or (len(rows) < 20 and bool(cells[-1]))

    def _all_at_once(self, texts: list[str], first: int) -> Rows | None:
        layout, delimiter = self._layout, self._layout.delimiter
        if layout.decimal_comma:
            whole = "\n".join(texts)
            if "." in whole or delimiter == ",":
                return None
            texts = whole.replace(",", ".").split("\n")
        if not texts[0].strip():
            return None
        # numpy checks the rows' widths only when it reads every column.
        every = sorted(self._columns) == list(range(len(layout.titles)))
        if not every:
            widths = {len(text.split()) if delimiter == " " else text.count(delimiter) + 1 for text in texts}
            commented = any(text.startswith(("#", "%")) for text in texts)
            if commented or min(widths) < layout.needed or max(widths) > len(layout.titles):
                return None
        try:
            values = np.loadtxt(
                texts,
                delimiter=None if delimiter == " " else delimiter,
                comments=None,
                quotechar='"',
                ndmin=2,
                usecols=None if every else self._columns,
                converters=dict.fromkeys(self._stamps, seconds_of_day) or None,
            )
        except ValueError:
            return None
        if values.shape != (len(texts), len(self._columns)):
            return None
        return Rows(values[:, self._columns] if every else values, np.arange(first, first + len(texts)))

    def _one_by_one(self, texts: list[str], first: int) -> Rows:
        layout, width = self._layout, len(self._layout.titles)
        rows, lines = [], []
        for line, text in enumerate(texts, first):
            if not text.strip() or is_comment(text):
                continue
            cells = split(text, layout.delimiter)
            if self._header and is_text(next(filter(None, cells), "")) and _folded(cells) in self._header:
                self.repeats_its_header = True
                continue
            try:
                if any(cells[width:]) or (any(cells) and len(cells) < layout.needed):
                    cause = plural(
                        "{count} cell where the header has {width}",
                        "{count} cells where the header has {width}",
                        len(cells),
                        width=width,
                    )
                    raise InvalidValue(cause, remedy=_("mend or delete the line."))
                cells += [""] * (width - len(cells))
                rows.append([self._value(cells[index], index) for index in self._columns])
            except InvalidValue as error:
                raise error.at(self._path, line) from None
            lines.append(line)
        return Rows(np.array(rows, float).reshape(-1, len(self._columns)), np.array(lines, int))

    def _value(self, cell: str, index: int) -> float:
        return seconds_of_day(cell) if index in self._stamps else number(cell, self._layout.decimal_comma)
