"""Live samples for a program beside the daemon: shared by the engine if it reads that sensor, or else direct."""

import math
import sys
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, Full, Queue
from typing import Any, Self

import numpy as np

from emgd.client.connection import Client, NotRunning, Watch
from emgd.errors import EmgdError, plain_copy
from emgd.i18n import translate as _
from emgd.plugin.device import Device
from emgd.profile.model import Part
from emgd.runtime.control.samples import decode
from emgd.runtime.daemon.lock import is_running
from emgd.runtime.dispatch.block import Block, gap
from emgd.runtime.workers.contexts import context_for
from emgd.runtime.workers.devices import DeviceWorker
from emgd.runtime.workers.rate import CAREFUL_S
from emgd.system.clock import Clock

RETRY_S = 0.2
MAX_WAITING = 20_000


class _Attachment:
    """A watch on the engine that is made again whenever the engine restarts."""

    def __init__(self, **options: Any) -> None:
        self._options = options
        self._closed = threading.Event()
        self._settled = threading.Event()
        self._watch: Watch | None = None
        self._thread = threading.Thread(target=self._keep, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        self._settled.wait(5)
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        if watch := self._watch:
            watch.close()
        self._thread.join(5)

    def _keep(self) -> None:
        while not self._closed.is_set():
            try:
                self._watch = Client().watch(**self._options)
            except EmgdError as error:
                if isinstance(error, NotRunning):
                    self._alone()
                self._settled.set()
                self._closed.wait(RETRY_S)
                continue
            with self._watch as watch:
                self._settled.set()
                if not self._closed.is_set():
                    self._follow(watch)

    def _alone(self) -> None:
        """No engine answers."""

    def _follow(self, watch: Watch) -> None:
        deque(watch, maxlen=0)


class HoldOff(_Attachment):
    """While this is entered, for five minutes at most, a running daemon sends no input."""

    def __init__(self) -> None:
        super().__init__(hold_off=True)


class Feed(_Attachment):
    """One device's blocks. It reconnects by itself, and marks each break with a block of NaN."""

    def __init__(
        self, part: Part[Device], folder: Path, notify: Callable[[str], None] = lambda text: None
    ) -> None:
        super().__init__(
            device={"plugin": part.keys.plugin, "settings": part.settings.model_dump(mode="json")}
        )
        self._part = part
        self._context = context_for(part, folder, Clock(), notify)
        self._blocks: Queue[Block] = Queue(MAX_WAITING)
        self._overrun = False
        self._worker: DeviceWorker | None = None
        self._shared: dict[str, Any] = {"state": "starting", "fault": None}

    @property
    def status(self) -> dict[str, Any]:
        """The device's `state` and `fault`, as in `emgd status`."""
        return worker.status() if (worker := self._worker) else self._shared

    @property
    def error(self) -> EmgdError | None:
        """The fault as a new error. That of a device which the engine shares comes whole, as its cause."""
        if worker := self._worker:
            return plain_copy(error) if (error := worker.error) else None
        return EmgdError(fault) if (fault := self._shared["fault"]) else None

    def read(self, timeout_s: float = 0.0) -> Block | None:
        # In short waits, or the watchdog would charge a whole stall to the one call that is under way.
        steps = max(math.ceil(timeout_s / RETRY_S), 1)
        for __ in range(steps):
            with suppress(Empty):
                return self._blocks.get(timeout=timeout_s / steps)
            if worker := self._worker:
                worker.watch(timeout_s / steps)
        return None

    def tell(self, message: dict[str, Any]) -> None:
        if worker := self._worker:
            worker.tell(message)

    def __exit__(self, *_: object) -> None:
        # The port first: the engine takes it back as soon as the watch ends.
        self._closed.set()
        self._close_own()
        super().__exit__()
        self._close_own()

    def _alone(self) -> None:
        if not is_running():  # an engine that is starting will want the port, and will share it
            self._open_own()

    def _follow(self, watch: Watch) -> None:
        if not (name := watch.reply["shares"]):
            self._open_own()
            return super()._follow(watch)
        self._close_own()
        signal = None
        for topic, data in watch:
            if topic == "status":
                self._shared = data["devices"].get(name, self._shared)
                continue
            signal, samples = decode(data)
            settled = bool(self._shared.get("rate_settled")) and self._shared["rate"] == signal.rate
            self._put(Block(signal, samples, self._context.clock.now(), settled=settled))
        if signal:
            self._put(gap(signal, self._context.clock.now()))
        return None

    def _open_own(self) -> None:
        if not self._worker and not self._closed.is_set():
            worker = DeviceWorker(self._part, self._context, lambda _, block: self._put(block))
            worker.start()
            self._worker = worker

    def _close_own(self) -> None:
        worker, self._worker = self._worker, None
        if worker:
            worker.stop()
            worker.join(1)

    def _put(self, block: Block) -> None:
        try:
            self._blocks.put_nowait(gap(block.signal, block.arrived) if self._overrun else block)
            self._overrun = False
        except Full:
            self._overrun = True


def first_block(feed: Feed, name: str, patience_s: float = 15.0) -> Block:
    """Wait until the signal's true rate is known, and give all that has come at that rate."""
    blocks = [next_block(feed, name, patience_s)]
    deadline = blocks[0].arrived + 2 * CAREFUL_S
    while (blocks[-1].gap or not blocks[-1].settled) and blocks[-1].arrived < deadline:
        try:
            block = next_block(feed, name, patience_s)
        except EmgdError:
            break  # what did come is still worth having, and the caller will meet the fault
        if block.signal != blocks[0].signal:
            blocks.clear()
        blocks.append(block)
    return blocks[-1]._replace(samples=np.concatenate([block.samples for block in blocks]))


def next_block(feed: Feed, name: str, patience_s: float = 15.0) -> Block:
    """Wait for the signal, or raise with the reason why there is none."""
    waited_s, faulty_s, said = 0.0, 0.0, ""
    while waited_s < patience_s:
        if block := feed.read(RETRY_S):
            return block
        status = feed.status
        if status.get("waiting"):  # the device sets its own limit
            if not said:  # or the command would look hung
                print(said := status["fault"], file=sys.stderr, flush=True)
            continue
        waited_s += RETRY_S
        faulty_s += RETRY_S if status["fault"] else 0
        # A port that the engine has just lent may be busy for a moment, and bursts take a few to show.
        if faulty_s > (4 if status["state"] == "stale" else 1.2) or status["state"] == "ended":
            break
    error = feed.error or EmgdError(_("no samples came"), remedy=_("check the sensor and its settings"))
    raise error.at(_("sensor '{name}'", name=name))
