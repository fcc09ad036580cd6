"""Runs the DSP core and routes its events, one piece of work at a time.

Other threads post work to the engine's. While that is idle, a device's reader stands in for it with a block.
"""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from queue import Full, Queue
from typing import Any

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Signal
from emgd.plugin.event import Event
from emgd.plugin.output import Situation
from emgd.profile.bindings import bind
from emgd.profile.model import DAEMON, NO_PROFILE, Binding, Profile
from emgd.runtime.dispatch.dependents import Dependents
from emgd.runtime.dispatch.pipeline import Detected, Pipeline
from emgd.runtime.dispatch.readings import SETTLING, Readings, SourceReader, unheard
from emgd.runtime.dispatch.router import Router
from emgd.runtime.inbox import Inbox
from emgd.runtime.listener import Listener
from emgd.runtime.workers.devices import Block, DeviceWorker, gap
from emgd.runtime.workers.interpreters import Measured
from emgd.runtime.workers.outputs import STALE_S
from emgd.runtime.workers.pool import WorkerPool
from emgd.system.clock import Clock

TICK_S = 1 / 30
MAX_STEP_S = 0.25
"""Watchdogs are told no more than this of a jump in time, such as a suspend."""
HEAD_START_S = 0.001
"""A muscle's action has this long to itself, before observers and clients compete with it for the processor."""


class Engine:
    def __init__(self, clock: Clock | None = None, *, dry_run: bool = False) -> None:
        self.clock = clock or Clock()
        self.dry_run = dry_run
        self.listeners: list[Listener] = []
        self.router = Router(NO_PROFILE)
        self.workers = WorkerPool(self)
        self.pipelines: dict[str, Pipeline] = {}
        self.lent: set[str] = set()
        self._inbox = Inbox()
        self._notices: Queue[str] = Queue(64)
        self._began = self.clock.now()
        self._late: set[str] = set()
        self.misfits: dict[str, tuple[Signal, str]] = {}
        """By device: a signal that the profile does not suit, and why."""
        self._readers: dict[str, SourceReader] = {}
        self._readings: Readings = {}
        self._dependents = Dependents()

    @property
    def profile(self) -> Profile:
        return self.router.profile

    def run(self) -> None:
        """Work until stopped, then let go of everything."""
        ticked = self.clock.now()
        try:
            while not self._inbox.closed:
                if work := self._inbox.take(TICK_S):
                    work()
                if (now := self.clock.now()) - ticked >= TICK_S:
                    self._tick(min(now - ticked, MAX_STEP_S))
                    ticked = now
        finally:
            self.stop()
            self.workers.stop()

    # For any other thread.

    def post(self, work: Callable[..., object], *arguments: Any) -> None:
        self._inbox.post(work, *arguments)

    def stop(self) -> None:
        self._inbox.closed = True

    def notify(self, text: str) -> None:
        with suppress(Full):
            self._notices.put_nowait(" ".join(text.split()))

    def deliver(self, worker: DeviceWorker, block: Block) -> None:
        # A new signal means new detectors, or a reload. A reader held up by that would blame its cable.
        pipeline = self.pipelines.get(worker.part.name)
        usual = pipeline and pipeline.takes(block.signal)
        (self._inbox.seize if usual else self.post)(self._on_block, worker, block)

    def interpreted(self, found: Event | Measured) -> None:
        if self.clock.now() - found.at > STALE_S:  # it has come out of a backlog
            self.post(self._let_go, found.source)
        elif isinstance(found, Measured):
            self.post(self._steer, found)
        else:
            self.post(self._route, Detected(found))

    def send(self, sender: str, action: str, /, **arguments: Any) -> None:
        try:
            binding = bind(action, arguments, self.profile.outputs, self.profile.modes)
        except EmgdError as error:
            # The reason for refusing an argument quotes it, and it may be what the user typed.
            known = action.partition(".")[0] in (*self.profile.outputs, DAEMON)
            self.notify(
                _(
                    "Output '{sender}': {value}",
                    sender=sender,
                    value=f"{action} refused what it was sent" if known else error,
                )
            )
        else:
            self.post(self._relay, sender, binding)

    def publish(self, topic: str, state: dict[str, Any]) -> None:
        self.post(self._tell_listeners, lambda listener: listener.on_publish(topic, state))

    def count(self, name: str) -> None:
        self.post(self._tell_listeners, lambda listener: listener.on_count(name))

    def situation(self, output: str) -> Situation:
        return self.router.situation(output)

    # For the engine's thread, or before it runs.

    def adopt(self, profile: Profile, mode: str | None = None, paused: bool | None = None) -> None:
        """Change to this profile, or raise and change nothing if it does not suit the sensors that are open."""
        pipelines = {
            name: Pipeline(profile, name, pipeline.signal, pipeline.t)
            for name, pipeline in self.pipelines.items()
            if profile.devices.get(name) == self.profile.devices[name]
        }
        was = self.router
        self.router = Router(profile, mode, was.paused if paused is None else paused)
        self.router.held_off = was.held_off
        self.pipelines, self.misfits = pipelines, {}
        self._readings = {s: unheard(profile, s) for part in profile.outputs.values() for s in part.follows}
        self._readers = {}
        self._release_all()
        self.workers.update(profile, dry_run=self.dry_run, lent=self.lent)

    def perform(self, binding: Binding, event: Event | None = None) -> None:
        if binding.output != DAEMON:
            if worker := self.workers.outputs.get(binding.output):
                worker.act(binding, event)
        elif self.router.apply(binding):
            self._release_all(at_once=self.router.paused)

    def hold_off(self, held_off: bool) -> None:
        if held_off != self.router.held_off:
            self.router.hold_off(held_off)
            self._release_all(at_once=True)

    def lend(self, devices: set[str]) -> None:
        """Keep off these devices' ports, and take back the rest."""
        if devices != self.lent:
            for name in devices - self.lent:
                if (worker := self.workers.devices.get(name)) and worker.signal:
                    self._on_block(worker, gap(worker.signal, self.clock.now()))
            self.lent = devices
            self.workers.update(self.profile, dry_run=self.dry_run, lent=devices)

    def _tick(self, elapsed_s: float) -> None:
        self.workers.watch(elapsed_s)
        for name, device in self.workers.devices.items():
            if device.has_ended(STALE_S, elapsed_s):  # by when its last actions are done or too late
                for source in self._sources_on(name):
                    self._let_go(source)
        # A plugin that has failed cannot let go of what it had others hold.
        for name, interpreter in self.workers.interpreters.items():
            if interpreter.has_failed():
                self._let_go(name)
        for name, output in self.workers.outputs.items():
            if output.has_failed():
                self._release(self._dependents.lose_sender(name))
        while not self._notices.empty():
            text = self._notices.get()
            for listener in self.listeners:
                listener.on_notice(text)
        for listener in self.listeners:
            listener.on_tick(elapsed_s)

    def _sources_on(self, device: str) -> list[str]:
        profile = self.profile
        readers = [name for name, part in profile.interpreters.items() if device in part.keys.devices]
        return [*dict(profile.sites_on(device)), *dict(profile.pairs_on(device)), *readers]

    def _tell_listeners(self, tell: Callable[[Listener], None]) -> None:
        """As one piece of work, for other threads to post."""
        for listener in self.listeners:
            tell(listener)

    def _on_block(self, worker: DeviceWorker, block: Block) -> None:
        name = worker.part.name
        if self.workers.devices.get(name) is not worker:
            return
        # The reader found it fresh, but it may have waited here since.
        if (now := self.clock.now()) - block.arrived <= worker.part.keys.stale_ms / 1000:
            self._late.discard(name)
        elif name in self._late:
            return
        else:
            self._late.add(name)
            block = gap(block.signal, now)
        if pipeline := self._pipeline(name, block.signal):
            for found in self._process(name, pipeline, block, now):
                if isinstance(found, Detected):
                    self._route(found)
                else:
                    self._sense(found)
            for interpreter in self.workers.interpreters.values():
                if name in interpreter.part.keys.devices:
                    interpreter.feed(name, block, pipeline.t)
                    if block.gap:
                        self._let_go(interpreter.part.name)
        for listener in self.listeners:
            listener.on_block(name, block)

    def _process(
        self, device: str, pipeline: Pipeline, block: Block, now: float
    ) -> Iterable[Detected | Readings]:
        followed = [source for source in self._readings if self.profile.device_of(source) == device]
        if not followed:
            found = pipeline.interrupt(now) if block.gap else []
            return found + pipeline.process(block.samples, block.arrived)
        if device not in self._readers or self._readers[device].pipeline is not pipeline:
            self._readers[device] = SourceReader(pipeline, self.profile, followed)
        return self._readers[device].process(block, now)

    def _sense(self, readings: Readings) -> None:
        for source, reading in readings.items():
            if reading.fault == SETTLING and not self._readings[source].fault:
                self._let_go(source)  # doubted, with no fault event to say so
            self._readings[source] = reading if self.router.heeds(source) else replace(reading, held=None)
        if not (self.router.paused or self.router.held_off):
            for worker in self.workers.outputs.values():
                if not readings.keys().isdisjoint(worker.part.follows):
                    worker.sense({source: self._readings[source] for source in worker.part.follows})

    def _pipeline(self, device: str, signal: Signal) -> Pipeline | None:
        old = self.pipelines.get(device)
        if old and old.takes(signal):
            return old
        if device not in self.misfits or self.misfits[device][0] != signal:
            self.misfits.pop(device, None)
            try:
                self.pipelines[device] = Pipeline(self.profile, device, signal, old.t if old else 0.0)
            except EmgdError as error:
                self.misfits[device] = signal, str(error)
                self.pipelines.pop(device, None)
                for listener in self.listeners:
                    listener.on_misfit(error)
                return None
        return self.pipelines.get(device)

    def _route(self, detected: Detected) -> None:
        source = detected.event.source
        if len(self.profile.devices) > 1:  # each counts time by its own crystal, from its own start
            detected = detected._replace(event=replace(detected.event, t=detected.event.at - self._began))
        if routed := self.router.route(detected):
            if routed.binding:
                self._dependents.acted(source, routed.binding.output)
                self.perform(routed.binding, routed.event)
                if not (routed.binding.spec.releases or source in self.profile.interpreters):
                    time.sleep(HEAD_START_S)
            for worker in self.workers.outputs.values():
                worker.observe(routed.event)
            for listener in self.listeners:
                listener.on_event(routed)
        elif detected.fault:
            self._let_go(source)

    def _steer(self, measured: Measured) -> None:
        source, levels, t, at = measured
        for name in part.levels if (part := self.profile.interpreters.get(source)) else ():
            event = Event(source, name, t, at, at)
            binding = self.router.steered_by(event.name)
            if not (binding and (worker := self.workers.outputs.get(binding.output))):
                continue
            if name in levels:
                self._dependents.steered(event.name)
                self._dependents.acted(source, binding.output)
                worker.steer(binding, event, levels[name])
            elif self._dependents.lose_level(event.name):
                self._release({binding.output})

    def _relay(self, sender: str, binding: Binding) -> None:
        stale = (
            binding.output == DAEMON
            and binding.arguments.get("name", self.router.mode) not in self.profile.modes
        )
        if not stale and (binding.spec.releases or self.router.allows(binding)):
            self._dependents.sent(sender, binding.output)
            self.perform(binding)

    def _let_go(self, source: str) -> None:
        followers = {name for name, part in self.profile.outputs.items() if source in part.follows}
        self._release(self._dependents.lose_source(source) | followers)

    def _release(self, outputs: set[str]) -> None:
        for name in self._dependents.onward(outputs) & self.workers.outputs.keys():
            self.workers.outputs[name].release()

    def _release_all(self, *, at_once: bool = False) -> None:
        self._dependents.all_released()
        for worker in self.workers.outputs.values():
            worker.release(at_once=at_once)
