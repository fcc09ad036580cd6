"""What devices, interpreters and outputs have in common."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Literal

from emgd.errors import EmgdError, describe
from emgd.plugin import settings as declared
from emgd.plugin.registry import offered
from emgd.plugin.setup import Setup
from emgd.system.clock import Clock
from emgd.system.person import Person


@dataclass(frozen=True)
class Finding:
    """One line of `emgd doctor`."""

    subject: str
    state: Literal["ok", "warning", "problem"]
    detail: str
    remedy: str = ""

    @classmethod
    def of(cls, subject: str, state: Literal["warning", "problem"], error: BaseException) -> "Finding":
        """An error as a finding, with its remedy apart."""
        if not (isinstance(error, EmgdError) and error.remedy):
            return cls(subject, state, describe(error))
        detail = EmgdError(error.cause, place=error.place, line=error.line)
        return cls(subject, state, str(detail), error.remedy[:1].upper() + error.remedy[1:])


def _unheard(text: str) -> None:
    """Outside the engine nobody is told."""


@dataclass(frozen=True, kw_only=True)
class Context:
    """What the engine lends to a plugin."""

    name: str
    """The plugin's table in the profile."""
    folder: Path
    """The profile's folder, from which relative paths in settings start."""
    data_folder: Path
    """For what this kind of plugin remembers on this computer. It may not exist yet."""
    person: Person = field(default_factory=Person)
    """The profile's user, in whose folders belongs all that is private. A device is always given the owner."""
    clock: Clock
    notify: Callable[[str], None]
    """Tell the user something, and what to do about it. The text is logged: never pass what was typed."""
    offered: Callable[[str], Mapping[str, Any]] = field(default=offered)
    """What the plugins offer of a kind, such as "methods", by name."""
    waiting: Callable[[str], None] = field(default=_unheard)
    """Provisional. A device's `open` may take any time while it calls this every second.

    The user is shown the text, if any, which says what is awaited. It raises once the device is not wanted.
    """


def tell_nobody(message: dict[str, Any]) -> None:
    """Outside the engine no other plugin is listening."""


class Plugin:
    """An object lives in one thread, from `open` to `close`. After a fault the engine makes a new one."""

    Settings: ClassVar[type[declared.Settings]] = declared.Settings

    title: ClassVar[str] = ""
    """Its plain name in the editor. Provisional, API 3."""

    def __init__(self, settings: Any, context: Any) -> None:
        self.settings = settings
        self.context = context

    @classmethod
    def review(cls, settings: Any, setup: Setup) -> Iterable[EmgdError]:
        """What is wrong with these settings in this profile. Each is only a warning. It needs `EMGD_API = 3`.

        It opens no device and starts nothing, since the editor calls it at every change.
        """
        return ()

    @classmethod
    def for_carers(cls, settings: Any) -> Iterable[str]:
        """What a carer must know of it, in a sentence or two for their sheet. Provisional."""
        return ()

    def close(self) -> None:
        """Give back what `open` took. Also called when `open` failed."""

    def hear(self, message: dict[str, Any]) -> None:
        """A message from a client of the engine, such as an output's own window, or from a plugin's `tell`."""

    def check(self) -> list[Finding]:
        """Findings for `emgd doctor`. Called on an object that is not open; it must send no input."""
        return []
