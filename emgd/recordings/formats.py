"""Which reader a file needs, by its first bytes and never by its name."""

import re
from contextlib import suppress
from pathlib import Path

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.registry import offered
from emgd.recordings.csv.reader import CsvRecording
from emgd.recordings.edf.reader import EdfRecording
from emgd.recordings.reader import Reader
from emgd.recordings.recording import FileRecording, reading
from emgd.recordings.tracks import TrackRecording
from emgd.recordings.wav import WavRecording
from emgd.recordings.workbook import open_workbook
from emgd.recordings.xdf import XdfRecording

_READERS: dict[bytes, type[EdfRecording | WavRecording | XdfRecording]] = {
    rb"(RIFF|RIFX|RF64|BW64)....WAVE": WavRecording,
    rb"XDF:": XdfRecording,
    rb"\xffBIOSEMI|0[ \0]{7}[^\n]{160}[\d ]{2}\D[\d ]{2}\D[^\n]{82}": EdfRecording,
}
_WORKBOOK = rb"PK\x03\x04|\xd0\xcf\x11\xe0"
_ENDINGS = ".csv .tsv .txt .log .lvm .emt .wav .edf .bdf .xdf .xlsx .xls .ods"


def open_recording(path: Path | str, rate: float | None = None, *, also: str = "") -> FileRecording:
    """The recording at `path`. A `rate` in Hz overrides the file's own, and is needed where it has none.

    A table's column with the title `also` is read as a channel, though it is no signal.
    """
    path = Path(path)
    with reading(path) as file:
        start = file.read(4096)
    for mark, recording in _READERS.items():
        if re.match(mark, start, re.DOTALL):
            return recording(path, rate)
    if reader := _plugins_reader(start):
        return TrackRecording(path, reader, rate, also)
    if re.match(_WORKBOOK, start):
        return open_workbook(path, rate, also)
    for mark, (cause, remedy) in _unreadable().items():
        if re.match(mark, start, re.DOTALL):
            raise EmgdError(cause, remedy=remedy, place=path)
    return CsvRecording(path, rate, also)


def endings() -> list[str]:
    """Of the names of the files that can be read."""
    return [*_ENDINGS.split(), *(ending for each in offered("readers").values() for ending in each.endings)]


def _plugins_reader(start: bytes) -> Reader | None:
    for factory in offered("readers").values():
        with suppress(Exception):  # one plugin's fault must not keep every file from being read
            reader: Reader = factory()
            if reader.recognises(start):
                return reader
    return None


def _unreadable() -> dict[bytes, tuple[str, str]]:
    """By its first bytes, what a file is and what to do with it."""
    return {
        rb"[\x01-\x10]\x50(?!\0[\t -~]\0)(?=.{0,510}\0\0\0)": (
            _("this is a C3D file, which emgd does not read"),
            _("export its analog channels as CSV, from Vicon Nexus, Qualisys or the free Mokka."),
        ),
        # The version of AcqKnowledge's format, in either order of bytes.
        rb"\0\0\0\0\0[\x1e-\xa0]\0\0|\0\0[\x1e-\xa0]\0\0\0..\0\0": (
            _("this looks like a Biopac AcqKnowledge file, which emgd does not read"),
            _("in AcqKnowledge, save it as text with its header, or as a MATLAB file."),
        ),
        rb"\x89HDF": (
            _("this is an HDF5 file, which emgd does not read"),
            _("export it as CSV or EDF from the program that made it."),
        ),
        rb"\x93NUMPY": (_("this is a NumPy file"), _("export it as CSV, with numpy.savetxt.")),
        rb"TDSm": (_("this is a LabVIEW TDMS file"), _("export it as CSV or as a workbook.")),
        rb"\x1f\x8b": (_("this is compressed"), _("unpack it first.")),
        rb"fLaC|OggS|ID3[\2-\4]|....ftyp": (_("this is compressed sound"), _("save it as WAV.")),
    }
