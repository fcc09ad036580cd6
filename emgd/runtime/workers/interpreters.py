"""A worker for each interpreter, so that a slow or hung one never delays a site's press."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import Empty, Full, Queue
from typing import Any

from emgd.errors import EmgdError
from emgd.plugin.device import Signal
from emgd.plugin.event import Event
from emgd.plugin.interpreter import Interpreter, InterpreterContext
from emgd.profile.model import Part
from emgd.runtime.dispatch.block import Block, gap
from emgd.runtime.dispatch.interpreting import InterpreterDriver, LevelSample
from emgd.runtime.dispatch.joining import Joiner
from emgd.runtime.workers.worker import PATIENCE_S, Run, Worker

OPEN_PATIENCE_S = 35.0
MAX_WAITING = 1024


class InterpreterWorker(Worker[Interpreter]):
    kind = "interpreter"

    def __init__(
        self,
        part: Part[Interpreter],
        context: InterpreterContext,
        deliver: Callable[[Event | LevelSample], None],
        review: Callable[[Signal], list[EmgdError]],
    ) -> None:
        super().__init__(part, context)
        self.warnings: list[EmgdError] = []
        """What the plugin finds wrong with its settings, now that the signal is known."""
        self._review = review
        self._deliver = deliver
        self._blocks: Queue[tuple[str, Block, float]] = Queue(MAX_WAITING)
        self._overrun = False
        self._signal_fault: str | None = None

    def status(self) -> dict[str, Any]:
        fault = self._signal_fault if self.state == "ready" else None
        return super().status() | ({"state": "trouble", "fault": fault} if fault else {})

    def feed(self, device: str, block: Block, end_s: float) -> None:
        try:
            self._blocks.put_nowait((device, block._replace(samples=block.samples.copy()), end_s))
        except Full:
            self._overrun = True

    def _serve(self, plugin: Interpreter, run: Run) -> None:
        signal, driver = None, InterpreterDriver(self.part, plugin)
        for block, end_s in self._arriving(plugin, run):
            if signal is None:
                run.watched(OPEN_PATIENCE_S, plugin.open, signal := block.signal)
                self._ready("ready")
                self.warnings = run.watched(PATIENCE_S, self._review, signal)
                for warning in self.warnings:
                    self.context.notify(str(warning))
            elif block.signal != signal:
                return  # a new object for the new signal
            for each in run.watched(PATIENCE_S, driver.process, block, end_s):
                if not run.over.is_set():
                    self._deliver(each)
            self._signal_fault = str(plugin.fault) if self.part.api >= 3 and plugin.fault else None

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
