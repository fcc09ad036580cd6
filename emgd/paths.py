"""The files that a profile names."""

from contextlib import suppress
from pathlib import Path

from emgd.errors import EmgdError


def local_path(folder: Path, name: str) -> Path:
    """The file that a setting names, starting from `folder` or `~`, with either kind of slash.

    One on another computer is refused: at a mere look, Windows would sign in to whichever host a mailed
    profile names.
    """
    plain = name.replace("\\", "/")
    if plain.startswith(("//", "/??/")):  # the second is Windows' own name for any device or host
        raise EmgdError(f"{name}: this is on another computer; copy it to this one")
    with suppress(RuntimeError, ValueError):  # "~notes.csv" is a file, and nobody's home
        return folder / Path(plain).expanduser()
    return folder / plain
