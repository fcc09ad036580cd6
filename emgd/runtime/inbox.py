"""The engine's work, done one piece at a time and in order."""

import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

MAX_WAITING = 4096


class Inbox:
    """Its owner has the turn, but for when it waits in `take`. Only then may another thread `seize` it."""

    def __init__(self) -> None:
        self.closed = False
        self._waiting: deque[Callable[[], object]] = deque()
        self._bell: SimpleQueue[None] = SimpleQueue()
        self._turn = threading.Lock()
        self._turn.acquire()
        self._idle = False  # or a busy reader could keep the owner from its turn for ever

    def take(self, timeout_s: float) -> Callable[[], object] | None:
        """The next work, for the owner."""
        self._idle = True
        self._turn.release()
        try:
            with suppress(Empty):
                self._bell.get(timeout=timeout_s)
        finally:
            self._idle = False
            self._turn.acquire()
        return self._waiting.popleft() if self._waiting else None

    def post(self, work: Callable[..., object], *arguments: Any) -> None:
        while len(self._waiting) >= MAX_WAITING and not self.closed:
            time.sleep(0.01)
        if not self.closed:
            self._waiting.append(partial(work, *arguments))
            self._bell.put(None)

    def seize(self, work: Callable[..., object], *arguments: Any) -> None:
        """Do it in this thread if the owner is idle, since waking the owner takes longer. Or else post it."""
        if self._waiting or self.closed or not self._idle or not self._turn.acquire(blocking=False):
            return self.post(work, *arguments)
        try:
            work(*arguments)
        except BaseException as error:  # the owner's fault, and not this thread's
            self._waiting.appendleft(partial(_raise, error))
            self._bell.put(None)
        finally:
            self._turn.release()
        return None


def _raise(error: BaseException) -> None:
    raise error
