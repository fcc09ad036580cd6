"""An interpreter makes richer events, and levels, from a device's samples."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from emgd.plugin.base import Context, Plugin, tell_nobody
from emgd.plugin.device import Samples, Signal


@dataclass(frozen=True, kw_only=True)
class InterpreterContext(Context):
    """What the engine lends to an interpreter."""

    publish: Callable[[dict[str, Any]], None]
    """Replace the JSON state that this interpreter's window shows."""
    tell: Callable[[dict[str, Any]], None] = field(default=tell_nobody)
    """A message for the `hear` of each output that the mode binds it to, with its name as "from". Provisional."""


class Interpreter(Plugin, ABC):
    """Its table in the profile names the `device` that feeds it, or a list of them to be joined.

    `window`, `levels` and `measure` need `EMGD_API = 2`: an earlier plugin may mean other things by them.
    """

    context: InterpreterContext

    window: ClassVar[str | None] = None
    """A module that the engine keeps running as `python -m module NAME`, to show what is published."""

    fault: str | None = None
    """Set it while the signal is of no use, to a line with the remedy: if that lasts, emgd calls somebody.

    It needs `EMGD_API = 3`.
    """

    @classmethod
    @abstractmethod
    def events(cls, settings: Any) -> Sequence[str]:
        """The kinds of event that a mode may bind."""

    @classmethod
    def levels(cls, settings: Any) -> Sequence[str]:
        """The names of the levels that a mode may bind to a continuous action."""
        return ()

    @classmethod
    def event_title(cls, settings: Any, kind: str) -> str:
        """The plain name of an event or level in the editor, or "" to have it made from `kind`. API 3."""
        return ""

    @classmethod
    def rhythms(cls, settings: Any) -> tuple[Mapping[str, str], float] | None:
        """Its patterns by event, and the seconds from which one is long, for the carer's sheet. Provisional."""
        return None

    @classmethod
    def channels_needed(cls, settings: Any) -> int:
        """How many channels the editor asks of a device that can choose, such as the simulator. Provisional."""
        return 1

    def open(self, signal: Signal) -> None:
        """Prepare for this signal."""

    @abstractmethod
    def process(self, block: Samples) -> Iterable[tuple[int, str] | tuple[int, str, Mapping[str, Any]]]:
        """Events as (row of `block` at which it was decided, kind), perhaps followed by the event's `details`.

        NaN marks lost signal.
        """

    def measure(self) -> Mapping[str, float]:
        """The levels that can be trusted now, from 0 to 1. Called after about every 20 ms of signal."""
        return {}
