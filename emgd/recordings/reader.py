"""What a plugin implements to add a format of recording."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Track:
    """Provisional. One channel of a file, or its time."""

    name: str
    values: ArrayLike
    """One for each sample, with NaN for what is missing."""
    unit: str = ""
    rate: float | None = None
    """In Hz, if the file states it."""
    may_be_muscle: bool = True
    """False if the file shows that it is none, whatever its name."""


class Reader(ABC):
    """Provisional. It gives all of a file's tracks, and emgd finds the muscles, the time and the gaps."""

    endings: ClassVar[tuple[str, ...]] = ()
    """Of the files' names, such as ".c3d", for the editor's list of files."""

    @abstractmethod
    def recognises(self, start: bytes) -> bool:
        """Whether a file with these first 4 kB is of this format. Its name plays no part."""

    @abstractmethod
    def read(self, path: Path) -> Sequence[Track]:
        """Raise `EmgdError` with a remedy if the file will not do. emgd names the file."""
