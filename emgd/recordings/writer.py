"""Writing a recording that survives being cut short."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

import numpy as np

from emgd.errors import EmgdError
from emgd.i18n import plural
from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal
from emgd.recordings.csv.writer import CsvWriter
from emgd.recordings.edf.writer import EdfWriter
from emgd.recordings.unbuffered import UnbufferedFile

_SAMPLE_BYTES = {".edf": 2, ".bdf": 3}
_UNWRITTEN = (".wav", ".xdf", ".xls", ".xlsx", ".mat")


class Writer:
    """A new recording: EDF+ if its name ends in `.edf`, BDF+ if in `.bdf`, and otherwise CSV."""

    def __init__(self, path: Path | str, signal: Signal, *, overwrite: bool = False) -> None:
        self.path, self.signal = Path(path), signal
        self.samples = 0
        """How many it has been given."""
        if (ending := self.path.suffix.lower()) in _UNWRITTEN:
            cause = _("emgd writes no {ending} files", ending=ending)
            raise EmgdError(cause, remedy=_("end the name with .csv, .edf or .bdf."), place=self.path)
        try:
            if self.path.exists() and not self.path.is_file():
                cause = _("this is a folder, pipe or device")
                raise EmgdError(cause, remedy=_("give the name of a file."), place=self.path)
            self._file = file = UnbufferedFile(self.path, overwrite)
        except FileExistsError:
            cause = _("it exists already")
            raise EmgdError(cause, remedy=_("choose another name, or delete it."), place=self.path) from None
        except OSError as error:
            cause = _("cannot create: {strerror}", strerror=error.strerror)
            remedy = _("choose a folder in which you may write.")
            raise EmgdError(cause, remedy=remedy, place=self.path) from error
        try:
            width = _SAMPLE_BYTES.get(ending)
            self._format = EdfWriter(file, signal, width) if width else CsvWriter(file, signal)
        except OSError as error:
            file.abandon()
            with suppress(OSError):
                self.path.unlink()
            cause = _("cannot write: {strerror}", strerror=error.strerror)
            raise EmgdError(cause, remedy=_("make space on the disk."), place=self.path) from error

    @property
    def keeps_annotations(self) -> bool:
        """True for EDF+ and BDF+."""
        return isinstance(self._format, EdfWriter)

    def annotate(self, t: float, text: str) -> None:
        """Note an event at `t` seconds from the first sample. CSV has no place for it."""
        if isinstance(self._format, EdfWriter):
            self._format.annotate(t, text)

    def write(self, block: Samples) -> None:
        """Add [samples, channels]. After an error the file is closed, so that it never hides a gap."""
        if np.shape(block)[1:] != (len(self.signal.channels),):
            cause = plural(
                "a block of shape {shape} for {count} channel",
                "a block of shape {shape} for {count} channels",
                len(self.signal.channels),
                shape=np.shape(block),
            )
            raise ValueError(cause)
        with self._saving():
            self._format.write(block)
        self.samples += len(block)

    def close(self) -> None:
        """Finish the file. Leaving a `with` block does this."""
        if self._file.closed:
            return
        if isinstance(self._format, EdfWriter):
            with self._saving():
                self._format.finish()
        try:
            self._file.close()
        except OSError as error:
            cause = _("cannot finish: {strerror}. Its end may be missing", strerror=error.strerror)
            raise EmgdError(cause, remedy=_("check the disk."), place=self.path) from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def _saving(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self._file.abandon()
            self.samples = self._format.saved
            cause = _(
                "cannot write: {strerror}. The first {samples} samples ({seconds:.1f} s) are saved and readable",
                strerror=error.strerror,
                samples=self.samples,
                seconds=self.samples / self.signal.rate,
            )
            raise EmgdError(cause, remedy=_("make space on the disk."), place=self.path) from error
