"""A worker for each output, so that a slow one delays nobody else."""

import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from emgd.errors import EmgdError, plain_copy
from emgd.plugin.event import Event
from emgd.plugin.output import Output, OutputContext, Reading
from emgd.profile.model import DAEMON, Binding, Part
from emgd.runtime.workers.held import HeldView
from emgd.runtime.workers.worker import PATIENCE_S, Cancelled, Run, Worker

OPEN_PATIENCE_S = 35.0
STALE_S = 1.0
"""An event's action that has waited this long is no longer what the user means."""
MAX_WAITING = 256
SHOWN_S = 60.0
"""An action's error stays in the status this long, though a new object is ready within a second."""
BROKEN = 3
"""With this many actions failed in a row, the output is not working, and stays so until one succeeds."""


@dataclass(frozen=True)
class _Job:
    method: str
    arguments: dict[str, Any]
    since: float
    perishable: bool = False
    releases: bool = False
    while_paused: bool = False
    urgent: bool = False
    level: str = ""
    """The level that it follows. Only the newest of each is worth waiting."""

    @property
    def lasts(self) -> bool:
        """An action that works during a pause, as a call for help does, is still meant however late."""
        return self.while_paused and not self.level and self.method not in ("hear", "observe")


class _Refusal(NamedTuple):
    action: str
    error: EmgdError
    at: float


def _states(readings: dict[str, Reading]) -> list[object]:
    return [(reading.held, reading.fault, reading.resting) for reading in readings.values()]


def _perishes(event: Event | None) -> bool:
    """A late press is no longer meant, but a late call for help is."""
    return event is not None and event.source != DAEMON


class OutputWorker(Worker[Output]):
    kind = "output"
    context: OutputContext

    def __init__(self, part: Part[Output], context: OutputContext) -> None:
        super().__init__(part, context)
        self._jobs: deque[_Job] = deque()
        self._wake = threading.Condition()
        self._doing: _Job | None = None
        self._cancelled: _Job | None = None
        self._refusal: _Refusal | None = None
        self._failures = 0
        self._plugin: Output | None = None
        self._observes = part.factory.observe is not Output.observe

    @property
    def working(self) -> bool:
        return self.state == "ready" and self._failures < BROKEN

    def status(self) -> dict[str, Any]:
        refusal, status = self._refusal, super().status()
        if (
            refusal
            and self.state == "ready"
            and (not self.working or self.context.clock.now() - refusal.at < SHOWN_S)
        ):
            status |= {"state": "trouble", "fault": str(refusal.error)}
        elif self.state == "ready" and self.part.api >= 3 and (fault := self._plugin and self._plugin.fault):
            status |= {"state": "trouble", "fault": str(fault)}
        return status

    def act(self, binding: Binding, event: Event | None) -> None:
        spec = binding.spec
        arguments = binding.arguments_for(event)
        since = event.at if event else self.context.clock.now()
        perishable = _perishes(event) and not spec.while_paused  # the user's own call for help is among these
        job = _Job(binding.action, arguments, since, perishable, spec.releases, spec.while_paused)
        if spec.urgent:
            self._overtake(job)
        else:
            self._put(job)

    def steer(self, binding: Binding, event: Event, level: float) -> None:
        job = _Job(
            binding.action,
            binding.arguments_for(event) | {"level": level},
            event.at,
            perishable=True,
            while_paused=binding.spec.while_paused,
            level=event.name,
        )
        with self._wake:
            self._jobs = deque(old for old in self._jobs if old.level != job.level)
            self._put(job)

    def sense(self, readings: dict[str, Reading]) -> None:
        job = _Job("sense", {"readings": readings}, self.context.clock.now())
        with self._wake:
            last = self._jobs[-1] if self._jobs else None
            if last and last.method == "sense" and _states(last.arguments["readings"]) == _states(readings):
                self._jobs[-1] = job
            else:
                self._put(job)

    def observe(self, event: Event) -> None:
        if self._observes:
            self._put(
                _Job(
                    "observe",
                    {"event": event},
                    event.at,
                    _perishes(event),
                    while_paused=event.source == DAEMON,
                )
            )

    def tell(self, message: dict[str, Any]) -> None:
        self._put(_Job("hear", {"message": message}, self.context.clock.now(), while_paused=True))

    def release(self, *, at_once: bool = False) -> None:
        """Let go of everything: after the waiting actions, or `at_once` in their place."""
        if self.part.follows:
            self._overtake(self._letting_go())
            return
        with self._wake:
            if at_once or len(self._jobs) >= MAX_WAITING:
                self._jobs = deque([job for job in self._jobs if job.while_paused][: MAX_WAITING // 2])
                if self._doing and not (self._doing.while_paused or self._doing.releases):
                    self._cancelled = self._doing
            self._jobs.append(self._letting_go())
            self._wake.notify_all()

    def stop(self) -> None:
        with self._wake:
            super().stop()
            self._cancelled = self._doing
            self._wake.notify_all()

    def _put(self, job: _Job) -> None:
        with self._wake:
            if len(self._jobs) < MAX_WAITING:
                self._jobs.append(job)
                self._wake.notify_all()
            elif job.releases or job.lasts or job.method == "sense":
                self.release()
                self._jobs.extend([job] * job.lasts)

    def _overtake(self, job: _Job) -> None:
        """Go ahead of all but what overtook earlier. Only clients' messages and other releases stay."""
        with self._wake:
            ahead = [old for old in self._jobs if old.urgent and old.method != job.method]
            behind = [old for old in self._jobs if not old.urgent and (old.releases or old.method == "hear")]
            self._jobs = deque([*ahead, replace(job, urgent=True), *behind])
            if self._doing and not (self._doing.while_paused or self._doing.releases):
                self._cancelled = self._doing
            self._wake.notify_all()

    def _letting_go(self) -> _Job:
        return _Job("release_all", {}, self.context.clock.now(), releases=True)

    def _context_for(self, run: Run) -> OutputContext:
        def progress() -> None:
            run.renew()
            if self._doing and self._doing is self._cancelled and not self._doing.releases:
                raise Cancelled

        def while_current(call: Callable[..., None]) -> Callable[..., None]:
            """An object that was given up as hung may yet wake; it must not act then."""
            return lambda *args, **arguments: None if run.over.is_set() else call(*args, **arguments)

        return replace(
            self.context,
            progress=progress,
            send=while_current(self.context.send),
            publish=while_current(self.context.publish),
            capture=while_current(self.context.capture),
            held=HeldView(self.context.held),
        )

    def _serve(self, plugin: Output, run: Run) -> None:
        run.watched(OPEN_PATIENCE_S, plugin.open)
        run.watched(PATIENCE_S, plugin.release_all)
        with self._wake:  # what waited out a fault is as stale as a late press
            self._jobs = deque(
                replace(job, perishable=True) if self._late(job) and not job.lasts else job
                for job in self._jobs
            )
        self._plugin = plugin
        self._ready("ready")
        while not run.over.is_set():
            job = self._next(run, run.watched(PATIENCE_S, plugin.tick))
            if job and (job.releases or not (job.perishable and self._late(job))):
                with suppress(Cancelled):
                    self._perform(plugin, run, job)
            if not run.over.is_set():
                self._doing = None

    def _perform(self, plugin: Output, run: Run, job: _Job) -> None:
        is_action = hasattr(method := getattr(plugin, job.method), "emgd_action")
        try:
            run.watched(PATIENCE_S, method, **job.arguments)
        except EmgdError as error:
            if is_action:
                self._refusal = _Refusal(job.method, plain_copy(error), self.context.clock.now())
                self._failures += 1
            raise
        if is_action and self._refusal:
            self._failures = self._failures if job.releases and job.method != self._refusal.action else 0
            self._refusal = None if job.method == self._refusal.action else self._refusal

    def _next(self, run: Run, timeout_s: float | None) -> _Job | None:
        with self._wake:
            self._wake.wait_for(lambda: self._jobs or run.over.is_set(), timeout_s and max(timeout_s, 0.001))
            if run.over.is_set() or not self._jobs:
                return None
            self._doing = self._jobs.popleft()
            if self._doing.method == "sense" and self._late(self._doing):
                self._doing = self._letting_go()  # too old to act on, and not to be dropped unnoticed
            return self._doing

    def _late(self, job: _Job) -> bool:
        return self.context.clock.now() - job.since > STALE_S

    def _finish(self, plugin: Output, run: Run) -> None:
        self._doing = None
        try:
            run.watched(PATIENCE_S, plugin.release_all)
        finally:
            super()._finish(plugin, run)

    def _fail(self, error: BaseException) -> None:
        if self._doing and not isinstance(error, EmgdError):
            # An exception may quote its input, and what the user types never reaches a log.
            texts = [value for value in self._doing.arguments.values() if isinstance(value, str | dict)]
            if texts:
                error = RuntimeError(f"{type(error).__name__} in {self._doing.method}").with_traceback(
                    error.__traceback__
                )
        self._doing = None
        super()._fail(error)
