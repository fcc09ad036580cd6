"""A window's ties to the engine. Neither direction ever makes the window wait."""

import threading
from contextlib import suppress
from queue import Full, Queue
from typing import Any, Literal

from PySide6.QtCore import QObject, Signal

from emgd.client.connection import Client
from emgd.errors import EmgdError
from emgd.system.clock import Clock

MOST_UNSENT = 4
"""A heartbeat that waited behind more than these would no longer be true."""


class Link(QObject):
    """For the window of the plugin `name`. Connect the signals to a `QObject`'s methods, then `start`."""

    heard = Signal(str, object)
    """A topic and its data: `status`, `output:NAME` or `interpreter:NAME`, or one of `topics`."""
    ended = Signal()
    """The engine has gone."""

    def __init__(self, name: str, *topics: str, of: Literal["output", "interpreter"] = "output") -> None:
        super().__init__()
        self._name = name
        self._topics = (f"{of}:{name}", *topics)
        self._unsent: Queue[dict[str, Any]] = Queue(MOST_UNSENT)

    @staticmethod
    def now() -> float:
        """The time on the engine's clock, which every process of the computer can read."""
        return Clock().now()

    def start(self) -> None:
        """Begin to listen and to send, in threads of its own."""
        for work in (self._follow, self._send):
            threading.Thread(target=work, daemon=True).start()

    def beat(self, message: dict[str, Any]) -> None:
        """Send the plugin a heartbeat. Call it from the window's own timer, so that a hang stops it."""
        with suppress(Full):
            self._unsent.put_nowait(message)

    def _follow(self) -> None:
        try:
            with suppress(EmgdError), Client().watch(*self._topics) as watch:
                for topic, data in watch:
                    self.heard.emit(topic, data)
        finally:
            self.ended.emit()

    def _send(self) -> None:
        while True:
            with suppress(EmgdError):
                Client().request("tell", to=self._name, message=self._unsent.get(), heartbeat=True)
