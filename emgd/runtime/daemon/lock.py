"""One daemon for each user. The system frees the lock when its holder dies, however it dies."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.folders import run_folder


class AlreadyRunning(EmgdError):
    def __init__(self) -> None:
        super().__init__(
            _("emgd is already running"), remedy=_("see `emgd status`, or end it with `emgd stop`")
        )


@contextmanager
def only_daemon(patience_s: float = 0.3) -> Iterator[None]:
    """The patience outlasts a look by `is_running`."""
    try:
        lock = FileLock(run_folder() / "lock")
        lock.acquire(timeout=patience_s)
    except Timeout:
        raise AlreadyRunning from None
    except OSError as error:
        cause = _("emgd cannot write here ({reason})", reason=error.strerror or error)
        remedy = _("make the folder writable for this user, or set EMGD_HOME to one that is")
        raise EmgdError(cause, remedy=remedy, place=error.filename or "") from None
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
