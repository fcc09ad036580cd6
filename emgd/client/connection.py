"""Talking to the running engine."""

from collections.abc import Iterator
from typing import Any, Self

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.runtime.control import wire
from emgd.system.ipc import Connection, connect


class NotRunning(EmgdError):
    """No engine answered."""

    def __init__(self) -> None:
        super().__init__(_("emgd is not running"), remedy=_("start it with `emgd run`"))


class Watch:
    """An iterator of (topic, data) that ends when the engine goes."""

    def __init__(self, connection: Connection, reply: wire.Message) -> None:
        self._connection = connection
        self.reply = reply

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        try:
            while message := wire.receive(self._connection.stream):
                yield message["topic"], message["data"]
        except (OSError, ValueError):  # ValueError: closed by another thread
            return

    def close(self) -> None:
        """Any thread may call this."""
        self._connection.hang_up()
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Client:
    """Each call is a connection of its own, so a client outlives any restart of the engine."""

    def __init__(self, timeout_s: float = 5.0) -> None:
        self._timeout_s = timeout_s

    def request(self, command: str, **arguments: Any) -> dict[str, Any]:
        """The engine's answer. Raises `NotRunning`, or `EmgdError` with the reason for a refusal."""
        with self._ask({"command": command, **arguments}) as answer:
            return answer.reply

    def watch(self, *topics: str, **options: Any) -> Watch:
        """Follow `levels`, `events`, `notices` or `output:NAME`. `status` always comes, once a second or more."""
        return self._ask({"command": "watch", "topics": topics, **options})

    def _ask(self, request: wire.Message) -> Watch:
        try:
            connection = connect(self._timeout_s)
        except OSError:
            raise NotRunning from None
        try:
            wire.send(connection.stream, request)
            reply = wire.receive(connection.stream)
        except OSError:
            reply = None
        except EmgdError as error:  # such as an engine of another version
            reply = {"error": str(error)}
        if reply is None or "error" in reply:
            connection.close()
            raise EmgdError(reply["error"]) if reply else NotRunning()
        return Watch(connection, reply["result"])
