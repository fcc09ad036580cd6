"""The `home` output."""

import ipaddress
import threading
from collections.abc import Iterator
from typing import Annotated, Any, NamedTuple
from urllib.parse import urlsplit

from emgd import EmgdError, Event, Finding, Output, OutputContext, Setup, action, argument
from emgd import translate as _
from emgd_home.commands import Commands
from emgd_home.entity import KINDS, Entity, kind_of
from emgd_home.hub import Hub, token_of
from emgd_home.phones import Phones
from emgd_home.settings import EntityId, HomeSettings
from emgd_home.watcher import Watcher

SOONEST_S, LATEST_S = 0.3, 120.0
"""An answer that comes sooner is part of what asked, such as one cell with both actions."""


def _among(help: str, *kinds: str) -> Any:
    def ticked(settings: HomeSettings, setup: Setup) -> dict[str, str]:
        return {id: name for id, name in settings.entities.items() if kind_of(id) in kinds}

    return argument(help, choices=ticked, title="What")


Anything = Annotated[EntityId, _among("One of the things that are ticked on the Room page.", *KINDS)]
Switched = Annotated[EntityId, _among("Any that is ticked, but a scene.", *set(KINDS) - {"scene"})]
Light = Annotated[EntityId, _among("A light that can be dimmed.", "light")]
Blind = Annotated[EntityId, _among("A blind, a curtain or a door.", "cover")]
Player = Annotated[EntityId, _among("A television or another player.", "media_player")]
Thermostat = Annotated[EntityId, _among("A thermostat.", "climate")]


class _Question(NamedTuple):
    id: str
    at: float


class Home(Output):
    """Works the room through Home Assistant, and sends calls to a carer's phone."""

    title = "Room control"
    Settings = HomeSettings
    settings: HomeSettings
    offers = ("home",)

    def __init__(self, settings: HomeSettings, context: OutputContext) -> None:
        super().__init__(settings, context)
        self._question: _Question | None = None
        self._by_binding = False
        self._lock = threading.Lock()
        self._watcher = Watcher(settings, context, self._publish)
        self.commands = Commands(settings, context, self._ask)
        self._phones = Phones(settings, context)

    @classmethod
    def review(cls, settings: HomeSettings, setup: Setup) -> Iterator[EmgdError]:
        try:
            token_of(settings)
        except EmgdError as error:
            yield error
        if settings.url.startswith("http://") and not _is_near(urlsplit(settings.url).hostname or ""):
            cause = _("the token may cross the internet unencrypted")
            yield EmgdError(cause, remedy=_("use an address that begins with https"), place="url")

    @property
    def fault(self) -> str | None:  # type: ignore[override]
        return self._watcher.fault

    def open(self) -> None:
        # Nothing here waits or raises: with the hub down, each choice must still be answered with the reason.
        self._publish()
        self._watcher.start()

    def close(self) -> None:
        self._phones.close()
        self.commands.close()
        self._watcher.close()

    def check(self) -> list[Finding]:
        subject = _("Home Assistant")
        try:
            with Hub(self.settings) as hub:
                entities, phones = hub.catalogue()
        except EmgdError as error:
            return [Finding.of(subject, "problem", error)]
        there, remedy = (
            {each.id for each in entities} | phones.keys(),
            _("Tick it again on the editor's Room page."),
        )
        return [Finding(subject, "ok", self.settings.url)] + [
            Finding(subject, "problem", _("it no longer has {name} ({id})", name=name, id=id), remedy)
            for id, name in (self.settings.entities | self.settings.phones).items()
            if id not in there
        ]

    def release_all(self) -> None:
        """A lamp stays on through a pause. Only a question lapses."""
        self.cancel()

    def observe(self, event: Event) -> None:
        """Defined only so that a call's beginning and end are followed by a tick."""

    def tick(self) -> None:
        self._phones.follow(self.context.situation().call)

    @action(title="Switch on, open or start")
    def turn_on(self, entity: Anything) -> None:
        """Switch something on, open a blind, or start a scene."""
        self.commands.start(entity, "turn_on")

    @action(title="Switch off or close")
    def turn_off(self, entity: Switched, event: Event | None = None) -> None:
        """Switch something off, or close a blind. For a socket or a thermostat it asks first."""
        self._by_binding = event is not None
        self.commands.start(entity, "turn_off")

    @action(title="Switch on or off")
    def toggle(self, entity: Anything, event: Event | None = None) -> None:
        """Switch on what is off, and off what is on. A moving blind stops."""
        self._by_binding = event is not None
        self.commands.start(entity, "toggle")

    @action(title="Yes, switch it off")
    def confirm(self) -> None:
        """Answer yes to the question whether a socket or a thermostat should go off."""
        question, now = self._question, self.context.clock.now()
        self.cancel()
        if question and SOONEST_S <= now - question.at <= LATEST_S:
            self.commands.start(question.id, "turn_off", confirmed=True)
        else:
            self.context.notify(_("Nothing was switched off. Choose it again."))

    @action(title="No, leave it on")
    def cancel(self) -> None:
        """Answer no to the question whether a socket or a thermostat should go off."""
        if self._question:
            self._question = None
            self._publish()

    @action(group="Light")
    def brighter(self, entity: Light) -> None:
        """Make a light a fifth brighter."""
        self.commands.start(entity, "brighter")

    @action(group="Light")
    def dimmer(self, entity: Light) -> None:
        """Make a light a fifth dimmer, but never dark."""
        self.commands.start(entity, "dimmer")

    @action(group="Blind")
    def open_a_little(self, entity: Blind) -> None:
        """Open a blind by a fifth."""
        self.commands.start(entity, "open_a_little")

    @action(group="Blind")
    def close_a_little(self, entity: Blind) -> None:
        """Close a blind by a fifth."""
        self.commands.start(entity, "close_a_little")

    @action(title="Stop a blind", group="Blind")
    def stop(self, entity: Blind) -> None:
        """Stop a blind where it is."""
        self.commands.start(entity, "stop")

    @action(title="Play or pause", group="Player")
    def play_pause(self, entity: Player) -> None:
        """Pause what is playing, or go on with it."""
        self.commands.start(entity, "play_pause")

    @action(group="Player")
    def louder(self, entity: Player) -> None:
        """Turn a player up one step."""
        self.commands.start(entity, "louder")

    @action(group="Player")
    def quieter(self, entity: Player) -> None:
        """Turn a player down one step."""
        self.commands.start(entity, "quieter")

    @action(group="Player")
    def mute(self, entity: Player) -> None:
        """Silence a player, or bring its sound back."""
        self.commands.start(entity, "mute")

    @action(title="Next track or channel", group="Player")
    def next(self, entity: Player) -> None:
        """Go to the next track or channel."""
        self.commands.start(entity, "next")

    @action(title="Previous track or channel", group="Player")
    def previous(self, entity: Player) -> None:
        """Go to the track or channel before."""
        self.commands.start(entity, "previous")

    @action(group="Heating")
    def warmer(self, entity: Thermostat) -> None:
        """Set a thermostat one step higher."""
        self.commands.start(entity, "warmer")

    @action(group="Heating")
    def cooler(self, entity: Thermostat) -> None:
        """Set a thermostat one step lower."""
        self.commands.start(entity, "cooler")

    def _ask(self, entity: Entity) -> None:
        self._question = _Question(entity.id, self.context.clock.now())
        self._publish()
        if self._by_binding:  # there may be no keyboard to show the question
            self.context.notify(_("{name} stays on unless you confirm.", name=entity.name))

    def _publish(self) -> None:
        """From any thread."""
        with self._lock:
            entities = [
                each.model_dump(mode="json", exclude_defaults=True)
                for each in self._watcher.entities.values()
            ]
            question = self._question
            asked = question._asdict() if question else None
            self.context.publish({"at": self.context.clock.now(), "entities": entities, "question": asked})


def _is_near(host: str) -> bool:
    """Whether it is, by the look of it, on the home's own network."""
    try:
        return not ipaddress.ip_address(host).is_global
    except ValueError:
        return "." not in host or host.endswith(
            (".local", ".lan", ".home", ".home.arpa", ".internal", ".box")
        )
