"""The glove's own files: versioned TOML that a person can read, and that a later one never replaces."""

from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any, ClassVar, Literal, Self

import tomlkit
from pydantic import Field

from emgd import EmgdError, Settings, read_toml, validate, write_atomically
from emgd import translate as _

VERSION = 1
MAX_BYTES = 2_000_000


class Stored(Settings):
    noun: ClassVar[str]
    """What it is called, and how its files' names begin."""
    legend: ClassVar[str]
    """The comment at its top."""

    version: Literal[1] = 1
    made: datetime = Field(default_factory=lambda: datetime.now().astimezone().replace(microsecond=0))

    @classmethod
    def read(cls, path: Path) -> Self:
        tables = read_toml(path, cls.noun, VERSION, MAX_BYTES)
        if lacking := {"version", "made"} - tables.keys():
            cause = _("it has no '{lacking}'", lacking=max(lacking))
            raise EmgdError(cause, remedy=_("check that it is a glove's {noun}", noun=cls.noun), place=path)
        try:
            return validate(cls, tables, path)
        except EmgdError as error:
            raise with_advice(error, _("Mend that, or make a new {noun}", noun=cls.noun)) from None

    @classmethod
    def paths(cls, folder: Path) -> list[Path]:
        """The oldest first."""
        return sorted(folder.glob(f"{cls._prefix()}-*.toml"), key=lambda path: path.stem)

    def write(self, path: Path) -> None:
        tables = {key: _by_lines(value) for key, value in self.model_dump().items() if value != {}}
        comment = "".join(f"# {line}\n" for line in self.legend.splitlines())
        write_atomically(path, comment + tomlkit.dumps(tables))

    def add_to(self, folder: Path) -> Path:
        """Save it under a name that nothing has."""
        folder.mkdir(parents=True, exist_ok=True)
        stem = f"{self._prefix()}-{self.made:%Y-%m-%d-%H%M%S}"
        for number in count(1):
            path = folder / (f"{stem}-{number:03}.toml" if number > 1 else f"{stem}.toml")
            try:
                path.touch(0o600, exist_ok=False)
                break
            except FileExistsError:
                continue
        try:
            self.write(path)
        except BaseException:
            path.unlink()
            raise
        return path

    @classmethod
    def _prefix(cls) -> str:
        return cls.noun.lower().replace(" ", "-")


def with_advice(error: EmgdError, advice: str) -> EmgdError:
    """The error, with a further sentence in its remedy."""
    remedy = f"{error.remedy.rstrip('.')}. {advice}" if error.remedy else advice
    return EmgdError(error.cause, remedy=remedy, place=error.place, line=error.line)


def rounded(value: float, digits: int = 6) -> float:
    return float(f"{value:.{digits}g}")


def _by_lines(value: Any) -> Any:
    """A list of tables takes a line for each."""
    if not (value and isinstance(value, list) and isinstance(value[0], dict)):
        return value
    lines = tomlkit.array().multiline(True)
    lines.extend(value)
    return lines
