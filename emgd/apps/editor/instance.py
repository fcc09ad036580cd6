"""One editor for each user: a second start hands its request to the first, through a file."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.files import write_atomically
from emgd.system.folders import run_folder

PATIENCE_S = 30.0


class Request(NamedTuple):
    profile: str | None = None
    calibrate: bool = False
    recording: str | None = None
    rate: float | None = None


def _letter() -> Path:
    return run_folder() / "editor-request.json"


@contextmanager
def only_editor(request: Request, patience_s: float = PATIENCE_S) -> Iterator[bool]:
    """True if this process is the editor. False once the open one has taken the request."""
    lock, deadline, posted = FileLock(run_folder() / "editor.lock"), time.monotonic() + patience_s, False
    while not posted or _letter().exists():
        with suppress(Timeout):
            lock.acquire(timeout=0.1)
        if lock.is_locked:
            try:
                _letter().unlink(missing_ok=True)
                yield True
            finally:
                lock.release()
            return
        if not posted:
            write_atomically(_letter(), json.dumps(request._asdict()))
            posted = True
        elif time.monotonic() > deadline:
            _letter().unlink(missing_ok=True)
            cause = _("the editor is open already and does not answer")
            raise EmgdError(cause, remedy=_("close it and try again"))
    yield False


def next_request() -> Request | None:
    with suppress(OSError, ValueError, TypeError, RecursionError):
        text = _letter().read_bytes()
        _letter().unlink()
        return Request(**json.loads(text))
    return None
