"""What a model has learnt from its user's day, kept among that person's private files."""

import hashlib
from contextlib import suppress
from typing import TYPE_CHECKING

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.files import write_atomically
from emgd.system.person import Person
from emgd.training.trained import Trained

if TYPE_CHECKING:
    from emgd.gestures import Adaptation, Movement

MOST_FILES = 12
"""Of one person: those of earlier models make room."""


class Adapted:
    """One model's adaptation and its file. A damaged file counts as none. Provisional."""

    def __init__(self, trained: Trained, person: Person) -> None:
        from emgd.gestures import MAX_MODEL_BYTES

        name = hashlib.sha256(trained.to_bytes()).hexdigest()[:16]
        self._path = person.folder("gestures") / f"{name}.adapted"
        self._stamp = self._file_stamp()
        self.adaptation: Adaptation | None = trained.model.adaptation()
        """For the model's `stream`. None if it cannot adapt."""
        with suppress(EmgdError, OSError), self._path.open("rb") as file:
            self.adaptation = trained.model.adaptation(file.read(MAX_MODEL_BYTES + 1))

    @property
    def outdated(self) -> bool:
        """The file was removed or replaced since, so make a new one of these."""
        return self._file_stamp() != self._stamp

    def accept(self, *movements: "Movement") -> None:
        """Learn and store them. Raises OSError if they could be learnt but not stored."""
        if not self.adaptation or not movements or self.outdated:
            return
        self.adaptation.accept(*movements)
        new = self._stamp is None
        write_atomically(self._path, self.adaptation.to_bytes())
        self._stamp = self._file_stamp()
        if new:
            files = sorted(self._path.parent.glob("*.adapted"), key=lambda file: file.stat().st_mtime_ns)
            for file in files[:-MOST_FILES]:
                file.unlink(missing_ok=True)

    def forget(self) -> None:
        """Go back to the model as it was trained. A running emgd follows within a second."""
        try:
            self._path.unlink(missing_ok=True)
        except OSError as error:
            cause = _("it cannot be removed ({reason})", reason=error.strerror)
            raise EmgdError(cause, remedy=_("delete it by hand"), place=self._path) from None

    def _file_stamp(self) -> tuple[int, ...] | None:
        with suppress(OSError):
            stat = self._path.stat()
            return stat.st_mtime_ns, stat.st_size, stat.st_ino
        return None
