"""What any table's titles, and the lines above them, say of its columns and rate."""

import re
from typing import NamedTuple

from emgd.recordings.channels import Channel
from emgd.recordings.csv.cells import THOUSANDS
from emgd.recordings.csv.layout import Layout
from emgd.recordings.csv.titles import describes_a_column, name_and_unit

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


class Heading(NamedTuple):
    layout: Layout
    columns: list[Channel]
    rate: float | None = None


def plain_heading(layout: Layout, lines: list[str]) -> Heading:
    rates = {rate for line in lines if (rate := _stated_rate(line, layout))}
    return Heading(layout, _titled(layout), rates.pop() if len(rates) == 1 else None)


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
    for index, title in enumerate(layout.titles):
        rate = None
        if (found := _HERTZ.search(title)) and not _FILTER.search(title):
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
