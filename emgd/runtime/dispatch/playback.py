"""Recorded samples through a dispatcher, with the interpreters in the caller's thread."""

from collections.abc import Callable
from functools import partial

import numpy as np

from emgd.plugin.device import Samples, Signal
from emgd.plugin.event import Event
from emgd.plugin.interpreter import Interpreter
from emgd.profile.model import Part
from emgd.runtime.dispatch.block import Block
from emgd.runtime.dispatch.dispatcher import Dispatcher
from emgd.runtime.dispatch.interpreting import InterpreterDriver, LevelSample
from emgd.runtime.dispatch.joining import Joiner


def _raise(name: str, error: BaseException) -> None:
    raise error


class JoinedInterpreter:
    """One that reads several devices, and so belongs to several playbacks. It opens once all have begun."""

    def __init__(self, part: Part[Interpreter], interpreter: Interpreter) -> None:
        self._interpreter, self._joiner = interpreter, Joiner(part.keys.devices)
        self._driver = InterpreterDriver(part, interpreter)
        self._opened = self._failed = False

    def process(self, device: str, block: Block, end_s: float) -> list[Event | LevelSample]:
        if self._failed:
            return []
        self._failed = True  # unless what follows succeeds
        found = []
        if joined := self._joiner.add(device, block):
            if not self._opened:
                self._interpreter.open(joined.signal)
                self._opened = True
            found = self._driver.process(joined, end_s)
        self._failed = False
        return found


class Playback:
    """A recording stands in for `device`, and its own seconds stand in for the clock."""

    def __init__(
        self,
        dispatcher: Dispatcher,
        device: str,
        signal: Signal,
        on_failure: Callable[[str, BaseException], None] = _raise,
    ) -> None:
        self.pipeline = dispatcher.open(device, signal)
        self.interpreters: dict[str, Callable[[Block, float], list[Event | LevelSample]]] = {}
        self._dispatcher, self._device, self._on_failure = dispatcher, device, on_failure
        part = dispatcher.profile.devices.get(device)
        self._stale_rows = (part.keys.stale_ms if part else 500) / 1000 * signal.rate
        self._lost_rows = 0

    def add(self, name: str, interpreter: Interpreter) -> None:
        """Open one of the profile's interpreters, and feed it from now on."""
        interpreter.open(self.pipeline.signal)
        self.interpreters[name] = InterpreterDriver(
            self._dispatcher.profile.interpreters[name], interpreter
        ).process

    def share(self, name: str, interpreter: JoinedInterpreter) -> None:
        self.interpreters[name] = partial(interpreter.process, self._device)

    def last_s(self, samples: Samples) -> float:
        """The time of the last of the samples that come next."""
        return self.pipeline.t + (len(samples) - 1) / self.pipeline.signal.rate

    def feed(self, samples: Samples) -> None:
        block = Block(self.pipeline.signal, samples, self.last_s(samples))
        end_s, found = self.pipeline.after(len(samples)), []
        for name, process in list(self.interpreters.items()):
            try:
                found += process(block._replace(samples=samples.copy()), end_s)
            except (Exception, SystemExit) as error:
                del self.interpreters[name]
                self._on_failure(name, error)
        self._dispatcher.feed(self._device, block, block.arrived, [e for e in found if isinstance(e, Event)])
        for measured in found:
            if isinstance(measured, LevelSample):
                self._dispatcher.steer(measured)
        if self.interpreters and self._goes_stale(samples):
            for name in self.interpreters:
                self._dispatcher.lose_source(name)

    def _goes_stale(self, samples: Samples) -> bool:
        """Whether nothing has now come for as long as a live device may be silent."""
        before, present = self._lost_rows, np.flatnonzero(~np.isnan(samples).all(axis=1))
        self._lost_rows = len(samples) - 1 - int(present[-1]) if len(present) else before + len(samples)
        return (0 if len(present) else before) < self._stale_rows <= self._lost_rows
