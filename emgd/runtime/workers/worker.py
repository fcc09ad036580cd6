"""A thread that keeps one plugin object at work, and replaces it when it raises, exits or hangs."""

import logging
import threading
import traceback
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

from emgd.errors import EmgdError, describe, plain_copy
from emgd.i18n import translate as _
from emgd.plugin.base import Context, Plugin
from emgd.profile.model import Part

PATIENCE_S = 3.0
MAX_ABANDONED = 100
"""A thread cannot be killed. With this many hung, only a new engine is rid of them."""

P = TypeVar("P", bound=Plugin)
T = TypeVar("T")

log = logging.getLogger(__name__)


class Cancelled(BaseException):
    """Unwinds a plugin's call that is no longer wanted. No `except Exception` of the plugin's stops it."""


@dataclass
class _Call:
    left_s: float


class Run:
    """The state of one thread of a worker. A thread that hangs is replaced, and its run with it."""

    def __init__(self) -> None:
        self.over = threading.Event()
        self.call: _Call | None = None

    def watched(self, patience_s: float, call: Callable[..., T], /, *args: Any, **arguments: Any) -> T:
        """Call into the plugin with the watchdog's time limit."""
        self.call = _Call(patience_s)
        try:
            return call(*args, **arguments)
        finally:
            self.call = None

    def renew(self) -> None:
        if call := self.call:
            self.call = _Call(max(call.left_s, PATIENCE_S))


class Worker(ABC, Generic[P]):
    kind: ClassVar[str]
    retry_s: ClassVar[float] = 1.0

    def __init__(self, part: Part[P], context: Context) -> None:
        self.part = part
        self.context = context
        self.state = "starting"
        self.error: EmgdError | None = None
        self._abandoned: list[threading.Thread] = []
        self._messages: deque[dict[str, Any]] = deque(maxlen=64)
        self._failed = False
        self._traced: str | None = None
        self._current = Run()
        self._thread = threading.Thread()

    def start(self, after: "Worker[Any] | None" = None) -> None:
        """Begin, once the worker that this one replaces has given back its port or its keys."""
        self._current = Run()
        name = f"{self.kind} {self.part.name}"
        self._thread = threading.Thread(target=self._run, args=[self._current, after], name=name, daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._current.over.set()

    def tell(self, message: dict[str, Any]) -> None:
        """For the plugin's `hear`."""
        self._messages.append(message)

    def join(self, timeout_s: float) -> None:
        self._thread.join(timeout_s)

    def watch(self, elapsed_s: float) -> None:
        """The watchdog. It is given the time that passed, so that a suspend does not look like a hang."""
        if not (call := self._current.call):
            return
        call.left_s -= elapsed_s
        if call.left_s > 0:
            return
        self._abandoned = [thread for thread in self._abandoned if thread.is_alive()]
        self._fail(
            EmgdError(
                _("it stopped answering and is being restarted"), remedy=_("if this goes on, tell its author")
            )
        )
        if len(self._abandoned) >= MAX_ABANDONED:
            raise RuntimeError(f"{self.part.name} has hung {MAX_ABANDONED} threads")
        self._abandoned.append(self._thread)
        self.stop()
        self.start()

    def has_failed(self) -> bool:
        """Since this was last asked."""
        failed, self._failed = self._failed, False
        return failed

    @property
    def fault(self) -> str | None:
        return str(error) if (error := self.error) else None

    def status(self) -> dict[str, Any]:
        return {"state": self.state, "plugin": self.part.keys.plugin, "fault": self.fault}

    @abstractmethod
    def _serve(self, plugin: P, run: Run) -> None:
        """Open the plugin and work with it until `run` is over."""

    def _context_for(self, run: Run) -> Context:
        return self.context

    def _finish(self, plugin: P, run: Run) -> None:
        run.watched(PATIENCE_S, plugin.close)

    def _run(self, run: Run, after: "Worker[Any] | None") -> None:
        if after:
            after.join(PATIENCE_S)
            del after  # or every reload would keep its predecessor alive
        while not run.over.is_set():
            plugin = None
            try:
                plugin = run.watched(
                    PATIENCE_S, self.part.factory, self.part.settings, self._context_for(run)
                )
                self._serve(plugin, run)
            except BaseException as error:  # sys.exit too
                if not run.over.is_set():
                    self._fail(error)
            if plugin:
                with suppress(BaseException):
                    self._finish(plugin, run)
            run.over.wait(self.retry_s)

    def _ready(self, state: str) -> None:
        self.state, self.error = state, None

    def _fail(self, error: BaseException) -> None:
        self.state, self.error, self._failed = "trouble", self._explain(error), True
        self.context.notify(f"{_(self.kind).capitalize()} '{self.part.name}': {self.fault}")
        if not isinstance(error, EmgdError) and self._traced != self.fault:
            self._traced = self.fault
            log.error("%s raised at\n%s", self.part.name, "".join(traceback.format_tb(error.__traceback__)))

    def _explain(self, error: BaseException) -> EmgdError:
        if isinstance(error, EmgdError):
            return plain_copy(error)  # its traceback would keep the failed plugin and its port alive
        cause = _("its plugin failed ({error:.300}) and is being restarted", error=describe(error))
        return EmgdError(cause, remedy=_("if this goes on, tell its author"))
