"""What one watching client has yet to be sent."""

from collections.abc import Callable, Iterable, Iterator
from queue import SimpleQueue
from typing import Any

from emgd.runtime.control.wire import Message

MAX_WAITING = 256


class Subscription:
    """The engine puts and never waits. A client that falls behind is cut off, and may come again."""

    def __init__(self, topics: Iterable[str]) -> None:
        self.topics = {"status", *topics}
        self.reply: Message = {}
        self.closed = False
        self.on_overflow: Callable[[], None] = lambda: None
        self._waiting: SimpleQueue[tuple[str, Any] | None] = SimpleQueue()

    def put(self, topic: str, data: Any) -> None:
        if self.closed or topic not in self.topics:
            return
        if self._waiting.qsize() < MAX_WAITING:
            self._waiting.put((topic, data))
        else:
            self.close()
            self.on_overflow()

    def close(self) -> None:
        self.closed = True
        self._waiting.put(None)

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return iter(self._waiting.get, None)
