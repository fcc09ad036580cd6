"""Carries out the user's wishes, each in a thread, so that a slow blind delays no lamp."""

import threading
from collections.abc import Callable
from typing import NamedTuple

from emgd import Context, EmgdError
from emgd import translate as _
from emgd_home.entity import GONE, Entity
from emgd_home.hub import Hub, Unanswered
from emgd_home.settings import HomeSettings

LATE_S = 3.0
"""By then the user has given up, or chosen again."""
MOST_AT_ONCE = 16


class _Wish(NamedTuple):
    id: str
    name: str
    confirmed: bool
    until: float


class Commands:
    def __init__(self, settings: HomeSettings, context: Context, ask: Callable[[Entity], None]) -> None:
        """`ask` is called, in another thread, in place of switching off what is vital."""
        self._settings, self._context, self._ask = settings, context, ask
        self._running: list[tuple[str, threading.Thread]] = []
        self._closed = False

    def start(self, id: str, wish: str, *, confirmed: bool = False) -> None:
        self._running = [(each, thread) for each, thread in self._running if thread.is_alive()]
        if id not in self._settings.entities:
            self._failed(id, EmgdError(_("it is not ticked"), remedy=_("tick it on the editor's Room page")))
        elif len(self._running) >= MOST_AT_ONCE:
            self._failed(id, _too_slow())
        else:
            # Wishes for one thing keep their order, and each starts from what the last one left. Stop cannot wait.
            earlier = [thread for each, thread in self._running if each == id and wish != "stop"]
            what = _Wish(id, wish, confirmed, self._context.clock.now() + LATE_S)
            thread = threading.Thread(
                target=self._run, args=(what, earlier), name="home command", daemon=True
            )
            self._running.append((id, thread))
            thread.start()

    def wait(self, seconds: float) -> None:
        for __, thread in self._running:
            thread.join(seconds / len(self._running))

    def close(self) -> None:
        """What has not been sent yet never will be."""
        self._closed = True
        self.wait(0.5)

    def _run(self, wish: _Wish, earlier: list[threading.Thread]) -> None:
        try:
            for thread in earlier:
                thread.join(max(wish.until - self._context.clock.now(), 0))
                if thread.is_alive():
                    raise _too_slow()
            with Hub(self._settings) as hub:
                self._carry_out(wish, hub)
        except EmgdError as error:
            self._failed(wish.id, error)

    def _carry_out(self, wish: _Wish, hub: Hub) -> None:
        # This answer also shows that the hub is awake. One that hangs would keep a command, and obey it later.
        entity = hub.entity(wish.id, self._settings.entities[wish.id])
        if entity.state == GONE:
            raise EmgdError(
                _("Home Assistant no longer has it"), remedy=_("tick it again on the editor's Room page")
            )
        service = entity.service(entity.opposite() if wish.name == "toggle" else wish.name)
        if self._closed:
            return
        if self._context.clock.now() > wish.until:
            raise _too_slow()
        if service.name == "turn_off" and entity.vital and not wish.confirmed:
            self._ask(entity)
        else:
            hub.call(f"{entity.kind}.{service.name}", {"entity_id": entity.id, **service.data})

    def _failed(self, id: str, error: EmgdError) -> None:
        name = self._settings.entities.get(id, id)
        if isinstance(error, Unanswered):
            self._context.notify(_("{name}: {error}. It will not be sent again.", name=name, error=error))
        else:
            self._context.notify(_("{name} was not changed: {error}", name=name, error=error))


def _too_slow() -> EmgdError:
    return EmgdError(_("Home Assistant is too slow just now"), remedy=_("choose it again"))
