"""The log. The supervisor alone writes it, so that it can rotate on every system."""

import logging
from contextlib import suppress
from logging.handlers import RotatingFileHandler

from emgd.system.folders import logs_folder

MAX_BYTES, OLD_LOGS = 1_000_000, 3


class _Log(RotatingFileHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk loses lines of the log, and nothing else."""


def open_log() -> logging.Logger:
    log = logging.Logger("emgd")
    log.addHandler(logging.NullHandler())
    with suppress(OSError):
        logs_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        handler = _Log(logs_folder() / "emgd.log", maxBytes=MAX_BYTES, backupCount=OLD_LOGS, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        log.addHandler(handler)
    return log
