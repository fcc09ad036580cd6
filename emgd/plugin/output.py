"""An output offers named actions."""

import inspect
from collections.abc import Callable, Mapping, MutableSet, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from typing import Any, ClassVar, Literal, Protocol, TypeVar, get_type_hints, overload

from pydantic import create_model

from emgd.plugin.base import Context, Plugin, tell_nobody
from emgd.plugin.event import Event
from emgd.plugin.settings import Settings
from emgd.plugin.setup import Pattern

READING_S = 0.02
"""The signal between readings, while nothing changes."""

Method = TypeVar("Method", bound=Callable[..., None])
_declared = count()


@overload
def action(method: Method, /) -> Method: ...
@overload
def action(
    *,
    releases: bool = False,
    while_paused: bool = False,
    urgent: bool = False,
    continuous: bool = False,
    title: str = "",
    group: str = "",
) -> Callable[[Method], Method]: ...
def action(
    method: Any = None,
    /,
    *,
    releases: bool = False,
    while_paused: bool = False,
    urgent: bool = False,
    continuous: bool = False,
    title: str = "",
    group: str = "",
) -> Any:
    """Offer a method as an action. Its annotated parameters are the action's arguments.

    A parameter named `event` is given the `Event` that caused it, or None.
    `releases`: it only lets go, so it is never dropped, however late, and also runs on a fault.
    `while_paused`: it works while emgd is paused.
    `urgent`: like `releases`, and it overtakes the waiting actions, events and readings, which are dropped.
    `continuous`: it is bound to a level, not an event, and its parameter `level` is given each new value.
    `title`: its plain name in the editor, if not the method's. Provisional.
    `group`: what the editor lists it with. Within one they are in the order of their declaration. Provisional.
    """

    def mark(method: Method) -> Method:
        method.__dict__["emgd_action"] = {
            "releases": releases or urgent,
            "while_paused": while_paused,
            "urgent": urgent,
            "continuous": continuous,
            "title": title or method.__name__.replace("_", " ").capitalize(),
            "group": group,
            "order": next(_declared),
        }
        return method

    return mark(method) if method else mark


@dataclass(frozen=True)
class ActionSpec:
    help: str
    arguments: type[Settings]
    takes_event: bool
    releases: bool
    while_paused: bool
    urgent: bool
    continuous: bool
    title: str
    group: str
    order: int


@cache
def actions_of(offering: type, /) -> dict[str, ActionSpec]:
    specs = {}
    for name, method in inspect.getmembers(offering, lambda member: hasattr(member, "emgd_action")):
        hints = get_type_hints(method, include_extras=True)
        _, *parameters = inspect.signature(method).parameters.values()
        given = ("event", "level") if method.emgd_action["continuous"] else ("event",)
        fields: dict[str, Any] = {
            p.name: (hints.get(p.name, Any), ... if p.default is p.empty else p.default)
            for p in parameters
            if p.name not in given
        }
        specs[name] = ActionSpec(
            (inspect.getdoc(method) or "").partition("\n")[0],
            create_model(name, __base__=Settings, **fields),
            any(p.name == "event" for p in parameters),
            **method.emgd_action,
        )
    return specs


CallKind = Literal["help", "bell", "fault", "battery"]


@dataclass(frozen=True)
class Call:
    """Somebody is being fetched. Provisional."""

    kind: CallKind
    """The user asks for `help` or rings the `bell`; or emgd has a lasting `fault` or a low `battery`."""
    text: str
    """Why, in a line to show or to speak."""
    since: float
    """When it began, on the engine's clock."""


@dataclass(frozen=True)
class CalibrationCue:
    """What a recalibration asks of the user just now, or its verdict. Provisional."""

    kind: Literal["rest", "ready", "tense", "wait", "good", "bad"]
    text: str
    seconds: int
    """Left of it, or 0 if that is not to be shown."""
    step: int
    steps: int
    """How many contractions have been asked for, and how many there are."""


@dataclass(frozen=True)
class Situation:
    """How things stand in the engine, as one output sees them."""

    paused: bool = False
    mode: str = "default"
    modes: tuple[str, ...] = ("default",)
    sources: tuple[str, ...] = ()
    """The sites, pairs and interpreters that the current mode binds to this output, and those that it follows."""
    events: tuple[str, ...] = ()
    """The events that the current mode binds to this output, in the profile's order."""
    patterns: tuple[Pattern, ...] = ()
    """Those of every site, as the current mode binds them. Provisional."""
    call: Call | None = None
    """Provisional. The call that is sounding."""
    cue: CalibrationCue | None = None
    """Provisional. The user is recalibrating a muscle, and `paused` is True meanwhile."""
    stood_down: bool = False
    """Provisional. A carer has stood emgd down for the night, so it is paused and no fault calls."""
    drifted: tuple[str, ...] = ()
    """Provisional. The sites whose muscle has faded or no longer relaxes, which are worth calibrating again."""


@dataclass(frozen=True, slots=True)
class Reading:
    """How a site or a pair stands, by the samples that were just processed."""

    at: float
    """The time of the newest of them, on the engine's clock."""
    held: str | None = None
    """While a decided contraction lasts: `press` for a site, or `left`, `right` or `both` for a pair."""
    resting: bool = False
    """Every muscle is relaxed. A muscle that holds nothing may yet be tense."""
    level: float = 0.0
    """The strongest muscle: 0 at rest, 1 at the calibrating contraction, and more in a spasm."""
    fault: str | None = None
    """Why it cannot be trusted: a fault of the signal, or `waiting`, `uncalibrated` or `settling`."""
    live: bool = False
    """The signal is a person's, now: not a recording or a simulation."""
    pair: bool = False
    unchanging: bool = False
    """An envelope rests at exactly one value, which cannot be told from a dead sensor."""
    rising: str | None = None
    """The side of a pair that alone is tense, while its command is not yet decided. Provisional."""


def _no_capture(captured: bool) -> None:
    """Outside the engine there is no other output to keep the muscles from."""


def _nothing_published(output: str) -> Mapping[str, Any]:
    """Outside the engine there is no other output."""
    return {}


class Send(Protocol):
    def __call__(self, action: str, /, **arguments: Any) -> None: ...


@dataclass(frozen=True, kw_only=True)
class OutputContext(Context):
    """What the engine lends to an output."""

    send: Send
    """Queue another output's action, or the daemon's: `send("keyboard.type", text="a")`. Order is kept.

    "keyboard" is the output that offers it, whatever its table is called.
    """
    publish: Callable[[dict[str, Any]], None]
    """Replace the JSON state that this output's window shows."""
    published: Callable[[str], Mapping[str, Any]] = field(default=_nothing_published)
    """What another output last published, named as for `send`. Empty if there is none. Provisional."""
    situation: Callable[[], Situation]
    held: MutableSet[str]
    """What is held down. Add before pressing and discard after releasing: the set outlives a crash."""
    capture: Callable[[bool], None] = field(default=_no_capture)
    """While True, the muscles that this output follows work no other output. Provisional."""
    tell: Callable[[dict[str, Any]], None] = field(default=tell_nobody)
    """A message for the `hear` of each interpreter that the mode binds to it, with its name as "from". Provisional."""
    count: Callable[[str], None]
    """Add one to today's figure of this name, such as "corrections", for the therapist's report."""
    progress: Callable[[], None]
    """A call that takes over three seconds counts as hung, unless it calls this meanwhile.

    It raises when the action should stop because everything is being released. Let that pass.
    """


class Output(Plugin):
    """Raise `EmgdError` for a fault with a remedy. The engine reports it and starts a new object."""

    context: OutputContext

    window: ClassVar[str | None] = None
    """A module that the engine keeps running as `python -m module NAME`, to show what is published."""

    changes_mode: ClassVar[bool] = False
    """Whether the user can change mode through it, so that a mode that binds it has a way out."""

    offers: ClassVar[tuple[str, ...]] = ()
    """The outputs that it can stand in for, such as "speech", beside its plugin's own name."""

    fault: str | None = None
    """Set it, from any thread, to a line with the remedy while it cannot do its work. The status shows it.

    It needs `EMGD_API = 3`.
    """

    @classmethod
    def probe(cls, settings: Any) -> str:
        """A line with the remedy if its work would now go unnoticed, or "". Provisional, API 3.

        While the editor is open it asks every few seconds, in a thread of its own. This may block.
        """
        return ""

    @classmethod
    def needs(cls, settings: Any) -> Sequence[str]:
        """What it sends to, such as "keyboard". The user is warned of each that the profile lacks.

        This and `offers` need `EMGD_API = 3`.
        """
        return ()

    @classmethod
    def follows(cls, settings: Any) -> Sequence[str]:
        """The sites and pairs to `sense`. If there are any, `release_all` overtakes whatever is waiting."""
        return ()

    def open(self) -> None:
        """Connect. Heavy imports belong here. It may take thirty seconds."""

    def release_all(self) -> None:
        """Let go of everything, including what an earlier object left in `context.held`.

        Called after `open`, on pause, on a change of mode, on a fault of the signal, and before `close`.
        """

    def tick(self) -> float | None:
        """Timed work. Called after every other call, and again after the seconds that it returns."""
        return None

    def observe(self, event: Event) -> None:
        """Told of every event, bound or not, paused or not. From `EMGD_API = 3`, of the daemon's too."""

    def sense(self, readings: Mapping[str, Reading]) -> None:
        """The latest of every followed source, because fresh samples of one were just processed.

        Called for about every 20 ms of signal, and at once when `held` or `fault` changes, in order with
        events. Never called from a timer, nor while paused: when the signal stops, so do the calls.
        """
