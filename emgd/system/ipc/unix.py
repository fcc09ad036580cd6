"""The channel on Linux and macOS: a Unix socket in a folder that only this user can enter."""

import os
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, cast

from emgd.system.folders import run_folder

MAX_PATH_BYTES = 100


@contextmanager
def _address() -> Iterator[str]:
    path = run_folder() / "socket"
    if len(os.fsencode(path)) <= MAX_PATH_BYTES or sys.platform != "linux":
        yield str(path)
        return
    # A socket's path is short by law; an open folder has a short name.
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        yield f"/proc/self/fd/{folder}/socket"
    finally:
        os.close(folder)


class Connection:
    def __init__(self, end: socket.socket, timeout_s: float) -> None:
        self._end = end
        end.settimeout(timeout_s)
        self.stream = cast(IO[bytes], end.makefile("rwb"))

    def hang_up(self) -> None:
        """Wake the thread that is reading or writing. Any thread may call this."""
        with suppress(OSError):
            self._end.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        with self._end, suppress(OSError):
            self.stream.close()


def connect(timeout_s: float) -> Connection:
    end = socket.socket(socket.AF_UNIX)
    connection = Connection(end, timeout_s)
    try:
        with _address() as address:
            end.connect(address)
    except OSError:
        connection.close()
        raise
    return connection


class Listener:
    """Only the holder of the lock may make one: it replaces whatever socket was left behind."""

    def __init__(self) -> None:
        path = run_folder() / "socket"
        path.unlink(missing_ok=True)
        self._end = socket.socket(socket.AF_UNIX)
        with _address() as address:
            self._end.bind(address)
        path.chmod(0o600)
        self._end.listen(128)

    def accept(self, timeout_s: float) -> Connection:
        return Connection(self._end.accept()[0], timeout_s)

    def close(self) -> None:
        with self._end, suppress(OSError):
            self._end.shutdown(socket.SHUT_RDWR)
