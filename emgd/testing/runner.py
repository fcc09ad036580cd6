"""A recording through the engine's own dispatcher, with the plugins in the test's thread."""

import math
from collections import deque
from collections.abc import Collection, Iterator
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any

from emgd.errors import EmgdError
from emgd.plugin.device import Samples
from emgd.plugin.event import Event
from emgd.plugin.output import Output
from emgd.profile.bindings import bind_sent
from emgd.profile.model import Binding, Part, Profile
from emgd.recordings import Recording
from emgd.runtime.dispatch.dispatcher import Dispatcher, DispatchListener
from emgd.runtime.dispatch.playback import Playback
from emgd.runtime.dispatch.readings import Readings
from emgd.runtime.dispatch.router import Routed
from emgd.system.clock import Clock
from emgd.testing.host import Host, context_for
from emgd.testing.outcome import Outcome

MAX_RELAYED = 10_000
LONGEST_BLOCK_S = 0.2


class _DirectOutput:
    """Calls an output at once, and `tick` after every call, as its worker would."""

    def __init__(self, output: Output, clock: Clock) -> None:
        self._output, self._clock = output, clock
        self._due: float | None = None

    def act(self, binding: Binding, event: Event | None) -> None:
        self._call(binding.action, **binding.arguments_for(event))

    def steer(self, binding: Binding, event: Event, level: float) -> None:
        self._call(binding.action, **binding.arguments_for(event), level=level)

    def sense(self, readings: Readings) -> None:
        self._call("sense", readings=readings)

    def observe(self, event: Event) -> None:
        self._call("observe", event=event)

    def hear(self, message: dict[str, Any]) -> None:
        self._call("hear", message=message)

    def release(self, *, at_once: bool = False) -> None:
        self._call("release_all")

    def tick_if_due(self) -> None:
        if self._due is not None and self._due <= self._clock.now():
            self._tick()

    def _call(self, method: str, /, **arguments: Any) -> None:
        getattr(self._output, method)(**arguments)
        self._tick()

    def _tick(self) -> None:
        wait_s = self._output.tick()
        self._due = None if wait_s is None else self._clock.now() + wait_s


def _blocks(recording: Recording, short: bool) -> Iterator[Samples]:
    """What an interpreter tells is passed on between blocks, so long ones would bring it too late."""
    for block in recording.blocks():
        size = max(round(LONGEST_BLOCK_S * recording.signal.rate) if short else len(block), 1)
        yield from (block[start : start + size] for start in range(0, len(block), size))


class Runner(DispatchListener):
    def __init__(self, profile: Profile, data_folder: Path, notices: list[str]) -> None:
        self._profile, self._data_folder = profile, data_folder
        self._dispatcher = Dispatcher(profile, self)
        self._outcome = Outcome(notices=notices)
        self._host = Host(profile.path.parent, notices=notices, published=self._outcome.published)
        self._sent: deque[tuple[str, Binding]] = deque()
        self._hearers: dict[str, Any] = {}
        self._told: deque[tuple[str, dict[str, Any]]] = deque()

    def play(self, recording: Recording, device: str, acting: Collection[type]) -> Outcome:
        clock, outputs = self._host.clock, self._outcome.outputs
        playback = Playback(self._dispatcher, device, recording.signal)
        with ExitStack() as stack:
            for name, output in self._profile.outputs.items():
                if output.factory in acting:
                    outputs[name] = stack.enter_context(closing(self._make(output)))
                    outputs[name].open()
                    stack.callback(outputs[name].release_all)
            for name, part in self._profile.interpreters_on(device):
                if not part.keys.only_device:
                    raise EmgdError(f"interpreter '{name}' reads several devices", remedy="give it one")
                self._hearers[name] = stack.enter_context(closing(self._make(part)))
                playback.add(name, self._hearers[name])
            direct = self._dispatcher.outputs = {n: _DirectOutput(o, clock) for n, o in outputs.items()}
            self._hearers |= direct
            self._dispatcher.release_all()
            for samples in _blocks(recording, bool(playback.interpreters)):
                clock.sleep(playback.last_s(samples) - clock.now())
                playback.feed(samples)
                self._pass_on()
                for each in direct.values():
                    each.tick_if_due()
                self._relay()
        return self._outcome

    def on_action(self, binding: Binding, level: float | None) -> None:
        self._outcome.sent.append(
            (binding.name, binding.arguments | ({} if level is None else {"level": level}))
        )

    def on_event(self, routed: Routed) -> None:
        self._outcome.events.append(routed.event)
        self._relay()

    def _make(self, part: Part[Any]) -> Any:
        data_folder = self._data_folder / part.keys.plugin
        own: dict[str, Any] = {"name": part.name, "data_folder": data_folder, "offered": part.offered}
        own["tell"] = lambda message: self._told.append((part.name, message))
        if issubclass(part.factory, Output):
            own |= {
                "send": partial(self._send, part.name),
                "situation": partial(self._dispatcher.router.situation, part.name),
                "capture": partial(self._capture, part.name),
                "held": set(),
            }
        return part.factory(part.settings, context_for(part.factory, self._host, **own))

    def _capture(self, output: str, captured: bool) -> None:
        self._dispatcher.router.capture(output, math.inf if captured else self._host.clock.now())

    def _send(self, sender: str, action: str, /, **arguments: Any) -> None:
        self._sent.append((sender, bind_sent(action, arguments, self._profile)))

    def _pass_on(self) -> None:
        for _ in range(len(self._told)):
            sender, message = self._told.popleft()
            for name in self._dispatcher.router.listeners_to(sender):
                if name in self._hearers:
                    self._hearers[name].hear(message | {"from": sender})

    def _relay(self) -> None:
        for _ in range(MAX_RELAYED):
            if not self._sent:
                return
            sender, binding = self._sent.popleft()
            self._dispatcher.relay(sender, binding)
        cause = f"{binding.name} is sent without end"
        raise EmgdError(cause, remedy="an output must not answer it by sending it")
