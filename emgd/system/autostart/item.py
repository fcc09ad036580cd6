"""What every kind of login item does."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import NamedTuple

from emgd.system.files import write_atomically


class Launch(NamedTuple):
    command: list[str]
    environment: dict[str, str]


class LoginItem(ABC):
    @abstractmethod
    def __str__(self) -> str:
        """Where it is kept."""

    @abstractmethod
    def install(self, launch: Launch) -> None: ...

    @abstractmethod
    def remove(self) -> None: ...

    @abstractmethod
    def installed(self) -> bool: ...

    @abstractmethod
    def starts(self, launch: Launch) -> bool:
        """Whether it starts this very installation, which may have been moved since."""


class LoginFile(LoginItem):
    @property
    @abstractmethod
    def path(self) -> Path: ...

    @abstractmethod
    def content(self, launch: Launch) -> bytes: ...

    def __str__(self) -> str:
        return str(self.path)

    def install(self, launch: Launch) -> None:
        write_atomically(self.path, self.content(launch))

    def remove(self) -> None:
        self.path.unlink(missing_ok=True)

    def installed(self) -> bool:
        return self.path.is_file()

    def starts(self, launch: Launch) -> bool:
        # The desktop's settings may have added lines of their own.
        return set(self.content(launch).splitlines()) <= set(self.path.read_bytes().splitlines())
