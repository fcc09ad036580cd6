"""What the lines above a table say of its columns and rate, as each maker's program writes them."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import takewhile

from emgd.errors import EmgdError
from emgd.i18n import plural
from emgd.i18n import translate as _
from emgd.recordings.channels import Channel, is_counter, may_be_signal
from emgd.recordings.csv.cells import is_number, split
from emgd.recordings.csv.heading import FIGURE, Heading, figure, plain_heading
from emgd.recordings.csv.layout import Layout
from emgd.recordings.csv.titles import is_clock

_BRAINFLOW_CHANNELS = {15: 4, 24: 8, 32: 16}


def read_heading(layout: Layout) -> Heading:
    """By the first maker that knows it for its own, or else as any table's."""
    # A spreadsheet quotes these lines and pads them with empty cells.
    lines = [line.replace('"', "").strip(" \t,;") for line in layout.above]
    heading = plain_heading(layout, lines)
    return next(filter(None, (maker(heading, lines) for maker in _MAKERS)), heading)


def _named(heading: Heading, named: list[tuple[str, str]], rate: float | None) -> Heading:
    """With these names and units for the first columns, of which a row needs no more, and the rest left out."""
    layout = heading.layout
    width = max([len(named), *map(len, layout.rows)])
    if not layout.cells(len(named) - 1):
        cause = _("its header names {count} columns, but its rows have fewer", count=len(named))
        raise EmgdError(cause, remedy=_("export it again."))
    columns = [Channel(index, name, unit) for index, (name, unit) in enumerate(named)]
    return Heading(replace(layout, titles=[""] * width, needed=min(layout.needed, len(named))), columns, rate)


def _openbci(heading: Heading, lines: list[str]) -> Heading | None:
    layout = heading.layout
    if not any(re.match(r"%\s*(OpenBCI|OBCI)|Sample Index\W+EXG Channel", line) for line in lines):
        return None
    if titled := [each for each in heading.columns if re.match("E[XEM]G", each.name.upper())]:
        rest = [each for each in heading.columns if each.index == 0 or is_clock(each.name)]
        return heading._replace(columns=[replace(each, unit="uV") for each in titled] + rest)
    # Before version 5 there are no titles: an index, 4, 8 or 16 channels, and then auxiliary data.
    stated = re.search(r"Number of channels\W+(\d{1,4})", "\n".join(lines))
    numbers = len(list(takewhile(is_number, layout.rows[0]))) - 1 if layout.rows else 0
    count = int(stated[1]) if stated else next((count for count in (16, 8, 4) if count <= numbers), numbers)
    if any(line.startswith("%OBCI") for line in lines):
        # Converted from an SD card, whose log has the times of stops, and breaks off mid-row.
        def whole(line: str) -> str:
            return line if len(split(line, layout.delimiter)) > count else ""

        heading = heading._replace(layout=replace(layout, rewrite=layout.rewrite or whole))
    return _named(heading, _exg(count), heading.rate)


def _brainflow(heading: Heading, lines: list[str]) -> Heading | None:
    """No header at all: an OpenBCI board's rows, which end in the Unix time and a marker."""
    layout, width = heading.layout, len(heading.layout.titles)
    if (
        lines
        or width not in _BRAINFLOW_CHANNELS
        or not re.match(r"1\d{9}[.,]", "".join(layout.cells(width - 2)[:1]))
    ):
        return None
    columns = [Channel(index, *each) for index, each in enumerate(_exg(_BRAINFLOW_CHANNELS[width]))]
    return Heading(layout, [*columns, Channel(width - 2, "Timestamp")])


def _exg(count: int) -> list[tuple[str, str]]:
    return [("Sample Index", ""), *((f"EXG Channel {number}", "uV") for number in range(count))]


def _opensignals(heading: Heading, lines: list[str]) -> Heading | None:
    """Its JSON is searched rather than parsed, since a spreadsheet may have had it."""
    text = " ".join(line for line in lines if line.startswith("#") and "{" in line)

    def lists(key: str) -> list[list[str]]:
        return [
            [item.strip() for item in re.split(r"[,;\t]", found)]
            for found in re.findall(rf"\b{key}: ?\[([^\[\]]*)\]", text)
        ]

    if not (devices := lists("(?:column|ColumnLabels)")):
        if any("OpenSignals Text File" in line for line in lines):
            raise EmgdError(
                _("its OpenSignals header does not name the columns"), remedy=_("export it again.")
            )
        return None
    sensors, labels, places = lists("sensor"), lists("label"), re.findall(r"\bposition: ?(\d{1,4})", text)
    unit = "" if re.search(r"convertedValues: ?1", text) else "counts"
    rates = [figure(rate) for rate in re.findall(rf"\bsampling rate: ?{FIGURE}", text)]
    named: list[tuple[str, str]] = []
    paces: list[float | None] = []
    for device in sorted(
        range(len(devices)), key=lambda n: int(places[n]) if len(places) == len(devices) else n
    ):
        titles = devices[device]
        kinds = sensors[device][: len(titles)] if len(sensors) == len(devices) else []
        if len(labels) == len(devices) and len(labels[device]) < len(kinds):
            kinds = kinds[: len(labels[device])]
        # The sensors' columns come last, after the counter and the digital lines.
        digital = len(titles) - len(kinds)
        named += [
            (title if is_counter(title) or not kinds else f"digital {title}", unit)
            for title in titles[:digital]
        ]
        for title, kind in zip(titles[digital:], kinds, strict=True):
            sensor = re.sub(r"BIT(REV)?$", "", kind)
            named.append((title if may_be_signal(sensor) else f"{title} {sensor}", unit))
        # A slower device's columns are padded with NaN.
        paces += [rates[device] if len(rates) == len(devices) else None] * len(titles)
    found = _named(heading, named, heading.rate)
    return found._replace(columns=[replace(each, rate=paces[each.index]) for each in found.columns])


def _emgworks(heading: Heading, lines: list[str]) -> Heading | None:
    pattern = rf"Label: (.{{1,200}}?)\W+Sampling frequency: {FIGURE}.{{0,200}}?(?<!Domain )Unit: (\S*)"
    stated = {found[1]: (found[3], figure(found[2])) for line in lines if (found := re.match(pattern, line))}
    if not stated:
        return None
    columns = []
    for column in heading.columns:
        title = heading.layout.titles[column.index]
        unit, rate = stated.get(re.sub(r"\W+$", "", title)) or stated.get(column.name) or (column.unit, None)
        columns.append(replace(column, unit=unit.strip(",;"), rate=rate))
    return Heading(heading.layout, columns)


def _trigno_discover(heading: Heading, lines: list[str]) -> Heading | None:
    """Every sensor's channel is `EMG 1`. The sensor's name stands over its first column."""
    at = next(
        (number for number, line in enumerate(lines) if number and line.lower().startswith("sensor mode")),
        None,
    )
    if at is None:
        return None
    sensors = split(heading.layout.above[at - 1], heading.layout.delimiter)
    columns = []
    for column in heading.columns:
        sensor = next(filter(None, reversed(sensors[: column.index + 1])), "")
        if column.name:  # the untitled ones hold markers
            columns.append(
                column if is_clock(column.name) else replace(column, name=f"{sensor}: {column.name}")
            )
    return Heading(heading.layout, columns)


def _biometrics(heading: Heading, lines: list[str]) -> Heading | None:
    named = []
    for line in lines:
        if found := re.match(r"Channel \w+: '(.*)'\W+\d+ values", line):
            unit = re.search(r"engineering units: ?([^,;\t]*?)\.?([,;\t]|$)", line, re.IGNORECASE)
            named.append((found[1].strip(), unit[1] if unit else "counts" if "ADC" in line else ""))
    # Slower channels are stretched to the rate of the rows, and only then is it stated.
    rates = re.findall(rf"{FIGURE} samples per sec", "\n".join(lines))
    return _named(heading, named, max(map(figure, rates), default=heading.rate)) if named else None


def _bare_biometrics(heading: Heading, lines: list[str]) -> Heading | None:
    """With no header, its five digital inputs show only as a last column that idles at 31."""
    layout, last = heading.layout, len(heading.columns) - 1
    cells = layout.cells(last)
    if any(lines) or last < 1 or layout.delimiter != "\t" or cells.count("31") <= max(0.9 * len(cells), 20):
        return None
    return heading._replace(columns=[*heading.columns[:last], Channel(last, "Digitals")])


def _biopac(heading: Heading, lines: list[str]) -> Heading | None:
    """`2 channels`, a line for each name and for each unit, the titles, and the channels' lengths."""
    at = next((n for n, line in enumerate(lines) if re.fullmatch(r"\d{1,4} channels?", line)), None)
    if at is None or not any("sec/sample" in line for line in lines[:at]):
        return None
    layout, count = heading.layout, int(lines[at].split()[0])
    described = lines[at + 1 : at + 1 + 2 * count]
    if len(described) < 2 * count:
        cause = plural(
            "its header names fewer than its {count} channel",
            "its header names fewer than its {count} channels",
            count,
        )
        raise EmgdError(cause, remedy=_("export it again."))
    titles = re.split(r"[\s,;|]+", next(filter(None, lines[at + 1 + 2 * count :]), ""))
    clocks = [is_clock(title) or title == "min" for title in titles]
    timed = clocks[0] or bool(layout.cells(count))
    if any(clocks[1:]):
        raise EmgdError(_("its columns are not in the order of its header"), remedy=_("export it again."))
    first = layout.rows[0] if layout.rows else []
    whole = all(re.fullmatch(r"[1-9]\d*([.,]0)?", cell) for cell in first[timed : timed + count])
    # Lengths with the word `samples` were never taken for a row.
    if first and whole and not (timed and first[0]) and not lines[-1].endswith(" samples"):
        layout = replace(layout, above=[*layout.above, ""], rows=layout.rows[1:])
    # Its time, often in minutes, is too coarse to show anything that the header does not.
    named = [("date", "")] * timed + list(zip(described[::2], described[1::2], strict=True))
    found = _named(heading._replace(layout=layout), named, heading.rate)
    return found._replace(columns=found.columns[timed:])


_MAKERS: list[Callable[[Heading, list[str]], Heading | None]] = [
    _openbci, _opensignals, _emgworks, _trigno_discover, _biometrics, _bare_biometrics, _biopac, _brainflow,
]  # fmt: skip
