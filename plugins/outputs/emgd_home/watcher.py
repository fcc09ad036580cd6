"""Follows the state of the room over Home Assistant's WebSocket, and comes back by itself after any loss."""

import json
import logging
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from emgd import Context, EmgdError
from emgd import translate as _
from emgd_home.entity import GONE, Entity
from emgd_home.hub import ASKING_S, LARGEST, TokenRefused, Unreachable, stranger, tls, token_of, unreachable
from emgd_home.settings import HomeSettings

if TYPE_CHECKING:
    from websockets.sync.client import ClientConnection

RETRY_S = 2.0
PING_S = 5.0
"""A hub that has vanished without a word is missed within twice this."""
GRACE_S = 15.0
"""A shorter loss, as while Wi-Fi comes up after a login, is not worth a notice."""
REFUSED_S = 600.0
"""A refused token is tried no sooner, since Home Assistant may ban a computer that keeps failing."""

# The library can log every frame, and the first holds the token.
_SILENT = logging.Logger("websockets", logging.CRITICAL + 1)


class Watcher:
    def __init__(self, settings: HomeSettings, context: Context, changed: Callable[[], None]) -> None:
        """`changed` is called in the watcher's own thread."""
        self._settings, self._context, self._changed = settings, context, changed
        self.entities = self._unheard()
        self.fault: str | None = None
        """Why the room is out of reach."""
        self._told = ""
        self._lost_at = context.clock.now()
        self._refused = ("", 0.0)
        self._socket: socket.socket | None = None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="home watcher", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        if wire := self._socket:
            with suppress(OSError):
                wire.shutdown(socket.SHUT_RDWR)
        with suppress(RuntimeError):  # it was never started
            self._thread.join(0.5)

    def _unheard(self) -> dict[str, Entity]:
        return {id: Entity(id=id, name=name) for id, name in self._settings.entities.items()}

    def _run(self) -> None:
        while not self._closing.is_set():
            try:
                token = token_of(self._settings)
                if token != self._refused[0] or self._context.clock.now() >= self._refused[1]:
                    self._follow(token)
            except EmgdError as error:
                self._lose(error)
            self._closing.wait(RETRY_S)

    def _follow(self, token: str) -> None:
        with self._connected() as hub:
            hub.recv(ASKING_S)
            hub.send(json.dumps({"type": "auth", "access_token": token}))
            if json.loads(hub.recv(ASKING_S))["type"] != "auth_ok":
                self._refused = (token, self._context.clock.now() + REFUSED_S)
                raise TokenRefused
            self.fault = None
            if self._told:
                self._told = ""
                self._context.notify(_("Home Assistant is connected."))
            if ids := list(self._settings.entities):  # to name none is to ask for all
                hub.send(json.dumps({"id": 1, "type": "subscribe_entities", "entity_ids": ids}))
            states: dict[str, Any] = {}
            try:
                while True:
                    self._hear(json.loads(hub.recv()), states)
            finally:
                self._lost_at = self._context.clock.now() if states or not ids else self._lost_at

    @contextmanager
    def _connected(self) -> Iterator["ClientConnection"]:
        from websockets.exceptions import WebSocketException
        from websockets.sync.client import connect

        url, parts = self._settings.url, urlsplit(self._settings.url)
        secure = parts.scheme == "https"
        try:
            # Given its socket, the library follows no redirection and uses no proxy. The copy outlives TLS.
            with (
                socket.create_connection(
                    (parts.hostname, parts.port or (443 if secure else 80)), ASKING_S
                ) as wire,
                wire.dup() as self._socket,
            ):
                if self._closing.is_set():
                    raise ConnectionAbortedError
                wire.settimeout(None)
                with connect(
                    f"{url.replace('http', 'ws', 1)}/api/websocket",
                    sock=wire,
                    ssl=tls() if secure else None,
                    open_timeout=ASKING_S,
                    close_timeout=0.2,
                    ping_interval=PING_S,
                    ping_timeout=PING_S,
                    max_size=LARGEST,
                    logger=_SILENT,
                ) as hub:
                    yield hub
        except (OSError, WebSocketException) as error:
            raise unreachable(url, error) from None
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            raise stranger(url) from None

    def _hear(self, message: dict[str, Any], states: dict[str, Any]) -> None:
        """An event has what was added, changed and removed, and each state has a state and attributes."""
        if message.get("success") is False:
            raise stranger(self._settings.url)
        if (event := message.get("event")) is None:
            return
        states.update(event.get("a", {}))
        for id, change in event.get("c", {}).items():
            before, added = states.get(id, {}), change.get("+", {})
            dropped = change.get("-", {}).get("a", ())
            kept = {key: value for key, value in before.get("a", {}).items() if key not in dropped}
            states[id] = before | added | {"a": kept | added.get("a", {})}
        for id in event.get("r", ()):
            states.pop(id, None)
        self._show(
            {
                id: Entity.of(id, name, states.get(id, {}).get("s", GONE), states.get(id, {}).get("a"))
                for id, name in self._settings.entities.items()
            }
        )

    def _lose(self, error: EmgdError) -> None:
        if self._closing.is_set():
            return
        self.fault = str(error)
        self._show(self._unheard())
        brief = isinstance(error, Unreachable) and self._context.clock.now() - self._lost_at < GRACE_S
        if not brief and str(error) != self._told:
            self._told = str(error)
            self._context.notify(_("The room is out of reach: {error}", error=error))

    def _show(self, entities: dict[str, Entity]) -> None:
        if entities != self.entities:
            self.entities = entities
            self._changed()
