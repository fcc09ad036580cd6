"""The one switch that keeps a password from being shown or learned."""

import os
from pathlib import Path

from emgd.errors import EmgdError
from emgd.system.files import write_atomically
from emgd.system.folders import data_folder

_unsaved: dict[Path, bool] = {}
"""What the disk refused. Every keyboard in this process must still follow it."""
_in_password_field: set[Path] = set()


class Privacy:
    """Whether what the user types is secret. All objects with one `folder`, by default the user's, agree.

    It is kept on disk, so that a restart in the middle of a password does not learn the rest.
    """

    def __init__(self, folder: Path | None = None) -> None:
        self._file = (folder or data_folder("writing")) / "private"

    @property
    def on(self) -> bool:
        """As it stands now, whichever keyboard set it."""
        return _unsaved.get(self._file, os.path.exists(self._file))  # noqa: PTH110 (Path's may raise)

    @property
    def password_field(self) -> bool:
        """One has the focus, so what is typed into programs is secret. What stays in emgd, to be spoken, is not."""
        return self._file in _in_password_field

    @password_field.setter
    def password_field(self, focused: bool) -> None:
        (_in_password_field.add if focused else _in_password_field.discard)(self._file)

    def set(self, on: bool) -> bool:
        """Turn it on or off. False if that could not be saved, and so holds only until emgd stops."""
        self.password_field &= on
        _unsaved[self._file] = on
        try:
            if on:
                write_atomically(self._file, "")
            else:
                self._file.unlink(missing_ok=True)
        except (OSError, EmgdError):
            return False
        _unsaved.pop(self._file, None)
        return True
