"""How a table is laid out: where its rows start, and how its cells and numbers are written."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.recordings.channels import is_counter, is_muscle
from emgd.recordings.csv.cells import STAMP, THOUSANDS, is_comment, is_number, is_text, is_value, split
from emgd.recordings.csv.monitor import Monitor
from emgd.recordings.csv.own import is_own_header
from emgd.recordings.csv.titles import describes_a_column, is_clock

_DELIMITERS = "\t;,| "
_LINES_SEARCHED = 540
_ROWS_COMPARED = 40
# The first OpenBCI programs wrote the computer's decimal mark: 7, -12,50, 3,25
_COMMAS_FOR_BOTH = re.compile(r"\d+(, -?\d+,\d+){2}")

# Myo loggers print a sample's eight channels as a list, in one cell.
_ARMBAND = re.compile(r'"?[\[(] *((?:-?\d+,? +|-?\d+,){7}-?\d+) *[\])]"?')


@dataclass(frozen=True)
class Layout:
    delimiter: str
    titles: list[str]
    """One for each column; empty where it has none."""
    above: list[str]
    """The lines before the first row."""
    under_titles: list[list[str]]
    """The cells of the lines between the titles and the rows, which give units and rates."""
    rows: list[list[str]]
    """The first ones."""
    needed: int
    """A row with fewer cells has lost some."""
    decimal_comma: bool = False
    rewrite: Callable[[str], str] | None = None
    """Makes a row of a line that is not one as it stands."""
    skipped: int = 0
    """How many lines come before those `above`."""
    ends: Callable[[str], object] | None = None
    """True of the line after the table, where another follows it."""

    def cells(self, index: int) -> list[str]:
        """Those of a column's first cells that hold anything."""
        return [row[index] for row in self.rows if index < len(row) and row[index]]

    def holds_stamps(self, index: int) -> bool:
        cells = self.cells(index)[:_ROWS_COMPARED]
        return 2 * sum(bool(STAMP.fullmatch(cell)) for cell in cells) > len(cells)


def find_layout(lines: list[str]) -> Layout:
    """The layout of a table that starts with `lines`. The last of them show what a row looks like."""
    lines = lines[:_LINES_SEARCHED]
    if lines and is_own_header(lines[0]):
        titles = split(lines[0], ",")
        rows = [split(line, ",") for line in lines[1:]]
        return Layout(",", titles, lines[:1], [], rows, len(titles), has_decimal_commas(rows, ","))
    last = [line for line in lines if line.strip(_DELIMITERS) and not is_comment(line)][-_ROWS_COMPARED:]
    if 2 * sum(bool(_COMMAS_FOR_BOTH.match(line)) for line in last) > len(last):
        return replace(find_layout([_part_at_spaces(line) for line in lines]), rewrite=_part_at_spaces)
    if 2 * sum(bool(_ARMBAND.search(line)) for line in last) > len(last) and not last[-1].startswith(
        ("[", "(")
    ):
        return _of_lists(lines)
    delimiter = _delimiter(last)
    monitor = Monitor.of(last)
    # A short table under a long header has more lines like `rate: 250` than rows.
    if monitor and any(map(monitor.fits, last[-3:-1] or last)):
        return _of_a_monitor(lines, monitor)
    table = [[] if is_comment(line) else split(line, delimiter) for line in lines]
    solid = _solid_columns([split(line, delimiter) for line in last])
    start = _first_row(table, solid)
    at, titles = _titles(lines[:start], delimiter, solid, table[start])
    if at is not None:  # a damaged first row is a row all the same
        start = next((n for n in range(at + 1, start) if _is_like_a_row(table[n], solid)), start)
    elif start > 1 and _is_like_a_row(row := table[start - 1], solid) and len(row) == len(table[start]):
        start -= all(cell[-1].isdigit() for cell in row if is_text(cell))
    # The last line may be cut off.
    rows = [row for row in table[start:-1] or table[start:] if any(row)]
    under = [] if at is None else [row for row in table[at + 1 : start] if any(row)]
    width = max(map(len, [titles, *under])) if titles else _usual_width(rows, solid)
    titles = (titles + [""] * width)[:width]
    needed = min(max(solid, default=0) + 1, width)
    return Layout(delimiter, titles, lines[:start], under, rows, needed, has_decimal_commas(rows, delimiter))


def _part_at_spaces(line: str) -> str:
    return line.replace(", ", ";")


def _of_lists(lines: list[str]) -> Layout:
    start, found = next((n, found) for n, line in enumerate(lines) if (found := _ARMBAND.search(line)))
    before = lines[start][: found.start()]
    delimiter = _delimiter([_ARMBAND.sub("0", line) for line in lines[start : start + _ROWS_COMPARED]])

    def rewrite(line: str) -> str:
        return _ARMBAND.sub(lambda cell: delimiter.join(re.findall(r"-?\d+", cell[1])), line)

    above, at = lines[:start], before.count(delimiter)
    if (
        above
        and len(titles := split(above[-1], delimiter))
        == len(split(rewrite(lines[start]), delimiter)) - 7
        > at
    ):
        titles[at : at + 1] = [f"{titles[at]} {number}" for number in range(1, 9)]
        above[-1] = delimiter.join(titles)
    return replace(find_layout([*above, *map(rewrite, lines[start:])]), rewrite=rewrite)


def _of_a_monitor(lines: list[str], monitor: Monitor) -> Layout:
    start = next((number for number, line in enumerate(lines) if monitor.fits(line)), 0)
    titles, rows = monitor.titles([line for line in lines[:start] if line.strip()]), []
    for line in filter(monitor.fits, lines):
        try:
            rows.append(monitor.row(line).split("\t"))
        except ValueError:
            start += not rows  # the first line was cut off, and lacks its stamp
    return Layout("\t", titles, lines[:start], [], rows, len(titles), rewrite=monitor.row)


def _delimiter(lines: list[str]) -> str:
    """The one that parts the most lines into values."""

    def parted(delimiter: str) -> int:
        rows = (split(line, delimiter) for line in lines)
        return sum(len(row) > 1 and any(map(is_value, row)) for row in rows)

    counts = {delimiter: parted(delimiter) for delimiter in _DELIMITERS}
    alone = sum(is_value(line.strip(' "')) and "," not in line for line in lines)
    best = next(delimiter for delimiter, count in counts.items() if count >= 0.7 * max(counts.values()))
    pairs = [
        found for line in lines if (found := re.fullmatch(r"(-?\d+),(\d+([eE][-+]?\d+)?)", line.strip()))
    ]
    # One column with decimal commas gives itself away by a value such as 0,05.
    if len(pairs) >= counts[best] and any(pair[1] == "-0" or re.match(r"0\d", pair[2]) for pair in pairs):
        return ";"
    return best if counts[best] >= max(alone, 1) else ","


def _solid_columns(rows: list[list[str]]) -> list[int]:
    """Those that hold a value in most rows."""
    found = [[index for index, cell in enumerate(row) if not is_text(cell) and cell] for row in rows]
    found = [indices for indices in found if indices]
    found = found[len(found) // 2 :] if len(found) > 6 else found
    counts = Counter(index for indices in found for index in indices)
    return sorted(index for index, count in counts.items() if 2 * count > len(found)) or sorted(counts)


def _first_row(table: list[list[str]], solid: list[int]) -> int:
    def values(row: list[str]) -> int:
        cells = [row[index] for index in solid if index < len(row)]
        whole = len(cells) == len(solid) and not any(map(is_text, cells))
        return sum(bool(cell) for cell in cells) if whole else 0

    for number, row in enumerate(table):
        if count := values(row):
            # A row of facts, such as a rate and a gain under their titles, has the table's titles after it.
            if number and _are_titles(next(filter(any, table[number + 1 : number + 4]), []), solid):
                continue
            # A lone number above the titles, such as a year, is a title row.
            after = [later for later in table[number + 1 : number + 9] if any(later)]
            alone = count == 1 and after and not values(after[0])
            if alone and not all(any(map(is_value, each)) for each in after):
                continue
            if not _numbers_the_columns(row, after, first=not any(map(any, table[:number]))):
                return number
    if any(len(row) > 1 and any(map(is_clock, row)) for row in table):
        return len(table) - 1
    raise _no_rows()


def _are_titles(row: list[str], solid: list[int]) -> bool:
    cells = [row[index] for index in solid if index < len(row)]
    return len(cells) == len(solid) > 1 and all(cell[:1].isalpha() and is_text(cell) for cell in cells)


def _count_up(cells: list[str]) -> bool:
    """Whether they run 1, 2, 3 or 0, 1, 2, perhaps more than once."""
    if not (cells and all(cell.isascii() and cell.isdigit() and len(cell) < 5 for cell in cells)):
        return False
    numbers = list(map(int, cells))
    return numbers[0] < 2 and all(b == a + 1 or b == numbers[0] < a for a, b in pairwise(numbers))


def _numbers_the_columns(row: list[str], after: list[list[str]], first: bool) -> bool:
    """Whether a row of numbers is one of titles, as pandas and many an amplifier's program write them."""
    numbers = [cell for cell in row if is_number(cell)]
    if not (
        first and after and len(numbers) > 1 and _count_up(numbers) and len(set(numbers)) == len(numbers)
    ):
        return False
    below = [cell for each in after for cell in each if is_number(cell)]
    if not any(cell.isdigit() for cell in below):
        return True
    return len(numbers) + (not row[0]) > 2 and (numbers[0] == "0" or len(after) > 7)


def _is_like_a_row(row: list[str], solid: list[int]) -> bool:
    """True of a damaged row too, but not of titles of which some are numbers."""
    words = [row[at] for at in solid if at < len(row) and row[at][:1].isalpha() and is_text(row[at])]
    numbers = [cell for cell in row if is_value(cell)]
    if words and _count_up(numbers) and (len(numbers) > 1 or any(map(is_counter, words))):
        return False
    titled = any(map(is_muscle, words)) or (len(words) > 1 and any(map(is_counter, words)))
    if titled and all(map(str.isdigit, numbers)):
        return False
    cells = [row[index] for index in solid if index < len(row)]
    telling = cells if len(cells) == len(solid) else cells[:1]
    return any(map(is_value, telling)) and not any(map(is_clock, cells))


def _titles(
    above: list[str], delimiter: str, solid: list[int], first: list[str]
) -> tuple[int | None, list[str]]:
    """The line of titles, which is the last with words that are not just units or rates."""
    found: tuple[int | None, list[str]] = None, []
    for number in reversed(range(len(above))):
        line = above[number]
        cells = split(line.lstrip("#% ") if is_comment(line) and line[1:2] != delimiter else line, delimiter)
        if delimiter == " " and len(cells) != len(first):
            cells = re.findall(r"\S+(?: [(\[]\S*)?", line.lstrip("#% "))
        filled = [cell for cell in cells if cell]
        if line.count('"') % 2 or not any(map(is_text, filled)) or _is_like_a_row(cells, solid):
            continue
        fits = len(cells) > max(solid, default=0) and (delimiter != " " or len(cells) == len(first))
        over_values = [cells[index] for index in solid if index < len(cells) and cells[index]]
        # Under titles with a time, a line with one unit is one of units, known or not.
        units = (
            any(map(describes_a_column, filled))
            and number
            and _has_a_clock(above[number - 1], delimiter, cells)
        )
        if units or all(map(describes_a_column, over_values or filled)):
            found = (number, cells) if fits else found
        elif fits and (len(filled) > 1 or len(solid) < 3) and not re.search(r"^sep=|[:=]$", filled[0]):
            if not is_comment(line) or (len(filled) > 1 and len(cells) == len(first)):
                return number, cells
        elif not is_comment(line):
            # Too few titles are the rows' fault, unless they are a greeting. But 0,5 may be one number.
            doubtful = len(cells) == 1 and len(first) == 2 and delimiter == "," and all(map(_is_whole, first))
            short = len(filled) > 1 and delimiter != " " and any(map(is_clock, cells))
            return (number, cells) if short or (doubtful and line.strip()[-1] not in ".!:") else found
    return found


def _has_a_clock(line: str, delimiter: str, below: list[str]) -> bool:
    cells = split(line, delimiter)
    return len(cells) == len(below) and any(map(is_clock, cells)) and not any(map(is_value, cells))


def _is_whole(cell: str) -> bool:
    return cell.lstrip("-").isdigit()


def _usual_width(rows: list[list[str]], solid: list[int]) -> int:
    widths = sorted(map(len, rows))
    if not (widths and solid):
        raise _no_rows()
    return max(widths[len(widths) * 3 // 4], solid[-1] + 1)


def has_decimal_commas(rows: list[list[str]], delimiter: str) -> bool:
    commas = [cell for row in rows for cell in row if "," in cell and is_number(cell)]
    if not commas or any("." in cell and is_number(cell) for row in rows for cell in row):
        return False
    if delimiter != ";" and all(map(THOUSANDS.fullmatch, commas)):
        cause = _("the comma in '{commas}' could mark thousands or decimals", commas=commas[0])
        raise EmgdError(cause, remedy=_("save it with plain numbers."))
    return True


def _no_rows() -> EmgdError:
    cause = _("no rows of numbers were found")
    return EmgdError(cause, remedy=_("it needs a header such as 'time,emg' and a row a sample."))
