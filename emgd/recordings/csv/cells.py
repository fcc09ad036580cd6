"""What the cells of a table can hold."""

import csv
import math
import re

from emgd.errors import InvalidValue
from emgd.i18n import translate as _

NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
STAMP = re.compile(
    r"(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T_]+)?"
    r"(?:(\d\d?):|(?=\d\d?:\d\d[.,]))(\d\d?):(\d\d?)(?:[.,:](\d{1,9}))?(?: ?([AaPp])[Mm])?(?:Z|[-+]\d\d:?\d\d)?",
    re.ASCII,
)
"""A time of day, perhaps after a date."""
_WIDE = str.maketrans("０１２３４５６７８９．－−", "0123456789.--")
_SPREADSHEET_ERRORS = ("#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!")
MISSING = frozenset({"", "nan", "-nan", "na", "n/a", "null", "inf", "-inf", "ovf", *_SPREADSHEET_ERRORS})


def split(line: str, delimiter: str) -> list[str]:
    line = line.strip() if delimiter == " " else line
    if '"' not in line:
        return line.split() if delimiter == " " else [cell.strip() for cell in line.split(delimiter)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = [line]
    return [cell.strip() for cell in cells]


def is_comment(line: str) -> bool:
    return line.startswith(("#", "%")) and not line.lower().startswith(_SPREADSHEET_ERRORS)


def is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell.replace(",", ".").translate(_WIDE)))


def is_value(cell: str) -> bool:
    return is_number(cell) or bool(STAMP.fullmatch(cell))


def is_text(cell: str) -> bool:
    return not is_value(cell) and cell.lower() not in MISSING


def number(cell: str, decimal_comma: bool) -> float:
    mark, other = ",." if decimal_comma else ".,"
    plain = cell.replace(mark, ".").translate(_WIDE)
    if other not in cell and NUMBER.fullmatch(plain):
        return float(plain)
    if cell.lower() in MISSING:
        return math.nan
    if other in cell and cell.strip("+-").replace(".", "").replace(",", "").isdigit():
        cause = _(
            "{cell!r} has '{other}' where other numbers mark decimals with '{mark}'",
            cell=cell[:40],
            other=other,
            mark=mark,
        )
        raise InvalidValue(cause, remedy=_("use one decimal mark and no thousands separator."))
    cause = _("{cell!r} is not a number", cell=cell[:40])
    raise InvalidValue(cause, remedy=_("mend the cell, or delete its line or column."))


def seconds_of_day(cell: str) -> float:
    if not (found := STAMP.fullmatch(cell.strip())):
        if cell.strip().lower() in MISSING:
            return math.nan
        cause = _("{cell!r} is not a time of day", cell=cell[:40])
        raise InvalidValue(cause, remedy=_("mend the cell, or delete its line."))
    hours, minutes, seconds, part, half = found.groups("")
    hour = int(hours or 0) % 12 + 12 * (half in "Pp") if half else int(hours or 0)
    return 3600 * hour + 60 * int(minutes) + float(f"{seconds}.{part}")
