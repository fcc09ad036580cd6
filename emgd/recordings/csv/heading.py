"""What any table's titles, and the lines above them, say of its columns and rate."""

import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from emgd.recordings.channels import Channel, may_be_signal
from emgd.recordings.csv.cells import THOUSANDS, is_number, split
from emgd.recordings.csv.layout import Layout
from emgd.recordings.csv.titles import describes_a_column, is_clock, name_and_unit

FIGURE = r"(\d{1,9}(?:[.,]\d{1,20})?(?:[eE][-+]?\d{1,3})?)"
_RATE = re.compile(
    r"(?:sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|abtastrate|サンプリング周波数"
    r"|\b(?:fs|srate|sfreq)|^\W*(?:rate|frequency))"
    rf"(?: ?[(\[](k?)Hz[)\]]|_hz)?[\s:=,;]*{FIGURE}(?![\d.]| \d{{3}}\b)[\s,;]*(k(?=Hz))?",
    re.IGNORECASE,
)
_PERIOD = re.compile(rf"{FIGURE} ?([mµμu]?)sec/sample|^interval[\s:=,;]+{FIGURE} ?(m?)s\b", re.IGNORECASE)
_HERTZ = re.compile(rf"(?<![\d.,]){FIGURE} ?(k?)Hz", re.IGNORECASE)
_FILTER = re.compile(
    r"filt|notch|pass|band|cut|[hlb]pf?(?![a-z])|\d ?(Hz)? ?(-|–|to) ?\d|(?<!\d)[56]0 ?Hz", re.IGNORECASE
)

_OTHER_RATE = re.compile(
    r"stim|bandw|camera|video|mains|line|motion|imu|acc|gyr|vibr|tone|sine", re.IGNORECASE
)
_BRACKETED = re.compile(r" ?\((\d{2,5}(?:[.,]\d+)?)\)$")
_UNIT = re.compile(r"(?:measure )?units?:\s*(\S*[Vv]\S*)$", re.IGNORECASE)


class Heading(NamedTuple):
    layout: Layout
    columns: list[Channel]
    rate: float | None = None


def plain_heading(layout: Layout, lines: list[str]) -> Heading:
    lines = [*lines, *_facts_under_titles(layout)]
    rates = {rate for line in lines if (rate := _stated_rate(line, layout))}
    if not rates and not any(map(is_clock, layout.titles)):
        rates = {rate for line in lines if (rate := _mentioned_rate(line, layout))}
    units = {found[1] for line in lines if (found := _UNIT.match(line)) and describes_a_column(found[1])}
    columns = _titled(layout)
    if len(units) == 1:
        unit = units.pop()
        columns = [
            c if c.unit or not may_be_signal(c.name) or is_clock(c.name) else replace(c, unit=unit)
            for c in columns
        ]
    return Heading(layout, columns, rates.pop() if len(rates) == 1 else None)


def _facts_under_titles(layout: Layout) -> list[str]:
    """A header's own little table, as Noraxon's: `frequency,count` over `2000,9000` is `frequency: 2000`."""
    rows = [split(line, layout.delimiter) for line in layout.above]
    return [
        f"{title}: {value}"
        for titles, values in pairwise(rows)
        if len(titles) == len(values) and not any(map(is_number, titles)) and any(map(is_number, values))
        for title, value in zip(titles, values, strict=True)
    ]


def _mentioned_rate(line: str, layout: Layout) -> float | None:
    """`1000 Hz` on a line of its own, or in the file's title."""
    found = list(_HERTZ.finditer(line))
    if (
        len(found) != 1
        or _FILTER.search(line)
        or _OTHER_RATE.search(line)
        or THOUSANDS.fullmatch(found[0][1])
    ):
        return None
    if any(title and title.replace('"', "") in line for title in layout.titles if _HERTZ.search(title)):
        return None
    rate = figure(found[0][1], found[0][2])
    return rate if rate >= 100 or found[0][0] == line else None


def _bracketed_rates(titles: list[str]) -> list[float | None]:
    """`EMG 1 (1259.259)`. A sensor's serial number stands so too, but is neither a fraction nor round."""
    found = [_BRACKETED.search(title) for title in titles]
    rates = [figure(each[1]) if each else None for each in found]
    stated = [rate for rate, title in zip(rates, titles, strict=True) if title and not is_clock(title)]
    given = [rate for rate in stated if rate]
    likely = all(10 <= rate <= 50_000 and (rate % 1 or not rate % 50 or not rate % 128) for rate in given)
    likely &= len(given) == len(stated) or any(rate % 1 for rate in given)
    return rates if likely else [None] * len(titles)


def figure(text: str, kilo: str | None = None) -> float:
    return float(text.replace(",", ".")) * (1000 if kilo else 1)


def _stated_rate(line: str, layout: Layout) -> float | None:
    if found := _RATE.search(line):
        doubtful = re.fullmatch(r"\d\.000", found[2]) or (
            THOUSANDS.fullmatch(found[2]) and not layout.decimal_comma
        )
        return None if doubtful and not (found[1] or found[3]) else figure(found[2], found[1] or found[3])
    if (found := _PERIOD.search(line)) and (period := figure(found[1] or found[3])):
        prefix = (found[2] or found[4] or "").lower()
        return float(f"{(1e3 if prefix == 'm' else 1e6 if prefix else 1) / period:.6g}")
    return None


def _titled(layout: Layout) -> list[Channel]:
    """Each column as its title and the lines under the titles describe it."""
    columns = []
    for index, (title, rate) in enumerate(zip(layout.titles, _bracketed_rates(layout.titles), strict=True)):
        if rate:
            title = _BRACKETED.sub("", title)
        elif (found := _HERTZ.search(title)) and not _FILTER.search(title):
            rate = figure(found[1], found[2])
            title = (
                re.sub(r"[ ,;@]*(?=[)\]])|[ _,@]+$", "", title.replace(found[0], ""))
                .replace("()", "")
                .strip()
            )
        name, unit = name_and_unit(title)
        for cell in (row[index] for row in layout.under_titles if index < len(row)):
            # Delsys gives -1 Hz to a channel with no steady rate, which then matches no signal's.
            if found := _HERTZ.fullmatch(cell.removeprefix("-")):
                rate = figure(found[1], found[2]) * (-1 if cell[0] == "-" else 1)
            elif describes_a_column(cell) and not cell[0].isdigit():
                unit = cell.strip("()[]-") or unit
        columns.append(Channel(index, name, unit, rate))
    return columns
