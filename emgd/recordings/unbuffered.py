"""A file that is being recorded. Every write reaches the operating system at once, or leaves no trace."""

import os
from collections.abc import Iterable
from contextlib import suppress
from io import FileIO
from pathlib import Path
from shutil import copymode
from tempfile import mkstemp

from emgd.system.files import move


class UnbufferedFile:
    def __init__(self, path: Path, overwrite: bool) -> None:
        self._file = FileIO(path, "w+" if overwrite else "x+")
        self._path = path.resolve()
        self.size = 0

    @property
    def closed(self) -> bool:
        return self._file.closed

    def write_at(self, offset: int, data: bytes) -> None:
        self._file.seek(offset)
        rest = memoryview(data)
        while rest:
            rest = rest[self._file.write(rest) :]
        self.size = max(self.size, offset + len(data))

    def read_at(self, offset: int, size: int) -> bytes:
        self._file.seek(offset)
        return self._file.read(size)

    def replace(self, parts: Iterable[bytes]) -> None:
        """Swap in new content of the same size. The old stays until the new is whole."""
        descriptor, name = mkstemp(".part", f"{self._path.stem[:40]}.", self._path.parent)
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.writelines(parts)
                file.flush()
                os.fsync(descriptor)
            with suppress(OSError):  # a memory stick has no modes
                copymode(self._path, name)
            self._file.close()  # Windows replaces no open file
            move(Path(name), self._path)
            self._file = FileIO(self._path, "r+")
        finally:
            Path(name).unlink(missing_ok=True)

    def abandon(self) -> None:
        """After a failed write: close, without the part of it that went through."""
        with suppress(OSError, ValueError), self._file:
            self._file.truncate(self.size)

    def close(self) -> None:
        with self._file:
            os.fsync(self._file.fileno())
