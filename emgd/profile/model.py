"""A profile that has been read and found sound."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Generic, Literal, TypeVar, get_args

from emgd.dsp import parse_pattern
from emgd.errors import EmgdError, suggest
from emgd.i18n import translate as _
from emgd.plugin.device import Device
from emgd.plugin.event import Event
from emgd.plugin.hooks import API_VERSION
from emgd.plugin.interpreter import Interpreter
from emgd.plugin.output import ActionSpec, CallKind, Output, action
from emgd.plugin.registry import offered
from emgd.plugin.settings import Settings, argument, setting
from emgd.plugin.setup import Pattern, Setup
from emgd.profile.pair import PairSettings
from emgd.profile.site import SiteSettings
from emgd.system.person import Person

DAEMON = "daemon"
DAEMON_EVENTS = (*get_args(CallKind), "call_ended")
"""A call of that kind has begun, or the call has ended."""
CALL_AFTER_S = 30.0

P = TypeVar("P")


class PartKeys(Settings):
    """The keys of a plugin's table that are the engine's, not the plugin's."""

    plugin: str = setting(help="The plugin's name, if it differs from the table's.")


class DeviceKeys(PartKeys):
    stale_ms: float = setting(
        500,
        "Signal that is later than this is a fault.",
        unit="ms",
        ge=50,
        le=5000,
        title="Late signal is a fault after",
        group="Advanced",
    )
    call_after_s: float = setting(
        CALL_AFTER_S,
        "A fault that lasts this long calls somebody. 0 never calls.",
        unit="s",
        ge=0,
        le=3600,
        title="Call somebody after",
        group="Advanced",
    )


class InterpreterKeys(PartKeys):
    device: str | tuple[str, ...] = setting(
        help="The sensor that it reads. Several, at one rate, are read as one.", min_length=1, title="Sensor"
    )

    @property
    def devices(self) -> tuple[str, ...]:
        return (self.device,) if isinstance(self.device, str) else tuple(dict.fromkeys(self.device))

    @property
    def only_device(self) -> str | None:
        return self.devices[0] if len(self.devices) == 1 else None


@dataclass(frozen=True)
class Part(Generic[P]):
    """A plugin's table. Equal parts can go on running through a reload."""

    name: str
    factory: type[P]
    settings: Any
    keys: Any
    follows: tuple[str, ...] = ()
    """The sites and pairs that an output senses."""
    levels: tuple[str, ...] = ()
    """Those that an interpreter measures."""
    window: str | None = None
    api: int = API_VERSION
    """The version that its plugin was written for."""
    offers: tuple[str, ...] = ()
    """The names by which other outputs can send to this one."""
    needs: tuple[str, ...] = ()
    """The names to which this output sends."""
    offered: Callable[[str], Mapping[str, Any]] = field(default=offered, compare=False, repr=False)
    """What the plugins beside its own offer, by kind."""
    person: Person = field(default_factory=Person)
    """Part of the comparison, so that no plugin carries one person's words over to the next."""

    @property
    def live(self) -> bool:
        """Whether it is a device whose samples come from a person at this moment."""
        return issubclass(self.factory, Device) and self.factory.is_live(self.settings)

    @property
    def rate_setting(self: "Part[Device]") -> str:
        """Before API 3 a device could not declare this or `port_settings`, so the usual names are taken."""
        if self.api >= 3:
            return self.factory.rate_setting
        return "rate" if hasattr(self.settings, "rate") else ""

    @property
    def port_settings(self: "Part[Device]") -> tuple[str, ...]:
        return self.factory.port_settings if self.api >= 3 else ("port", "usb", "address")


@dataclass(frozen=True)
class Binding:
    output: str
    action: str
    arguments: dict[str, Any]
    spec: ActionSpec

    @property
    def name(self) -> str:
        return f"{self.output}.{self.action}"

    def arguments_for(self, event: Event | None) -> dict[str, Any]:
        """What the action is called with when this event causes it."""
        return {**self.arguments, "event": event} if self.spec.takes_event else self.arguments


Bindings = dict[str, Binding]
"""By the name of the event."""


def _modes(settings: None, setup: Setup) -> dict[str, str]:
    return {name: name for name in setup.modes}


def _sites(settings: None, setup: Setup) -> dict[str, str]:
    return {"": _("The one last used")} | {name: name for name in setup.sites}


_Site = Annotated[str, argument("The muscle.", choices=_sites, title="Which muscle")]


class DaemonActions:
    """The actions that every profile has, as the output `daemon`."""

    @action
    def pause(self) -> None:
        """Let go of everything and ignore the muscles, until one makes its wake pattern."""

    @action(while_paused=True)
    def wake(self) -> None:
        """End a pause."""

    @action(title="Change to a mode")
    def mode(self, name: Annotated[str, argument("The mode.", choices=_modes, title="Which mode")]) -> None:
        """Change to the named mode."""

    @action(title="Change to the next mode")
    def next_mode(self) -> None:
        """Change to the next mode, and from the last to the first."""

    @action(title="Calibrate again")
    def recalibrate(self, site: _Site = "") -> None:
        """Calibrate the muscle that was last used, with cues on the keyboard. It must prove itself to be kept."""

    @action(while_paused=True, title="Change the sensitivity")
    def sensitivity(
        self,
        change: Annotated[Literal["more", "less", "keep", "undo"], argument("What to do.")],
        site: _Site = "",
    ) -> None:
        """Make the muscle that was last used more or less sensitive. Unless it is kept, that lapses in two minutes."""

    @action(while_paused=True, title="Call somebody")
    def call(
        self,
        kind: Annotated[Literal["help", "bell"], argument("The siren, or the gentle bell.")] = "help",
        seconds: Annotated[float, argument("How long it goes on. 0 is the usual time.", ge=0, le=3600)] = 0,
    ) -> None:
        """Call for help or ring the bell, for so many seconds or the usual time. It never silences a call."""

    @action(while_paused=True, title="Add a line to the call", group="Advanced")
    def remark(self, text: Annotated[str, argument("One line.", max_length=200)]) -> None:
        """Show a line with the call that is sounding, such as whose phone has been told."""

    @action(while_paused=True, title="Stop the call")
    def silence(self) -> None:
        """End the call that is sounding."""

    @action(while_paused=True, title="Stand down for the night")
    def stand_down(self) -> None:
        """Pause for the night, and call nobody, until the signal has gone and come back."""


@dataclass(frozen=True)
class Profile:
    path: Path
    text: str
    name: str
    devices: dict[str, Part[Device]]
    sites: dict[str, SiteSettings]
    interpreters: dict[str, Part[Interpreter]]
    outputs: dict[str, Part[Output]]
    modes: dict[str, Bindings]
    """The first is active at start."""
    always: Bindings
    """For every mode that does not bind the event itself."""
    left_out: tuple[EmgdError, ...] = ()
    """Why some tables are missing here: their plugins were set aside."""
    pairs: dict[str, PairSettings] = field(default_factory=dict)
    person: Person = field(default_factory=Person)
    missed: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """For each mode, the interpreters and outputs that the muscles would work if they were not left out."""

    def bindings(self, mode: str) -> Bindings:
        return {**self.always, **self.modes[mode]}

    def patterns(self, output: str, modes: Collection[str]) -> tuple[Pattern, ...]:
        """Every site's, each with the actions of this output that these modes bind it to."""
        bound = [
            (e, b.action) for mode in modes for e, b in self.bindings(mode).items() if b.output == output
        ]
        return tuple(
            Pattern(site, name, parse_pattern(text), frozenset(a for e, a in bound if e == f"{site}.{name}"))
            for site, settings in self.sites.items()
            for name, text in settings.patterns.items()
        )

    def sites_of(self, source: str) -> tuple[str, ...]:
        """A pair's two, or else the source itself."""
        return self.pairs[source].sites if source in self.pairs else (source,)

    @property
    def devices_read(self) -> list[str]:
        """Those that feed a site or an interpreter."""
        fed = (device for part in self.interpreters.values() for device in part.keys.devices)
        return list(dict.fromkeys([*(site.device for site in self.sites.values()), *fed]))

    def choose(self, kind: str, name: str | None, known: Collection[str]) -> str:
        """The device, site or interpreter that a command's option names, or else the only one."""
        if name is None and len(known) == 1:
            return next(iter(known))
        if name in known:
            return str(name)
        if not known:
            cause = _("it has no working {kind}", kind=kind)
            raise EmgdError(cause, remedy=_("add one, or see `emgd profile check`"), place=self.path)
        unknown = _("there is no {kind} '{name}'", kind=_(kind), name=name)
        cause = unknown if name else _("it has several {kind}s, so give --{kind}", kind=kind)
        raise EmgdError(cause, remedy=suggest(name or "", known), place=self.path)

    def replayed_device(self, name: str | None) -> str:
        """The device for which a recording stands in."""
        if not (read := self.devices_read):
            cause = _("it has no site, so nothing says how to read the recording")
            raise EmgdError(cause, remedy=_("add one"), place=self.path)
        if name in self.devices and name not in read:
            cause = _("no site reads the device '{name}'", name=name)
            raise EmgdError(cause, remedy=suggest("", read), place=self.path)
        return self.choose("device", name, read)

    def device_of(self, source: str) -> str:
        """For a site or a pair."""
        return self.sites[self.pairs[source].left if source in self.pairs else source].device

    def is_muscle(self, site: str) -> bool:
        """False for a site, such as a button, that its device has calibrated."""
        return not self.is_button(self.sites[site].device)

    def is_button(self, device: str) -> bool:
        return device in self.devices and "on" in self.devices[device].factory.site_settings

    def output_offering(self, name: str) -> str:
        """The table of the output that offers, say, "speech". The table of that name wins, and is the last resort."""
        tables = [table for table, part in self.outputs.items() if name in part.offers]
        return tables[0] if tables and name not in tables else name

    def sources_on(self, device: str) -> list[str]:
        return [
            *dict(self.sites_on(device)),
            *dict(self.pairs_on(device)),
            *dict(self.interpreters_on(device)),
        ]

    def interpreters_on(self, device: str) -> Iterator[tuple[str, Part[Interpreter]]]:
        return ((name, part) for name, part in self.interpreters.items() if device in part.keys.devices)

    def sites_on(self, device: str) -> Iterator[tuple[str, SiteSettings]]:
        return ((name, site) for name, site in self.sites.items() if site.device == device)

    def pairs_on(self, device: str) -> Iterator[tuple[str, PairSettings]]:
        here = dict(self.sites_on(device))
        return ((name, pair) for name, pair in self.pairs.items() if here.keys() >= set(pair.sites))


NO_PROFILE = Profile(Path(), "", "", {}, {}, {}, {}, {"default": {}}, {})
"""What the engine runs until set-up is done: it reads nothing and sends nothing."""
