"""One daemon for each user. The system frees the lock when its holder dies, however it dies."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.folders import Unwritable, run_folder


class AlreadyRunning(EmgdError):
    def __init__(self) -> None:
        super().__init__(
            _("emgd is already running"), remedy=_("see `emgd status`, or end it with `emgd stop`")
        )


@contextmanager
def only_daemon(patience_s: float = 0.3) -> Iterator[None]:
    """The patience outlasts a look by `is_running`."""
    lock = FileLock((folder := run_folder()) / "lock")
    try:
        lock.acquire(timeout=patience_s)
    except Timeout:
        raise AlreadyRunning from None
    except OSError as error:
        raise Unwritable(folder, error) from None
    try:
        yield
    finally:
        lock.release()


def is_running() -> bool:
    try:
        with only_daemon(0):
            return False
    except AlreadyRunning:
        return True


def stop_request() -> Path:
    """A file whose presence stops the supervisor, for when there is no engine to ask."""
    return run_folder() / "stop"
