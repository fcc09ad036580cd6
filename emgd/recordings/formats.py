"""Which reader a file needs, by its first bytes and never by its name."""

import re
from pathlib import Path

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.recordings.csv.reader import CsvRecording
from emgd.recordings.edf.reader import EdfRecording
from emgd.recordings.recording import FileRecording, reading
from emgd.recordings.wav import WavRecording
from emgd.recordings.xdf import XdfRecording

_READERS: dict[bytes, type[EdfRecording | WavRecording | XdfRecording]] = {
    rb"(RIFF|RIFX|RF64|BW64)....WAVE": WavRecording,
    rb"XDF:": XdfRecording,
    rb"\xffBIOSEMI|0[ \0]{7}[^\n]{160}[\d ]{2}\D[\d ]{2}\D[^\n]{82}": EdfRecording,
}


def open_recording(path: Path | str, rate: float | None = None, *, also: str = "") -> FileRecording:
    """The recording at `path`. A `rate` in Hz overrides the file's own, and is needed where it has none.

    A table's column with the title `also` is read as a channel, though it is no signal.
    """
    path = Path(path)
    with reading(path) as file:
        start = file.read(256)
    for mark, (cause, remedy) in _unreadable().items():
        if re.match(mark, start, re.DOTALL):
            raise EmgdError(cause, remedy=remedy, place=path)
    for mark, reader in _READERS.items():
        if re.match(mark, start, re.DOTALL):
            return reader(path, rate)
    return CsvRecording(path, rate, also)


def _unreadable() -> dict[bytes, tuple[str, str]]:
    """By its first bytes, what a file is and what to do with it."""
    return {
        rb"PK\x03\x04|\xd0\xcf\x11\xe0": (
            _("this is a workbook or an archive"),
            _("save the sheet as CSV, or unpack it."),
        ),
        rb"\x1f\x8b": (_("this is compressed"), _("unpack it first.")),
        rb"\x89HDF|MATLAB \d|\x93NUMPY": (
            _("this is an HDF5, MATLAB or NumPy file"),
            _("export it as CSV or EDF."),
        ),
        rb"fLaC|OggS|ID3[\2-\4]|....ftyp": (_("this is compressed sound"), _("save it as WAV.")),
    }
