"""Answers clients' requests, in the engine's thread."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from emgd.errors import EmgdError, describe, suggest
from emgd.i18n import translate as _
from emgd.plugin.registry import Registry
from emgd.profile import store
from emgd.profile.bindings import bind
from emgd.profile.model import DAEMON
from emgd.runtime.control import requests
from emgd.runtime.control.subscription import Subscription
from emgd.runtime.control.wire import Message
from emgd.runtime.daemon.calls import Calls
from emgd.runtime.daemon.recalibrator import Recalibrator
from emgd.runtime.daemon.reloader import ProfileReloader
from emgd.runtime.daemon.sensitivity import Sensitivity
from emgd.runtime.daemon.subscribers import Subscribers
from emgd.runtime.engine import Engine
from emgd.runtime.status import SiteAlerts, status

PATIENCE_S = 4.0


class RequestHandler:
    """An engine with all that serves its user: a profile that reloads, subscribers, alerts and answers."""

    def __init__(self, engine: Engine, registry: Registry, announce: Callable[[str], None]) -> None:
        self.engine = engine
        self.reloader = ProfileReloader(engine, registry)
        self.calls = Calls(engine)
        self.on_stop: Callable[[], None] = engine.stop
        self._subscribers = Subscribers(engine, self.status, announce)
        engine.listeners += [self.reloader, SiteAlerts(engine), self.calls, self._subscribers]
        engine.listeners += [Recalibrator(engine, registry), Sensitivity(engine, registry)]
        for plugin in registry.set_aside:
            engine.notify(
                _(
                    "Plugin '{name}' is set aside: {fault}. Update or remove it.",
                    name=plugin.name,
                    fault=plugin.fault,
                )
            )

    def status(self) -> dict[str, Any]:
        interpreters = self.engine.workers.interpreters.values()
        warnings = [*self.reloader.warnings, *(each for worker in interpreters for each in worker.warnings)]
        errors = [*warnings, *filter(None, (worker.error for worker in interpreters))]
        return status(self.engine) | {
            "profile_fault": self.reloader.problem,
            "profile_unconfirmed": self.reloader.unconfirmed,
            "warnings": list(map(str, warnings)),
            "errors": {str(error): _parts_of(error) for error in errors},
            "notices": self._subscribers.recent_notices(),
        }

    def handle(self, request: requests.Request) -> Message | Subscription:
        """For a client's thread."""
        future: Future[Message | Subscription] = Future()

        def answer() -> None:
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(self._answer(request))
                except Exception as error:
                    future.set_exception(EmgdError(describe(error)))

        self.engine.post(answer)
        try:
            return future.result(PATIENCE_S)
        except TimeoutError:
            if future.cancel():  # so that it cannot act later, when nobody expects it
                raise EmgdError(_("the engine is busy and did nothing"), remedy=_("try again")) from None
            return future.result()

    def _answer(self, request: requests.Request) -> Message | Subscription:
        match request:
            case requests.Watch():
                return self._subscribers.admit(request)
            case requests.Tell():
                self._tell(request)
                return {}
            case requests.Use():
                self.reloader.use(store.find(request.profile), confirm=request.confirm)
            case requests.Do():
                self._do(request.action, request.arguments)
            case requests.Plain(command="pause"):
                self._do("daemon.pause", {})
            case requests.Plain(command="resume"):
                self._do("daemon.wake", {})
            case requests.Plain(command="stop"):
                self.on_stop()
        return self.status()

    def _do(self, action: str, arguments: dict[str, Any]) -> None:
        engine = self.engine
        binding = bind(action, arguments, engine.profile.outputs, engine.profile.modes)
        if binding.output != DAEMON and not binding.spec.releases:
            if not engine.router.allows(binding):
                reason = _("a calibration is under way") if engine.router.held_off else _("emgd is paused")
                cause = _("{reason}, so {action} was not done", reason=reason, action=action)
                raise EmgdError(cause, remedy=_("try again afterwards"))
            if (worker := engine.workers.outputs.get(binding.output)) and worker.fault:
                raise EmgdError(_("output '{output}': {fault}", output=binding.output, fault=worker.fault))
        engine.dispatcher.perform(binding)

    def _tell(self, request: requests.Tell) -> None:
        workers = self.engine.workers
        worker = next((worker for worker in workers if worker.part.name == request.to), None)
        if not worker:
            cause = _("nothing is called '{to}'", to=request.to)
            raise EmgdError(cause, remedy=suggest(request.to, [w.part.name for w in workers]))
        worker.tell(request.message)
        if request.heartbeat and request.to in workers.windows:
            workers.windows[request.to].heard()


def _parts_of(error: EmgdError) -> dict[str, Any]:
    """A plugin's subclass may use these names for its own ends."""
    parts = {name: str(getattr(error, name) or "") for name in ("cause", "remedy", "place", "command")}
    return parts | {"line": error.line if isinstance(error.line, int) else None}
