"""Where emgd keeps each user's files. `EMGD_HOME` moves them all under one folder."""

import os
import sys
from pathlib import Path

from platformdirs import PlatformDirs

from emgd.errors import EmgdError
from emgd.i18n import translate as _

_SYSTEM = PlatformDirs("emgd", appauthor=False)


class Unwritable(EmgdError, OSError):
    """Still an `OSError`, for those that can go on without the folder."""

    def __init__(self, folder: Path, error: OSError) -> None:
        cause = _("emgd cannot write here ({reason})", reason=error.strerror or error)
        remedy = _("make the folder writable for this user, or set EMGD_HOME to one that is")
        super().__init__(cause, remedy=remedy, place=folder)


def _home(name: str) -> Path | None:
    home = os.environ.get("EMGD_HOME")
    return Path(home).expanduser().absolute() / name if home else None


def profiles_folder() -> Path:
    return _home("profiles") or _SYSTEM.user_config_path / "profiles"


def data_folder(name: str) -> Path:
    """Where the plugin of this name keeps what it remembers. It may not exist yet."""
    return (_home("data") or _SYSTEM.user_data_path) / name


def logs_folder() -> Path:
    return _home("logs") or _SYSTEM.user_log_path


def run_folder() -> Path:
    """The socket, the lock and the list of held keys. Only this user can enter it."""
    folder = _home("run") or _session_folder() or _SYSTEM.user_state_path / "run"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        folder.chmod(0o700)
    except OSError as error:
        raise Unwritable(folder, error) from None
    return folder


def _session_folder() -> Path | None:
    """Linux's per-login folder, which is in memory and so works when the disk is full."""
    if sys.platform == "linux":
        session = Path(os.environ.get("XDG_RUNTIME_DIR") or f"/run/user/{os.getuid()}")
        if session.is_dir() and session.stat().st_uid == os.getuid():
            return session / "emgd"
    return None
