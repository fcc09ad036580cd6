"""The one routing loop: samples to events, events to actions, and a release of whatever a fault leaves held.

It has no thread and no clock. Its owner calls it from one thread, and tells it the time.
"""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Protocol

from emgd.plugin.device import Signal
from emgd.plugin.event import Event
from emgd.profile.model import DAEMON, NO_PROFILE, Binding, Profile
from emgd.runtime.dispatch.block import Block
from emgd.runtime.dispatch.dependents import Dependents
from emgd.runtime.dispatch.interpreting import LevelSample
from emgd.runtime.dispatch.pipeline import Detected, Pipeline
from emgd.runtime.dispatch.readings import SETTLING, Readings, SourceReader, unheard
from emgd.runtime.dispatch.router import Routed, Router


class OutputDriver(Protocol):
    """Makes the calls on one output: in a worker's thread, or at once in a test."""

    def act(self, binding: Binding, event: Event | None) -> None: ...
    def steer(self, binding: Binding, event: Event, level: float) -> None: ...
    def sense(self, readings: Readings) -> None: ...
    def observe(self, event: Event) -> None: ...
    def release(self, *, at_once: bool = False) -> None: ...


class DispatchListener:
    """Told of what the dispatcher decides. It must not wait."""

    def on_detected(self, detected: Detected) -> None:
        """Before routing, so faults and both forms of a tap are among these."""

    def on_action(self, binding: Binding, level: float | None) -> None:
        """Whether or not an output is there to do it."""

    def on_event(self, routed: Routed) -> None: ...


class Dispatcher:
    def __init__(
        self,
        profile: Profile = NO_PROFILE,
        *listeners: DispatchListener,
        began: float | None = None,
        head_start: Callable[[], None] = lambda: None,
    ) -> None:
        """With several devices, each counts time from its own start, so events are dated from `began`.

        `head_start` is called after a muscle's action, before anyone else is told of its event.
        """
        self.listeners = list(listeners)
        self.outputs: Mapping[str, OutputDriver] = {}
        """Those that really act."""
        self.router = Router(profile)
        self.pipelines: dict[str, Pipeline] = {}
        self._began, self._head_start = began, head_start
        self._dependents = Dependents()
        self._forget_readings()

    @property
    def profile(self) -> Profile:
        return self.router.profile

    def adopt(self, profile: Profile, mode: str | None = None, paused: bool | None = None) -> None:
        """Change to this profile, or raise and change nothing if it does not suit the open signals."""
        self.pipelines = {
            name: Pipeline(profile, name, pipeline.signal, pipeline.t)
            for name, pipeline in self.pipelines.items()
            if profile.devices.get(name) == self.profile.devices[name]
        }
        was = self.router
        self.router = Router(profile, mode, was.paused if paused is None else paused)
        self.router.held_off, self.router.cued = was.held_off, was.cued
        self._forget_readings()
        self.release_all()

    def open(self, device: str, signal: Signal) -> Pipeline:
        """Make ready for a device's signal, or raise if the profile does not suit it."""
        old = self.pipelines.pop(device, None)
        if not (old and old.takes(signal)):
            old = Pipeline(self.profile, device, signal, old.t if old else 0.0)
        return self.pipelines.setdefault(device, old)

    def feed(self, device: str, block: Block, now: float, interpreted: Iterable[Event] = ()) -> None:
        """Route what an open device's block holds. Events `interpreted` from it take their place by time."""
        waiting = deque(sorted(interpreted, key=lambda event: event.t))
        for found in self._detect(device, block, now):
            if isinstance(found, Detected):
                while waiting and waiting[0].t < found.event.t:
                    self.route(Detected(waiting.popleft()))
                self.route(found)
            else:
                self._sense(found)
        for event in waiting:
            self.route(Detected(event))

    def route(self, detected: Detected) -> None:
        source = detected.event.source
        if self._began is not None and len(self.profile.devices) > 1:
            detected = detected._replace(event=replace(detected.event, t=detected.event.at - self._began))
        for listener in self.listeners:
            listener.on_detected(detected)
        if routed := self.router.route(detected):
            if routed.binding:
                self._dependents.acted(source, routed.binding.output)
                self.perform(routed.binding, routed.event)
                if not (routed.binding.spec.releases or source in self.profile.interpreters):
                    self._head_start()
            for output in self.outputs.values():
                output.observe(routed.event)
            for listener in self.listeners:
                listener.on_event(routed)
        elif detected.fault:
            self.lose_source(source)

    def announce(self, event: Event) -> None:
        """Route one of the daemon's own events. Before API 3, an output expected only the user's."""
        routed = self.router.announced(event)
        if routed.binding:
            self._dependents.acted(DAEMON, routed.binding.output)
            self.perform(routed.binding, event)
        for name, output in self.outputs.items():
            if self.profile.outputs[name].api >= 3:
                output.observe(event)
        for listener in self.listeners:
            listener.on_event(routed)

    def steer(self, measured: LevelSample) -> None:
        source, levels, t, at = measured
        for name in part.levels if (part := self.profile.interpreters.get(source)) else ():
            event = Event(source, name, t, at, at)
            if not (binding := self.router.steered_by(event.name)):
                continue
            if name in levels:
                self._dependents.steered(event.name)
                self._dependents.acted(source, binding.output)
                for listener in self.listeners:
                    listener.on_action(binding, levels[name])
                if output := self.outputs.get(binding.output):
                    output.steer(binding, event, levels[name])
            elif self._dependents.lose_level(event.name):
                self._release({binding.output})

    def relay(self, sender: str, binding: Binding) -> None:
        """Do what one output sent to another. The profile may have changed since it was sent."""
        mode = (
            binding.arguments.get("name", self.router.mode) if binding.output == DAEMON else self.router.mode
        )
        if mode in self.profile.modes and (binding.spec.releases or self.router.allows(binding)):
            self._dependents.sent(sender, binding.output)
            self.perform(binding)

    def perform(self, binding: Binding, event: Event | None = None) -> None:
        for listener in self.listeners:
            listener.on_action(binding, None)
        if binding.output != DAEMON:
            if output := self.outputs.get(binding.output):
                output.act(binding, event)
        elif self.router.apply(binding):
            self.release_all(at_once=self.router.paused)

    def hold_off(self, held_off: bool) -> None:
        if held_off != self.router.held_off:
            self.router.hold_off(held_off)
            self.release_all(at_once=True)

    def cue_muscles(self, cued: bool) -> None:
        if cued != self.router.cued:
            self.router.cue_muscles(cued)
            self.release_all(at_once=cued)

    def lose_source(self, source: str) -> None:
        """A site, pair or interpreter can no longer be trusted: release all that it reached."""
        followers = {name for name, part in self.profile.outputs.items() if source in part.follows}
        self._release(self._dependents.lose_source(source) | followers)

    def lose_sender(self, output: str) -> None:
        """An output has failed, so it cannot let go of what it had others hold."""
        self._release(self._dependents.lose_sender(output))

    def release_all(self, *, at_once: bool = False) -> None:
        self._dependents.all_released()
        for output in self.outputs.values():
            output.release(at_once=at_once)

    def _release(self, outputs: set[str]) -> None:
        reached = self._dependents.onward(outputs)
        for name, output in self.outputs.items():
            if name in reached:
                output.release()

    def _forget_readings(self) -> None:
        follows = (source for part in self.profile.outputs.values() for source in part.follows)
        self._readings: Readings = {source: unheard(self.profile, source) for source in follows}
        self._readers: dict[str, SourceReader] = {}

    def _detect(self, device: str, block: Block, now: float) -> Iterable[Detected | Readings]:
        pipeline = self.pipelines[device]
        followed = [source for source in self._readings if self.profile.device_of(source) == device]
        if not (followed and self.outputs):
            return pipeline.detect(block, now)
        if device not in self._readers or self._readers[device].pipeline is not pipeline:
            self._readers[device] = SourceReader(pipeline, self.profile, followed)
        return self._readers[device].process(block, now)

    def _sense(self, readings: Readings) -> None:
        for source, reading in readings.items():
            if reading.fault == SETTLING and not self._readings[source].fault:
                self.lose_source(source)  # doubted, with no fault event to say so
            self._readings[source] = reading if self.router.heeds(source) else replace(reading, held=None)
        if not (self.router.paused or self.router.held_off or self.router.cued):
            for name, output in self.outputs.items():
                follows = self.profile.outputs[name].follows
                if not readings.keys().isdisjoint(follows):
                    output.sense({source: self._readings[source] for source in follows})
