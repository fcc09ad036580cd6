"""A table of readings, as a spreadsheet saves it: sensor, movement, degrees and volts."""

import csv
import io
import re
import unicodedata
from collections.abc import Collection
from pathlib import Path

from emgd import EmgdError, read_text, suggest
from emgd import translate as _
from emgd_glove.calibration.model import LEAST_RMS, MOST_DEGREES, MOST_VOLTS, Calibration, Point, fit
from emgd_glove.hand import DIRECTIONS, FINGERS, MUSCLES_OF, SENSORS, Movement, Sensor

MAX_BYTES, MAX_ROWS, MAX_PREAMBLE = 1_000_000, 2000, 50

_TITLES = {
    "sensor": {"sensor", "muscle", "finger"},
    "movement": {"movement", "direction"},
    "degrees": {"degrees", "angle"},
    "volts": {"volts", "voltage", "rms", "millivolts", "microvolts"},
}
_SCALES = {"mv": 1e-3, "millivolts": 1e-3, "uv": 1e-6, "μv": 1e-6, "microvolts": 1e-6}
_SENSORS: dict[str, Sensor] = {sensor.lower(): sensor for sensor in SENSORS}
_MOVEMENTS: dict[str, Movement] = {"flexion": "flexion", **{way: way for way in DIRECTIONS}}
_NUMBER = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?) ?(°|deg|[mμu]?v)?")


def calibrate(path: Path, angles: Collection[str], earlier: Calibration | None) -> Calibration:
    """From the table's readings of these angles. The others are kept from `earlier`."""
    if not (points := [point for point in read_points(path) if point.angle in angles]):
        cause = _("it has no readings of {angles}", angles=", ".join(angles))
        raise EmgdError(cause, remedy=_("add them"), place=path)
    try:
        return fit(points, earlier)
    except EmgdError as error:
        raise error.at(path) from None


def read_points(path: Path) -> list[Point]:
    text = read_text(path, MAX_BYTES)
    lines = text.split("\n")
    start, delimiter, columns, scale = _header(path, lines)
    rows = csv.reader(io.StringIO("\n".join(lines[start:])), delimiter=delimiter, skipinitialspace=True)
    points: list[Point] = []
    try:
        titles = _cells(next(rows))
        for cells in map(_cells, rows):
            if not any(cells) or cells[0].startswith("#") or cells == titles:
                continue
            if any(cells[len(titles) :]):
                cause = _("it has more cells than the header")
                raise EmgdError(cause, remedy=_("write decimals with a point"))
            if len(points) == MAX_ROWS:
                cause = _("more than {most:,} readings", most=MAX_ROWS)
                raise EmgdError(cause, remedy=_("give the mean of each hold"))
            points.append(_point([cells[at] if at < len(cells) else "" for at in columns], scale))
    except EmgdError as error:
        raise error.at(path, start + rows.line_num) from None
    except csv.Error:
        cause = _("a cell never ends")
        raise EmgdError(cause, remedy=_("close its quote"), place=path, line=start + rows.line_num) from None
    if not points:
        cause = _("there are no readings under the header")
        raise EmgdError(cause, remedy=_("add a line for each"), place=path)
    return points


def _cells(row: list[str]) -> list[str]:
    cells = [
        unicodedata.normalize("NFKC", cell).replace("−", "-").strip(" \t'\u200b").lower() for cell in row
    ]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _header(path: Path, lines: list[str]) -> tuple[int, str, list[int], float]:
    """Its line, its delimiter, where the four columns are, and the volts in one unit of the last."""
    for number, line in enumerate(lines[:MAX_PREAMBLE]):
        for delimiter in ",;\t|":
            row = next(csv.reader([line[:2000]], delimiter=delimiter, skipinitialspace=True), [])
            words = [re.findall(r"[^\W_]+", cell) for cell in _cells(row)]
            found = [
                [at for at, said in enumerate(words) if names & {*said[:1]}] for names in _TITLES.values()
            ]
            if all(found):
                if twice := [name for name, places in zip(_TITLES, found, strict=True) if len(places) > 1]:
                    cause = _("two columns give the {twice}", twice=twice[0])
                    raise EmgdError(cause, remedy=_("keep one"), place=path, line=number + 1)
                columns = [places[0] for places in found]
                scale = next((_SCALES[word] for word in words[columns[-1]] if word in _SCALES), 1.0)
                return number, delimiter, columns, scale
    cause = _("no header was found")
    raise EmgdError(cause, remedy=_("begin with the line {titles}", titles=",".join(_TITLES)), place=path)


def _point(cells: list[str], scale: float) -> Point:
    for word, known, noun in (cells[0], [*_SENSORS], "sensor"), (cells[1], [*_MOVEMENTS], "movement"):
        if word not in known:
            cause = _("{word!r} is not a {noun}", word=word[:40], noun=noun)
            raise EmgdError(cause, remedy=suggest(word[:40], known))
    sensor, movement = _SENSORS[cells[0]], _MOVEMENTS[cells[1]]
    degrees, __ = _number(cells[2], "degrees", ("°", "deg"))
    volts, unit = _number(cells[3], "volts", ("v", *_SCALES))
    volts *= _SCALES.get(unit, 1.0) if unit else scale
    if movement == "flexion":
        if sensor not in FINGERS:
            cause = _("flexion is a flex sensor's")
            raise EmgdError(cause, remedy=_("name one of {fingers}", fingers=", ".join(FINGERS)))
    elif sensor == "thumb":
        cause = _("the thumb has two muscles")
        raise EmgdError(cause, remedy=_("name STA or TA for its {movement}", movement=movement))
    elif volts < LEAST_RMS:
        raise EmgdError(_("an RMS is more than 0"), remedy=_("give the measured value"))
    elif sensor == "index" or sensor == "middle":
        (sensor,) = MUSCLES_OF[sensor]
    if abs(degrees) > MOST_DEGREES:
        cause = _("{degrees:g} is beyond {most:g} degrees", degrees=degrees, most=MOST_DEGREES)
        raise EmgdError(cause, remedy=_("check the columns"))
    if abs(volts) > MOST_VOLTS:
        cause = _("{volts:g} is beyond {most:g} V", volts=volts, most=MOST_VOLTS)
        raise EmgdError(cause, remedy=_("give volts, or title the column millivolts"))
    return Point(sensor, movement, degrees, volts)


def _number(cell: str, column: str, units: tuple[str, ...]) -> tuple[float, str]:
    if not (found := _NUMBER.fullmatch(cell[:100])) or found[2] not in (None, *units):
        cause = _("{cell!r} is not a number of {column}", cell=cell[:40], column=column)
        raise EmgdError(cause, remedy=_("write it like 12.5"))
    return float(found[1].replace(",", ".")), found[2] or ""
