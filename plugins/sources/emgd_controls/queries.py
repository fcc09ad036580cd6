"""Asking the helper process from a thread, so that the keyboard never waits."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from typing import Any

from emgd import EmgdError
from emgd.models import Helper
from emgd.selection import Focus

POLL_S, RETRY_S = 0.25, 5.0
"""Between looks at the focus, and between tries on a desktop that has no tree."""
LONGEST_S = 10.0
"""A helper that takes longer is replaced."""


class Queries:
    """Between requests it follows the focus. An answer that could not be had is None."""

    def __init__(self, now: Callable[[], float]) -> None:
        self.focus = Focus()
        """While a program is hung it stays as it was, so a password stays secret."""
        self._now, self._helper = now, Helper("emgd_controls.helper")
        self._requests: queue.SimpleQueue[tuple[tuple[Any, ...], Future[Any]] | None] = queue.SimpleQueue()
        threading.Thread(target=self._work, name="controls", daemon=True).start()

    def submit(self, *request: Any) -> Future[Any]:
        """Cancel it if it is no longer wanted."""
        future = Future[Any]()
        self._requests.put((request, future))
        return future

    def close(self) -> None:
        self._helper.close()
        self._requests.put(None)

    def _work(self) -> None:
        wait = 0.0
        while True:
            try:
                if not (job := self._requests.get(timeout=wait)):
                    return
            except queue.Empty:
                began, focus = self._now(), self._ask(("focus",))
                self.focus = _following(self.focus, replace(focus, at=began)) if focus else self.focus
                wait = RETRY_S if focus is False else POLL_S
                continue
            request, future = job
            if future.set_running_or_notify_cancel():
                future.set_result(self._ask(request) or None)
            wait = 0.0

    def _ask(self, request: tuple[Any, ...]) -> Any:
        try:
            return self._helper.ask(request, LONGEST_S)
        except EmgdError:
            return False


def _following(before: Focus, now: Focus) -> Focus:
    """A password field that is made to show its text is a password field still."""
    return replace(now, secret=True, text="") if before.secret and now.id == before.id else now
