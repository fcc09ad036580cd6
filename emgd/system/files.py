"""Finding the file that a setting names, and writing one so that a crash leaves the old one whole."""

import os
import secrets
import shutil
import time
from contextlib import suppress
from pathlib import Path

from emgd.errors import EmgdError
from emgd.i18n import translate as _

_IN_USE = (5, 32, 33)  # Windows' numbers for access denied, and for a file or part of one that is in use
_RETRIES_S = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4)


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace `path` with `content` (text as UTF-8), wholly or not at all. A new file is private."""
    target = path.resolve()  # write through a link, not over it
    draft = target.with_name(f".{secrets.token_hex(4)}.draft")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        move(draft, target)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        cause = _("cannot save: {strerror}. Nothing was changed", strerror=error.strerror)
        raise EmgdError(cause, remedy=write_remedy(error), place=path) from error


def move(source: Path, target: Path) -> None:
    """Rename, replacing any file there. On Windows that fails while anything has either open, if only to scan it."""
    for wait_s in _RETRIES_S:
        try:
            source.replace(target)
            return
        except OSError as error:
            if not _may_be_open(error):
                raise
        time.sleep(wait_s)
    source.replace(target)


def write_remedy(error: OSError) -> str:
    """What to do about a file that could not be written, renamed or deleted."""
    if _may_be_open(error):
        return _("close any other program that has it open, and check that it is not read-only.")
    return _("check that the disk has space and that you may write there.")


def _may_be_open(error: OSError) -> bool:
    return getattr(error, "winerror", None) in _IN_USE


def local_path(folder: Path, name: str) -> Path:
    """The file that a setting names, starting from `folder` or `~`, with either kind of slash.

    One on another computer is refused: at a mere look, Windows would sign in to whichever host a mailed
    profile names.
    """
    plain = name.replace("\\", "/")
    if plain.startswith(("//", "/??/")):  # the second is Windows' own name for any device or host
        raise EmgdError(_("this is on another computer"), remedy=_("copy it to this one"), place=name)
    with suppress(RuntimeError, ValueError):  # "~notes.csv" is a file, and nobody's home
        return folder / Path(plain).expanduser()
    return folder / plain
