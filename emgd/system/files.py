"""Finding the file that a setting names, and writing one so that a crash leaves the old one whole."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from emgd.errors import EmgdError
from emgd.i18n import translate as _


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
        draft.replace(target)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        cause = _("cannot save: {strerror}. Nothing was changed", strerror=error.strerror)
        remedy = _("check that the disk has space and that you may write there.")
        raise EmgdError(cause, remedy=remedy, place=path) from error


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
