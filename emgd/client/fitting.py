"""What a plugin's own commands need to fit an interpreter to a person: its table, and its live signal."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from emgd.client.feed import Feed, HoldOff, first_block, next_block
from emgd.errors import EmgdError, suggest
from emgd.i18n import translate as _
from emgd.plugin.device import Samples
from emgd.plugin.interpreter import Interpreter
from emgd.plugin.registry import Registry
from emgd.profile import edit, store
from emgd.profile.bundle import models_folder
from emgd.profile.model import Profile
from emgd.profile.parse import load
from emgd.runtime.dispatch.block import Block
from emgd.runtime.dispatch.joining import Joiner

RENEW_S = 60.0
"""A hold-off lapses after five minutes, so that a hung program locks nobody out. One that reads is not hung."""


class Fitting:
    """The table of an interpreter in a profile: by default the only such table, in the last profile run."""

    def __init__(
        self, interpreter: type[Interpreter], profile: str | None = None, name: str | None = None
    ) -> None:
        self.path = store.require(profile)
        self.folder = self.path.parent
        self.models = models_folder(self.path)
        """For its files, which then travel with the profile. It may not exist yet."""
        self._registry = Registry()
        self._profile = load(self.path, self._registry)
        self.name = _choose(self._profile, interpreter, name)

    @property
    def settings(self) -> Any:
        """The interpreter's own `Settings`."""
        return self._profile.interpreters[self.name].settings

    def save(self, **values: Any) -> None:
        """Write settings into the table, keeping comments and history. A `Path` is written from `folder`."""
        values = {key: self._relative(v) if isinstance(v, Path) else v for key, v in values.items()}
        now = load(self.path, self._registry)  # it may have been edited meanwhile
        text = edit.with_values(now.text, ("interpreters", self.name), values)
        self._profile = edit.save(now, text, self._registry)

    @contextmanager
    def live(self) -> Iterator["Live"]:
        """The interpreter's samples, shared by a running daemon or else read directly. The daemon sends no input."""
        devices, feeds = self._profile.devices, {}
        with ExitStack() as holding, ExitStack() as reading:
            holding.enter_context(HoldOff())
            for name in self._profile.interpreters[self.name].keys.devices:
                if name not in devices:
                    cause = _("device '{name}' has no working plugin", name=name)
                    raise EmgdError(cause, remedy=_("see `emgd plugins`"), place=self.path)
                feeds[name] = reading.enter_context(Feed(devices[name], self.folder))
            yield Live(feeds, holding)

    def _relative(self, file: Path) -> str:
        return (file.relative_to(self.folder) if file.is_relative_to(self.folder) else file).as_posix()


class Live:
    """A signal as it arrives."""

    def __init__(self, feeds: dict[str, Feed], holding: ExitStack) -> None:
        self._feeds, self._holding = feeds, holding
        self._joiner = Joiner(list(feeds))
        self._arrived = {name: first_block(feed, name).arrived for name, feed in feeds.items()}
        first = self._next()
        self.signal, self._held_at = first.signal, first.arrived

    def read(self) -> Samples:
        """Wait for the next samples, with NaN for a break. Raises if the sensor stays away."""
        block = self._next()
        if block.signal != self.signal:
            cause = _("the sensor's rate or channels changed")
            raise EmgdError(cause, remedy=_("check its cable, and begin again"))
        if block.arrived - self._held_at > RENEW_S:
            self._held_at = block.arrived
            with self._holding.pop_all():
                self._holding.enter_context(HoldOff())
        return block.samples

    def _next(self) -> Block:
        while True:
            name = min(self._arrived, key=self._arrived.__getitem__)
            block = next_block(self._feeds[name], name)
            self._arrived[name] = block.arrived
            if joined := self._joiner.add(name, block):
                return joined


def _choose(profile: Profile, interpreter: type[Interpreter], name: str | None) -> str:
    known = [each for each, part in profile.interpreters.items() if issubclass(part.factory, interpreter)]
    if not known:
        kind = interpreter.__name__.lower()
        cause = _("it has no {kind} interpreter", kind=kind)
        raise EmgdError(cause, remedy=_("`emgd profile list` shows the templates"), place=profile.path)
    if name in known or (name is None and len(known) == 1):
        return name or known[0]
    unknown = _("there is no such interpreter as '{name}'", name=name)
    cause = unknown if name else _("several interpreters fit, so name one")
    raise EmgdError(cause, remedy=suggest(name or "", known), place=profile.path)
