"""A profile's file as the running engine sees it: watched for changes, with the last good text in reserve."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from emgd.errors import EmgdError
from emgd.system.files import write_atomically
from emgd.system.folders import data_folder
from emgd.system.text import read_text


def _reserve(kind: str, path: Path) -> Path:
    return data_folder("daemon") / kind / f"{hashlib.sha256(os.fsencode(path)).hexdigest()[:16]}.toml"


class LiveFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._copy = _reserve("last-good", path)
        self._confirmed = _reserve("confirmed", Path(os.path.realpath(path)))
        self._seen = self._handled = self._stamp()

    def changed(self) -> bool:
        """True once for each change, when two calls in a row see it: an editor may write in several steps."""
        before, self._seen = self._seen, self._stamp()
        if self._seen != before or self._seen == self._handled:
            return False
        self._handled = self._seen
        return True

    def last_good(self) -> str | None:
        with suppress(EmgdError):
            return read_text(self._copy)
        return None

    def keep(self, text: str) -> None:
        """Remember this text as good, through a reboot. A full disk must not stop the engine."""
        if text != self.last_good():
            with suppress(EmgdError):
                write_atomically(self._copy, text)
        with suppress(EmgdError, OSError):  # a confirmation is spent once its save, or a later one, has run
            if self._confirmed.stat().st_mtime <= self.path.stat().st_mtime and read_text(self.path) == text:
                self._confirmed.unlink()

    def confirm(self, text: str) -> None:
        """Somebody means whatever this text takes away from the user."""
        with suppress(EmgdError):
            write_atomically(self._confirmed, text)

    def confirmed(self) -> str | None:
        with suppress(EmgdError):
            return read_text(self._confirmed)
        return None

    def forget(self) -> None:
        for copy in (self._copy, self._confirmed):
            copy.unlink(missing_ok=True)

    def _stamp(self) -> tuple[int, ...]:
        try:
            stat = self.path.stat()
        except OSError:
            return ()
        return stat.st_mtime_ns, stat.st_ctime_ns, stat.st_size, stat.st_ino
