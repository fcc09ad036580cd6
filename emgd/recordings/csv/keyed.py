"""Tables whose header gives each fact a line of its own, and so does not look like a row of titles."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, takewhile

from emgd.errors import EmgdError, InvalidValue
from emgd.i18n import translate as _
from emgd.recordings.channels import Channel
from emgd.recordings.csv.cells import is_number, is_text, split
from emgd.recordings.csv.heading import FIGURE, Heading, figure
from emgd.recordings.csv.layout import Layout, has_decimal_commas
from emgd.recordings.csv.rows import Source

_HEADER_LINES, _ROWS = 60, 500
_VICON_TITLES = re.compile(r'[\s"]*frame[ "]*([,;\t|])[ "]*sub\s?frame', re.IGNORECASE)
_VICON_PARTS = re.compile(r"\W*(Devices|Trajectories|Model\sOutputs|Joints|Segments|Events|Objects)\b")


def read_keyed(source: Source, lines: list[str]) -> Heading | None:
    """`lines` are the file's first."""
    for maker in (_labchart, _labview, _qualisys):
        if heading := maker(lines[: _HEADER_LINES + _ROWS]):
            return heading
    is_vicon = any(map(_VICON_PARTS.match, lines[:_HEADER_LINES])) and any(map(_VICON_TITLES.match, lines))
    return _vicon(source) if is_vicon else None


def _facts(lines: list[str], key: str) -> tuple[str, dict[str, list[str]]] | None:
    """The delimiter and the cells after each key, if a line starts with this one."""
    for line in lines[:_HEADER_LINES]:
        if found := re.match(rf'\s*"?{key}"? *([\t,;|])', line, re.IGNORECASE):
            rows = [split(each, found[1]) for each in lines[:_HEADER_LINES]]
            return found[1], {row[0].casefold(): row[1:] for row in reversed(rows) if row and is_text(row[0])}
    return None


def _heading(
    lines: list[str], start: int, delimiter: str, rewrite: Callable[[str], str] | None = None
) -> Heading:
    """With rows from `start`, and as yet no titles."""
    texts = map(rewrite or str, lines[start:-1] or lines[start:])
    rows = [row for text in texts if any(row := split(text, delimiter))]
    width = max((index + 1 for row in rows[:40] for index, cell in enumerate(row) if cell), default=0)
    if not width:
        raise EmgdError(_("it has a header but no samples"), remedy=_("check that it is the right file."))
    commas = has_decimal_commas(rows, delimiter)
    return Heading(Layout(delimiter, [""] * width, lines[:start], [], rows, width, commas, rewrite), [])


def _titled(heading: Heading, names: list[str], units: list[str], rate: float | None) -> Heading:
    """The names are those of the last columns. Those before them hold the time, which adds nothing to the rate."""
    names = names[: max((at + 1 for at, name in enumerate(names) if name), default=0)]
    width = len(heading.layout.titles)
    if not names or width < len(names):
        cause = _("its header names {count} columns, but its rows have fewer", count=len(names))
        raise EmgdError(cause, remedy=_("export it again."))
    spare = width - len(names)
    columns = [Channel(spare + at, name, "".join(units[at : at + 1])) for at, name in enumerate(names)]
    return Heading(replace(heading.layout, titles=[""] * spare + names), columns, rate)


def _first_row(lines: list[str], key: str) -> int:
    after = next(at for at, line in enumerate(lines) if key in line.casefold())
    rows = (at for at in range(after + 1, len(lines)) if re.match(r'[\s"]*[-+.\d]', lines[at]))
    return next(rows, len(lines))


def _labchart(lines: list[str]) -> Heading | None:
    """Each block repeats the header, and a comment follows its sample's last value."""
    if not (found := _facts(lines, "ChannelTitle=")):
        return None
    delimiter, facts = found
    stated = re.fullmatch(rf"{FIGURE} ?(m?)s", "".join(facts.get("interval=", [])[:1]))
    period = figure(stated[1]) / (1000 if stated[2] else 1) if stated else 0
    names = facts["channeltitle="]

    def rewrite(line: str) -> str:
        if not (key := re.match(r'[\s"]*([A-Za-z]+=)', line)):
            return re.sub(rf'\s*{re.escape(delimiter)}?"?#[*\d].*', "", line)
        if key[1] in ("Interval=", "ChannelTitle=") and split(line, delimiter)[1:] != facts.get(
            key[1].casefold()
        ):
            cause = _("its blocks differ in their rate or channels")
            raise InvalidValue(cause, remedy=_("export one block at a time."))
        return ""

    units = [cell.partition(" ")[2] for cell in facts.get("range=", [])]
    for at, unit in enumerate(facts.get("unitname=", [])[: len(units)]):
        units[at] = units[at] if unit == "*" else unit
    heading = _heading(lines, _first_row(lines, "channeltitle="), delimiter, rewrite)
    return _titled(heading, names, units, float(f"{1 / period:.6g}") if period else None)


def _labview(lines: list[str]) -> Heading | None:
    if not any("***End_of_Header***" in line for line in lines[:_HEADER_LINES]):
        return None
    if not (found := _facts(lines, "X_Value")):
        return None
    delimiter, facts = found
    start = next(at for at, line in enumerate(lines) if "x_value" in line.casefold()) + 1
    titles = split(lines[start - 1], delimiter)
    layout = replace(_heading(lines, start, delimiter).layout, titles=titles)
    units = filter(None, facts.get("y_unit_label", []))
    period = next((figure(cell) for cell in facts.get("delta_x", []) if re.fullmatch(FIGURE, cell)), 0)
    columns = [
        Channel(at, title, next(units, ""))
        for at, title in enumerate(titles)
        if title.casefold() not in ("x_value", "comment", "")
    ]
    # Delta_X has six decimals, and is 1 where the program gave no time. The column is then the better guide.
    if layout.cells(0) and period != 1:
        return Heading(layout, [Channel(0, "time", "s"), *columns])
    return Heading(layout, columns, float(f"{1 / period:.6g}") if 0 < period < 1 else None)


def _qualisys(lines: list[str]) -> Heading | None:
    if not (found := _facts(lines, "CHANNEL_NAMES")):
        return None
    delimiter, facts = found
    rate = "".join(facts.get("frequency", [])[:1])
    heading = _heading(lines, _first_row(lines, "channel_names"), delimiter)
    return _titled(heading, facts["channel_names"], [], figure(rate) if re.fullmatch(FIGURE, rate) else None)


def _vicon(source: Source) -> Heading | None:
    """Parts follow each other: a name, a rate, devices, titles, units and rows. `Devices` has the EMG."""
    numbered: Iterator[tuple[int, str]] = (
        each for part in source() for each in enumerate(part.texts, part.first)
    )
    at = next((n for n, line in numbered if (part := _VICON_PARTS.match(line)) and part[1] == "Devices"), 0)
    if not at:
        cause = _("this Vicon export has no Devices part, which holds the EMG")
        raise EmgdError(cause, remedy=_("export it again with the devices."))
    lines = [line for __, line in islice(numbered, _ROWS)]
    lines = [*takewhile(lambda line: not _VICON_PARTS.match(line), lines), ""]
    titled = next(
        ((n, found) for n, line in enumerate(lines[:9]) if (found := _VICON_TITLES.match(line))), None
    )
    if not titled:
        return None
    row, delimiter = titled[0], titled[1][1]
    start = next(
        (n for n in range(row + 1, len(lines)) if is_number(split(lines[n], delimiter)[0])), len(lines)
    )
    titles = split(lines[row], delimiter)
    units = next((cells for line in lines[row + 1 : start] if any(cells := split(line, delimiter))), [])
    above = [cells for line in lines[:row] if any(cells := split(line, delimiter))]
    rate = next((figure(cells[0]) for cells in above if re.fullmatch(FIGURE, cells[0])), None)
    devices = next((cells for cells in above if not cells[0]), [])
    columns = []
    for index, title in enumerate(titles):
        # Every wireless sensor may call its channel EMG1.
        device = next(filter(None, reversed(devices[: index + 1])), "")
        name = f"{device}: {title}" if title and device and titles.count(title) > 1 else title
        columns.append(Channel(index, name, "".join(units[index : index + 1])))
    layout = _heading(lines, start, delimiter).layout
    layout = replace(layout, titles=titles, needed=2, skipped=at, ends=_VICON_PARTS.match)
    return Heading(layout, [each for each in columns[2:] if each.name], rate)
