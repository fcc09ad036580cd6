"""Serves clients in threads of their own, so that none can hold up the engine."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

from emgd.errors import EmgdError, describe
from emgd.runtime.control import requests, wire
from emgd.runtime.control.subscription import Subscription
from emgd.system.ipc import Connection, Listener

MAX_UNHEARD = 16
"""Connections that have yet to ask. The oldest makes way, so that idle ones lock nobody out."""
MAX_PER_SECOND = 200
TIMEOUT_S = 5.0

Handler = Callable[[requests.Request], wire.Message | Subscription]


class Server:
    def __init__(self, handle: Handler) -> None:
        self._handle = handle
        self._listener = Listener()
        self._unheard: list[Connection] = []
        self._lock = threading.Lock()
        self._closed = False
        threading.Thread(target=self._accept, name="control", daemon=True).start()

    def close(self) -> None:
        self._closed = True
        self._listener.close()

    def _accept(self) -> None:
        while not self._closed:
            with suppress(OSError, RuntimeError):  # out of descriptors or threads, for now
                connection = self._listener.accept(TIMEOUT_S)
                with self._lock:
                    self._unheard.append(connection)
                    if len(self._unheard) > MAX_UNHEARD:
                        self._unheard.pop(0).hang_up()
                threading.Thread(target=self._serve, args=[connection], name="client", daemon=True).start()
            time.sleep(1 / MAX_PER_SECOND)

    def _serve(self, connection: Connection) -> None:
        try:
            with suppress(OSError):
                self._converse(connection)
        finally:
            connection.close()

    def _converse(self, connection: Connection) -> None:
        try:
            if (message := self._hear(connection)) is None:
                return
            answer = self._handle(requests.parse(message))
        except EmgdError as error:
            wire.send(connection.stream, {"error": describe(error)})
            return
        if not isinstance(answer, Subscription):
            wire.send(connection.stream, {"result": answer})
            return
        try:
            answer.on_overflow = connection.hang_up
            wire.send(connection.stream, {"result": answer.reply})
            for topic, data in answer:
                wire.send(connection.stream, {"topic": topic, "data": data})
        finally:
            answer.close()

    def _hear(self, connection: Connection) -> wire.Message | None:
        try:
            return wire.receive(connection.stream, wire.MAX_REQUEST_BYTES)
        finally:
            with self._lock, suppress(ValueError):
                self._unheard.remove(connection)
