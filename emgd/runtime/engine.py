"""The dispatcher, live: one thread that does the work which the workers and clients post to it, in order."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from queue import Empty, Full, Queue, SimpleQueue
from typing import Any

from emgd.dsp import Concern
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Signal
from emgd.plugin.event import Event
from emgd.plugin.output import CalibrationCue, Call, Situation
from emgd.profile.bindings import bind_sent
from emgd.profile.model import DAEMON, Profile
from emgd.runtime.dispatch.block import Block, gap
from emgd.runtime.dispatch.dispatcher import Dispatcher
from emgd.runtime.dispatch.interpreting import LevelSample
from emgd.runtime.dispatch.pipeline import Detected, Pipeline
from emgd.runtime.dispatch.router import Router
from emgd.runtime.listener import Listener
from emgd.runtime.workers.devices import DeviceWorker
from emgd.runtime.workers.outputs import STALE_S
from emgd.runtime.workers.pool import WorkerPool
from emgd.system.clock import Clock

TICK_S = 1 / 30
MAX_STEP_S = 0.25
"""Watchdogs are told no more than this of a jump in time, such as a suspend."""
MAX_WAITING = 4096
HEAD_START_S = 0.001
"""A muscle's action has this long to itself. Without it, clients double the delay of a click."""


class Engine:
    def __init__(self, clock: Clock | None = None, *, dry_run: bool = False) -> None:
        self.clock = clock or Clock()
        self.dry_run = dry_run
        self.dispatcher = Dispatcher(began=self.clock.now(), head_start=partial(time.sleep, HEAD_START_S))
        self.listeners: list[Listener] = self.dispatcher.listeners  # type: ignore[assignment]
        self.workers = WorkerPool(self)
        self.lent: set[str] = set()
        self.call: Call | None = None
        self.cue: CalibrationCue | None = None
        self.stood_down = False
        self.misfits: dict[str, tuple[Signal, str]] = {}
        """By device: a signal that the profile does not suit, and why."""
        self._work: SimpleQueue[Callable[[], object]] = SimpleQueue()
        self._stopped = False  # no lock, since a signal handler sets it
        self._notices: Queue[str] = Queue(64)
        self._late: set[str] = set()

    @property
    def profile(self) -> Profile:
        return self.dispatcher.profile

    @property
    def router(self) -> Router:
        return self.dispatcher.router

    @property
    def pipelines(self) -> dict[str, Pipeline]:
        return self.dispatcher.pipelines

    def run(self) -> None:
        """Work until stopped, then let go of everything."""
        ticked = self.clock.now()
        try:
            while not self._stopped:
                if work := self._next_work():
                    work()
                if (now := self.clock.now()) - ticked >= TICK_S:
                    self._tick(min(now - ticked, MAX_STEP_S))
                    ticked = now
        finally:
            self.stop()
            self.workers.stop()

    # For any other thread.

    def post(self, work: Callable[..., object], *arguments: Any) -> None:
        while self._work.qsize() >= MAX_WAITING and not self._stopped:
            time.sleep(0.01)
        if not self._stopped:
            self._work.put(partial(work, *arguments))

    def stop(self) -> None:
        self._stopped = True

    def notify(self, text: str) -> None:
        with suppress(Full):
            self._notices.put_nowait(" ".join(text.split()))

    def deliver(self, worker: DeviceWorker, block: Block) -> None:
        self.post(self._on_block, worker, block)

    def interpreted(self, found: Event | LevelSample) -> None:
        if self.clock.now() - found.at > STALE_S:  # it has come out of a backlog
            self.post(self.dispatcher.lose_source, found.source)
        elif isinstance(found, LevelSample):
            self.post(self.dispatcher.steer, found)
        else:
            self.post(self.dispatcher.route, Detected(found))

    def send(self, sender: str, action: str, /, **arguments: Any) -> None:
        profile = self.profile
        try:
            binding = bind_sent(action, arguments, profile)
        except EmgdError as error:
            # The reason for refusing an argument quotes it, and it may be what the user typed.
            known = profile.output_offering(action.partition(".")[0]) in (*profile.outputs, DAEMON)
            fault = _("{action} refused what it was sent", action=action) if known else error
            self.notify(_("Output '{name}': {fault}", name=sender, fault=fault))
        else:
            self.post(self.dispatcher.relay, sender, binding)

    def publish(self, topic: str, state: dict[str, Any]) -> None:
        self.post(self._tell_listeners, lambda listener: listener.on_publish(topic, state))

    def count(self, name: str) -> None:
        self.post(self._tell_listeners, lambda listener: listener.on_count(name))

    def tell(self, sender: str, message: dict[str, Any]) -> None:
        def pass_on() -> None:
            names = self.router.listeners_to(sender)
            for worker in self.workers:
                if worker.part.name in names:
                    worker.tell(message | {"from": sender})

        self.post(pass_on)

    def capture(self, output: str, captured: bool) -> None:
        self.post(lambda: self.router.capture(output, math.inf if captured else self.clock.now()))

    def situation(self, output: str) -> Situation:
        concerns = (each for pipeline in list(self.pipelines.values()) for each in pipeline.concerns.items())
        drifted = tuple(site for site, concern in concerns if concern in (Concern.FADED, Concern.TONE))
        return replace(
            self.router.situation(output),
            drifted=drifted,
            call=self.call,
            cue=self.cue,
            stood_down=self.stood_down,
        )

    # For the engine's thread, or before it runs.

    def adopt(self, profile: Profile, mode: str | None = None, paused: bool | None = None) -> None:
        """Change to this profile, or raise and change nothing if it does not suit the sensors that are open."""
        self.dispatcher.adopt(profile, mode, paused)
        self.misfits = {}
        self._update_workers()

    def lend(self, devices: set[str]) -> None:
        """Keep off these devices' ports, and take back the rest."""
        if devices != self.lent:
            for name in devices - self.lent:
                if (worker := self.workers.devices.get(name)) and worker.signal:
                    self._on_block(worker, gap(worker.signal, self.clock.now()))
            self.lent = devices
            self._update_workers()

    def _update_workers(self) -> None:
        self.workers.update(self.profile, dry_run=self.dry_run, lent=self.lent)
        self.dispatcher.outputs = self.workers.outputs

    def _next_work(self) -> Callable[[], object] | None:
        try:
            return self._work.get(timeout=TICK_S)
        except Empty:
            return None

    def _tick(self, elapsed_s: float) -> None:
        self.workers.watch(elapsed_s)
        for name, device in self.workers.devices.items():
            if device.has_ended(STALE_S, elapsed_s):  # by when its last actions are done or too late
                for source in self.profile.sources_on(name):
                    self.dispatcher.lose_source(source)
        for name, interpreter in self.workers.interpreters.items():
            if interpreter.has_failed():
                self.dispatcher.lose_source(name)
        for name, output in self.workers.outputs.items():
            if output.has_failed():
                self.dispatcher.lose_sender(name)
                self.router.end_capture(name, self.clock.now())
        while not self._notices.empty():
            text = self._notices.get()
            for listener in self.listeners:
                listener.on_notice(text)
        for listener in self.listeners:
            listener.on_tick(elapsed_s)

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
        if pipeline := self._open(name, block.signal):
            self.dispatcher.feed(name, block, now)
            for interpreter in self.workers.interpreters.values():
                if name in interpreter.part.keys.devices:
                    interpreter.feed(name, block, pipeline.t)
                    if block.gap:
                        self.dispatcher.lose_source(interpreter.part.name)
        for listener in self.listeners:
            listener.on_block(name, block)

    def _open(self, device: str, signal: Signal) -> Pipeline | None:
        """None while the profile does not suit the signal, which the listeners are told once."""
        if (misfit := self.misfits.get(device)) and misfit[0] == signal:
            return None
        self.misfits.pop(device, None)
        try:
            return self.dispatcher.open(device, signal)
        except EmgdError as error:
            self.misfits[device] = signal, str(error)
            for listener in self.listeners:
                listener.on_misfit(error)
            return None
