"""The engine's work without its threads: samples to events, to actions, to outputs."""

from collections import deque
from collections.abc import Collection
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any

from emgd.errors import EmgdError
from emgd.plugin.event import Event
from emgd.plugin.interpreter import Interpreter
from emgd.plugin.output import Output
from emgd.profile.bindings import bind
from emgd.profile.model import DAEMON, Binding, Part, Profile
from emgd.recordings import Recording
from emgd.runtime.dispatch.dependents import Dependents
from emgd.runtime.dispatch.pipeline import Detected, Pipeline
from emgd.runtime.dispatch.router import Router
from emgd.runtime.workers.devices import Block
from emgd.runtime.workers.interpreters import interpret
from emgd.testing.host import Host, context_for
from emgd.testing.outcome import Outcome

MAX_RELAYED = 10_000


class Stage:
    def __init__(self, profile: Profile, data_folder: Path, notices: list[str]) -> None:
        self._profile, self._router, self._data_folder = profile, Router(profile), data_folder
        self._outcome = Outcome(notices=notices)
        self._host = Host(profile.path.parent, notices=notices, published=self._outcome.published)
        self._outputs: dict[str, Output] = self._outcome.outputs
        self._due: dict[str, float] = {}
        self._relayed: deque[Binding] = deque()
        self._dependents = Dependents()

    def play(self, recording: Recording, device: str, acting: Collection[type]) -> Outcome:
        signal, clock = recording.signal, self._host.clock
        pipeline = Pipeline(self._profile, device, signal)
        interpreters: dict[str, Interpreter] = {}
        with ExitStack() as stack:
            for name, output in self._profile.outputs.items():
                if output.factory in acting:
                    self._outputs[name] = stack.enter_context(closing(self._make(output)))
                    self._outputs[name].open()
                    stack.callback(self._outputs[name].release_all)
            for name, part in self._profile.interpreters.items():
                if device in part.keys.devices:
                    if not part.keys.only_device:
                        raise EmgdError(f"interpreter '{name}' reads several devices; give it one")
                    interpreters[name] = stack.enter_context(closing(self._make(part)))
                    interpreters[name].open(signal)
            self._release(self._outputs)
            for samples in recording.blocks():
                last_s = pipeline.t + (len(samples) - 1) / signal.rate
                clock.sleep(last_s - clock.now())
                found = pipeline.process(samples, last_s)
                for name, interpreter in interpreters.items():
                    block = Block(signal, samples.copy(), last_s)
                    found += map(Detected, interpret(interpreter, name, block, pipeline.t))
                for detected in sorted(found, key=lambda detected: detected.event.t):
                    self._route(detected)
                for name, interpreter in interpreters.items():
                    self._steer(name, interpreter, last_s)
                for name in [name for name, due in self._due.items() if due <= clock.now()]:
                    self._tick(name)
                self._relay()
        return self._outcome

    def _make(self, part: Part[Any]) -> Any:
        own: dict[str, Any] = {"name": part.name, "data_folder": self._data_folder / part.keys.plugin}
        if issubclass(part.factory, Output):
            own |= {
                "send": partial(self._send, part.name),
                "situation": partial(self._router.situation, part.name),
                "held": set(),
            }
        return part.factory(part.settings, context_for(part.factory, self._host, **own))

    def _route(self, detected: Detected) -> None:
        if routed := self._router.route(detected):
            self._outcome.events.append(routed.event)
            if routed.binding:
                self._dependents.acted(routed.event.source, routed.binding.output)
                self._perform(routed.binding, routed.event)
            for name in self._outputs:
                self._call(name, "observe", event=routed.event)
            self._relay()
        elif detected.fault:
            self._release(self._dependents.lose_source(detected.event.source))

    def _steer(self, source: str, interpreter: Interpreter, now: float) -> None:
        declared = self._profile.interpreters[source].levels
        measured = interpreter.measure() if declared else {}
        for level in declared:
            event = Event(source, level, now, now, now)
            if level not in measured:
                self._release(self._dependents.lose_source(event.name))
            elif binding := self._router.steered_by(event.name):
                self._dependents.acted(event.name, binding.output)
                self._perform(binding, event, level=min(max(float(measured[level]), 0.0), 1.0))

    def _send(self, sender: str, action: str, /, **arguments: Any) -> None:
        self._relayed.append(binding := bind(action, arguments, self._profile.outputs, self._profile.modes))
        self._dependents.sent(sender, binding.output)

    def _relay(self) -> None:
        for _ in range(MAX_RELAYED):
            if not self._relayed:
                return
            binding = self._relayed.popleft()
            if binding.spec.releases or self._router.allows(binding):
                self._perform(binding, None)
        raise EmgdError(f"{binding.name} is sent without end; an output must not answer it by sending it")

    def _perform(self, binding: Binding, event: Event | None, **level: float) -> None:
        arguments = binding.arguments | level
        self._outcome.sent.append((binding.name, arguments))
        if binding.output in self._outputs:
            cause = {"event": event} if binding.spec.takes_event else {}
            self._call(binding.output, binding.action, **arguments, **cause)
        elif binding.output == DAEMON and self._router.apply(binding):
            self._dependents.all_released()
            self._release(self._outputs)

    def _release(self, outputs: Collection[str]) -> None:
        reached = self._dependents.onward(set(outputs))
        for name in self._outputs:
            if name in reached:
                self._call(name, "release_all")

    def _call(self, output: str, method: str, /, **arguments: Any) -> None:
        getattr(self._outputs[output], method)(**arguments)
        self._tick(output)

    def _tick(self, output: str) -> None:
        self._due.pop(output, None)
        if (wait_s := self._outputs[output].tick()) is not None:
            self._due[output] = self._host.clock.now() + wait_s
