"""A worker for each interpreter, so that a slow or hung one never delays a site's press."""

import json
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from queue import Empty, Full, Queue
from typing import Any, NamedTuple

from emgd.plugin.event import Event
from emgd.plugin.interpreter import Interpreter, InterpreterContext
from emgd.plugin.output import READING_S
from emgd.profile.model import Part
from emgd.runtime.dispatch.joining import Joiner
from emgd.runtime.workers.devices import Block, gap
from emgd.runtime.workers.worker import PATIENCE_S, Run, Worker

OPEN_PATIENCE_S = 35.0
MAX_WAITING = 1024


class Measured(NamedTuple):
    source: str
    levels: dict[str, float]
    t: float
    at: float


def interpret(interpreter: Interpreter, name: str, block: Block, end_s: float) -> Iterator[Event]:
    """The events in a block that ends `end_s` into its device's signal."""
    for row, kind, *details in interpreter.process(block.samples):
        ago = (len(block.samples) - row) / block.signal.rate
        at = block.arrived - ago + 1 / block.signal.rate
        yield Event(name, kind, end_s - ago, at, at, _as_json(*details) if details else {})


def _as_json(details: Mapping[str, Any]) -> dict[str, Any]:
    """A copy that any client can be sent. What is no JSON raises here, where the plugin gets the blame."""
    return dict(json.loads(json.dumps(dict(details), allow_nan=False, default=lambda number: number.item())))


class InterpreterWorker(Worker[Interpreter]):
    kind = "interpreter"

    def __init__(
        self,
        part: Part[Interpreter],
        context: InterpreterContext,
        deliver: Callable[[Event | Measured], None],
    ) -> None:
        super().__init__(part, context)
        self._deliver = deliver
        self._blocks: Queue[tuple[str, Block, float]] = Queue(MAX_WAITING)
        self._overrun = False

    def feed(self, device: str, block: Block, end_s: float) -> None:
        try:
            self._blocks.put_nowait((device, block._replace(samples=block.samples.copy()), end_s))
        except Full:
            self._overrun = True

    def _serve(self, plugin: Interpreter, run: Run) -> None:
        signal, unmeasured_s = None, 0.0
        for block, end_s in self._arriving(plugin, run):
            if signal is None:
                run.watched(OPEN_PATIENCE_S, plugin.open, signal := block.signal)
                self._ready("ready")
            elif block.signal != signal:
                return  # a new object for the new signal
            found: list[Event | Measured] = run.watched(
                PATIENCE_S, list, interpret(plugin, self.part.name, block, end_s)
            )
            unmeasured_s += len(block.samples) / signal.rate
            if self.part.levels and unmeasured_s >= READING_S - 1e-9:
                levels = {} if block.gap else run.watched(PATIENCE_S, self._measure, plugin)
                found.append(Measured(self.part.name, levels, end_s, block.arrived))
                unmeasured_s = 0.0
            for each in found:
                if not run.over.is_set():
                    self._deliver(each)

    def _arriving(self, plugin: Interpreter, run: Run) -> Iterator[tuple[Block, float]]:
        joiner = Joiner(self.part.keys.devices)
        while not run.over.is_set():
            while self._messages:
                run.watched(PATIENCE_S, plugin.hear, self._messages.popleft())
            try:
                device, block, end_s = self._blocks.get(timeout=0.1)
            except Empty:
                continue
            if self._overrun:
                self._overrun, block = False, gap(block.signal, block.arrived)
                with suppress(Empty):
                    while True:
                        self._blocks.get_nowait()
            if joined := joiner.add(device, block):
                yield joined, end_s

    def _measure(self, plugin: Interpreter) -> dict[str, float]:
        levels = plugin.measure().items()
        return {name: min(max(float(level), 0.0), 1.0) for name, level in levels if math.isfinite(level)}
