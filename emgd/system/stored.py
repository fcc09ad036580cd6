"""A person's JSON file, which several processes may change."""

from collections.abc import Callable
from pathlib import Path
from typing import Generic, TypeVar

from filelock import FileLock
from pydantic import BaseModel, ValidationError

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.files import write_atomically
from emgd.system.text import read_text

LARGEST = 20_000_000

M = TypeVar("M", bound=BaseModel)


class Stored(Generic[M]):
    """A pydantic model in a file, or with no `path` only in memory. A damaged file is never overwritten."""

    def __init__(self, model: type[M], path: Path | None) -> None:
        self._model, self._path = model, path
        self._value = model()
        self._stamp: tuple[int, ...] = ()

    def read(self) -> M:
        """As it stands now. The file is read again only if it has changed. Raises `EmgdError`."""
        if self._path and (stamp := _stamp(self._path)) != self._stamp:
            try:
                self._value = self._model.model_validate_json(
                    read_text(self._path, LARGEST) if stamp else "{}"
                )
            except ValidationError:
                cause = _("damaged, or from a newer emgd, so it is neither used nor changed")
                raise EmgdError(
                    cause, remedy=_("move the file away or update emgd."), place=self._path
                ) from None
            self._stamp = stamp
        return self._value

    def change(self, edit: Callable[[M], object]) -> None:
        """Have `edit` change the newest value, and save it. If that raises `EmgdError`, nothing has changed."""
        if not self._path:
            edit(self._value)
            return
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(self._path.with_suffix(".lock"), timeout=1):
                edit(value := self.read().model_copy(deep=True))
                if value != self._value:
                    write_atomically(self._path, value.model_dump_json(indent=2))
                    self._value, self._stamp = value, _stamp(self._path)
        except OSError as error:
            cause = _("cannot save")
            raise EmgdError(cause, remedy=_("check that you may write there."), place=self._path) from error


def _stamp(path: Path) -> tuple[int, ...]:
    try:
        stat = path.stat()
    except OSError:
        return ()
    return stat.st_mtime_ns, stat.st_size, stat.st_ino
