"""The workers and windows that a profile asks for. On a reload, those whose tables are unchanged work on."""

import logging
import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, Protocol, TypeVar

from emgd.plugin.base import Context
from emgd.plugin.event import Event
from emgd.plugin.interpreter import InterpreterContext
from emgd.plugin.output import OutputContext, Situation
from emgd.profile.advice import review
from emgd.profile.model import NO_PROFILE, Part, Profile
from emgd.runtime.dispatch.block import Block
from emgd.runtime.dispatch.interpreting import LevelSample
from emgd.runtime.workers.contexts import context_for
from emgd.runtime.workers.devices import DeviceWorker
from emgd.runtime.workers.held import Held
from emgd.runtime.workers.interpreters import InterpreterWorker
from emgd.runtime.workers.outputs import OutputWorker
from emgd.runtime.workers.worker import Worker
from emgd.system.clock import Clock
from emgd.system.processes import RestartingProcess

STOP_PATIENCE_S = 1.5

W = TypeVar("W", bound=Worker[Any])

log = logging.getLogger(__name__)


class WorkerOwner(Protocol):
    """What workers call, from their own threads."""

    clock: Clock

    def notify(self, text: str) -> None: ...
    def deliver(self, worker: DeviceWorker, block: Block) -> None: ...
    def interpreted(self, found: Event | LevelSample) -> None: ...
    def send(self, sender: str, action: str, /, **arguments: Any) -> None: ...
    def publish(self, topic: str, state: dict[str, Any]) -> None: ...
    def count(self, name: str) -> None: ...
    def tell(self, sender: str, message: dict[str, Any]) -> None: ...
    def capture(self, output: str, captured: bool) -> None: ...
    def situation(self, output: str) -> Situation: ...


class WorkerPool:
    def __init__(self, owner: WorkerOwner) -> None:
        self.devices: dict[str, DeviceWorker] = {}
        self.interpreters: dict[str, InterpreterWorker] = {}
        self.outputs: dict[str, OutputWorker] = {}
        self.windows: dict[str, RestartingProcess] = {}
        self._owner = owner
        self._profile = NO_PROFILE
        self._notes: dict[tuple[str, str], Held] = {}
        self._published: dict[str, dict[str, Any]] = {}

    @property
    def _folder(self) -> Path:
        return self._profile.path.parent

    def __iter__(self) -> Iterator[Worker[Any]]:
        return iter([*self.outputs.values(), *self.interpreters.values(), *self.devices.values()])

    def update(self, profile: Profile, *, dry_run: bool, lent: set[str]) -> None:
        """`lent` devices are left closed, because another program has their ports."""
        self._profile = profile
        before = self._shown()
        self.outputs = self._renew(self.outputs, {} if dry_run else profile.outputs, self._output)
        self.interpreters = self._renew(self.interpreters, profile.interpreters, self._interpreter)
        devices = {name: part for name, part in profile.devices.items() if name not in lent}
        self.devices = self._renew(self.devices, devices, self._device)
        shown = self._shown()
        for name in [name for name in self.windows if shown.get(name) is not before[name]]:
            self.windows.pop(name).stop()
        for name, worker in shown.items():
            if worker.part.window and name not in self.windows:
                self.windows[name] = RestartingProcess(
                    worker.part.window, name, output=partial(log.info, "window %s: %s", name)
                )

    def watch(self, elapsed_s: float) -> None:
        for worker in self:
            worker.watch(elapsed_s)
        for window in self.windows.values():
            window.watch(elapsed_s)

    def stop(self) -> None:
        """Outputs let go of everything as they finish."""
        for worker in self:
            worker.stop()
        deadline = time.monotonic() + STOP_PATIENCE_S
        for worker in self:
            worker.join(max(deadline - time.monotonic(), 0))
        for window in self.windows.values():
            window.stop()

    def _shown(self) -> dict[str, Worker[Any]]:
        return {worker.part.name: worker for worker in self if worker.part.window}

    def _renew(
        self, old: dict[str, W], parts: Mapping[str, Part[Any]], make: Callable[[Any], W]
    ) -> dict[str, W]:
        kept = {n: w for n, w in old.items() if w.part == parts.get(n) and w.context.folder == self._folder}
        for name in old.keys() - kept.keys():
            old[name].stop()
        new = {name: kept.get(name) or make(part) for name, part in parts.items()}
        for name in new.keys() - kept.keys():
            new[name].start(after=old.get(name))
        return new

    def _context(self, part: Part[Any]) -> Context:
        return context_for(part, self._folder, self._owner.clock, self._owner.notify)

    def _device(self, part: Part[Any]) -> DeviceWorker:
        return DeviceWorker(part, self._context(part), self._owner.deliver)

    def _interpreter(self, part: Part[Any]) -> InterpreterWorker:
        publish = partial(self._owner.publish, f"interpreter:{part.name}")
        tell = partial(self._owner.tell, part.name)
        context = InterpreterContext(**vars(self._context(part)), publish=publish, tell=tell)
        return InterpreterWorker(part, context, self._owner.interpreted, partial(review, self._profile, part))

    def _output(self, part: Part[Any]) -> OutputWorker:
        self._published.pop(part.name, None)
        context = OutputContext(
            **vars(self._context(part)),
            send=partial(self._owner.send, part.name),
            publish=partial(self._publish, part.name),
            published=self._published_by,
            situation=partial(self._owner.situation, part.name),
            held=self._held(part),
            capture=partial(self._owner.capture, part.name),
            tell=partial(self._owner.tell, part.name),
            count=self._owner.count,
            progress=lambda: None,
        )
        return OutputWorker(part, context)

    def _publish(self, output: str, state: dict[str, Any]) -> None:
        self._published[output] = state
        self._owner.publish(f"output:{output}", state)

    def _published_by(self, offer: str) -> Mapping[str, Any]:
        name = self._profile.output_offering(offer)
        return self._published.get(name, {}) if name in self._profile.outputs else {}

    def _held(self, part: Part[Any]) -> Held:
        """It outlasts a reload, or the worker that is leaving would write over its successor's note."""
        settings = part.settings.model_dump(mode="json", exclude_unset=True, by_alias=True)
        if (key := (part.name, part.keys.plugin)) in self._notes:
            self._notes[key].describe(settings, self._folder)
        else:
            self._notes[key] = Held(*key, settings, self._folder, part.factory)
        return self._notes[key]
