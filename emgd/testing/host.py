"""Stand-ins for the engine and its clock, for testing a plugin alone."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from emgd.plugin.base import Context, Plugin
from emgd.plugin.device import Device
from emgd.plugin.interpreter import Interpreter, InterpreterContext
from emgd.plugin.output import READING_S, Output, OutputContext, Reading, Situation
from emgd.system.clock import Clock
from emgd.system.person import Person
from emgd.testing.plugins import registry_with

P = TypeVar("P", bound=Plugin)


class FakeClock(Clock):
    """Time that passes only by `sleep`, and at once."""

    def __init__(self, start: float = 0.0) -> None:
        self._now = start

    def now(self) -> float:
        """In seconds."""
        return self._now

    def sleep(self, seconds: float) -> None:
        """Move the time on."""
        self._now += max(seconds, 0)


@dataclass
class Host:
    """Makes plugin objects as the engine would, and keeps what they send, publish, hold and say."""

    folder: Path
    clock: Clock = field(default_factory=FakeClock)
    situation: Situation = field(default_factory=Situation)
    sent: list[tuple[str, dict[str, Any]]] = field(default_factory=list)
    published: list[dict[str, Any]] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    held: set[str] = field(default_factory=set)
    plugins: Sequence[object] = ()
    """Modules, installed or not, whose methods, sources, languages and voices are on offer too."""
    person: Person | None = None
    """By default, one whose files are in `folder`."""
    told: list[dict[str, Any]] = field(default_factory=list)
    others: dict[str, dict[str, Any]] = field(default_factory=dict)
    """What other outputs have published, by name."""

    def make(self, plugin: type[P], /, **settings: Any) -> P:
        """A new object with validated settings, not yet open."""
        return plugin(plugin.Settings(**settings), context_for(plugin, self))

    def sense(
        self, output: Output, held: str | None = None, seconds: float = READING_S, **fields: Any
    ) -> None:
        """Let `seconds` of signal pass, in which every source that `output` follows reads the same.

        `fields` are a `Reading`'s. Without them it is live and sound, and at rest unless it is `held`.
        """
        usual = {
            "resting": not (held or fields.get("fault")),
            "level": 1.0 if held else 0.0,
            "live": True,
            "pair": held in ("left", "right", "both"),
        }
        for _ in range(max(round(seconds / READING_S), 1)):
            self.clock.sleep(READING_S)
            reading = Reading(**{"at": self.clock.now(), "held": held, **usual, **fields})
            output.sense(dict.fromkeys(output.follows(output.settings), reading))
            output.tick()


def context_for(plugin: type, host: Host, **changes: Any) -> Context:
    """Only what the engine lends to this kind of plugin, so that a test fails where the engine would."""
    lent: dict[str, Any] = {
        "name": plugin.__name__.lower(),
        "folder": host.folder,
        "data_folder": host.folder / "data",
        "person": host.person or Person(home=host.folder / "person"),
        "clock": host.clock,
        "notify": host.notices.append,
    }
    if host.plugins:
        lent["offered"] = registry_with(host.plugins)[0].offers
    if issubclass(plugin, Device):
        return Context(**lent | changes)
    lent["publish"] = host.published.append
    lent["tell"] = host.told.append
    if issubclass(plugin, Interpreter):
        return InterpreterContext(**lent | changes)
    lent |= {
        "send": lambda action, /, **arguments: host.sent.append((action, arguments)),
        "situation": lambda: host.situation,
        "published": lambda output: host.others.get(output, {}),
        "held": host.held,
        "count": lambda name: host.counts.update([name]),
        "progress": lambda: None,
    }
    return OutputContext(**lent | changes)
