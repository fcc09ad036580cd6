"""A sheet of an Excel or OpenDocument workbook, read as the text that it would be saved as."""

import datetime
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.recordings.channels import is_muscle
from emgd.recordings.csv.reader import CsvRecording
from emgd.recordings.csv.rows import Lines
from emgd.recordings.recording import UnknownRate, reading

MAX_CELLS, MAX_BYTES = 20_000_000, 1_000_000_000
"""A sheet is held in memory. The bytes are those of the workbook when unpacked."""
_CHUNK_ROWS = 4000


def open_workbook(path: Path, rate: float | None, also: str) -> CsvRecording:
    """The first sheet with a recording, of those named for EMG and then of the rest, the largest first."""
    sheets, errors = _sheets(path), []
    for name in sorted(sheets, key=lambda name: (not is_muscle(name), -len(sheets[name]))):
        try:
            recording = CsvRecording(path, rate, also, lambda texts=sheets[name]: _lines(texts))  # type: ignore[misc]
        except UnknownRate:
            raise
        except EmgdError as error:
            errors.append(error)
            if error.line:  # it is the recording, and is damaged
                break
            continue
        if others := [repr(each) for each in sheets if each != name]:
            recording.remark(
                _("Sheet {name!r} was read, and not {others}.", name=name, others=", ".join(others))
            )
        return recording
    empty = EmgdError(_("its sheets are empty"), remedy=_("check that it is the right file."), place=path)
    raise errors[-1 if errors[-1].line else 0] if errors else empty


def _lines(texts: list[str]) -> Iterator[Lines]:
    for start in range(0, len(texts), _CHUNK_ROWS):
        yield Lines(start + 1, texts[start : start + _CHUNK_ROWS], "")


def _sheets(path: Path) -> dict[str, list[str]]:
    """Each sheet that holds anything, as a line for each of its rows."""
    import python_calamine as calamine

    with reading(path) as file:
        try:
            if zipfile.is_zipfile(file):
                _check_size(zipfile.ZipFile(file))
            file.seek(0)
            book, sheets = calamine.load_workbook(file), {}
            for about in book.sheets_metadata:
                if about.typ == calamine.SheetTypeEnum.WorkSheet:
                    sheet = book.get_sheet_by_name(about.name)
                    if sheet.height * sheet.width > MAX_CELLS:
                        raise _too_large()
                    if sheet.start:
                        rows = sheet.to_python()
                        sheets[about.name] = [""] * sheet.start[0] + [
                            "\t".join(map(_text, row)) for row in rows
                        ]
            return sheets
        except (EmgdError, KeyboardInterrupt):
            raise
        except BaseException as error:  # a panic of the library's is no Exception
            cause = _("this is no workbook that can be read ({error:.100})", error=describe(error))
            remedy = _("save it again as .xlsx or CSV, without a password. Unpack an archive first.")
            raise EmgdError(cause, remedy=remedy) from None


def _check_size(archive: zipfile.ZipFile) -> None:
    """The library takes memory for every cell up to the furthest, and ends the program if there is none."""
    if sum(each.file_size for each in archive.infolist()) > MAX_BYTES:
        raise _too_large()
    if "xl/workbook.bin" in archive.namelist():
        raise EmgdError(_("this is a binary workbook"), remedy=_("save it as .xlsx or CSV."))
    for name in (name for name in archive.namelist() if name.endswith(".xml")):
        rows = columns = 1
        with archive.open(name) as part:
            while text := part.read(1 << 24):
                cells = re.findall(rb' r="([A-Z]{1,3})(\d{1,9})"[^>/]*>', text)
                for letters in {letters for letters, __ in cells}:
                    columns = max(columns, sum((c - 64) * 26**at for at, c in enumerate(reversed(letters))))
                rows = max([rows, *(int(row) for __, row in cells)])
        if rows * columns > MAX_CELLS:
            raise _too_large()


def _too_large() -> EmgdError:
    cause = _("it has over the limit of {most:,} cells in a sheet", most=MAX_CELLS)
    return EmgdError(cause, remedy=_("delete any stray cell far from the table, or save the sheet as CSV."))


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.timedelta):
        cell = (datetime.datetime.min + cell % datetime.timedelta(days=1)).time()
    if isinstance(cell, datetime.time | datetime.datetime):
        return cell.isoformat(timespec="microseconds")
    if isinstance(cell, datetime.date):  # a stamp at exactly midnight
        return f"{cell}T00:00:00"
    return " ".join(str(cell).split())
