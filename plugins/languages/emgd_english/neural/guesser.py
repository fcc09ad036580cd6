"""Asks the helper process, and never waits long for it."""

import math
import re
import time
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path

from emgd import EmgdError
from emgd.models import Helper
from emgd.prediction import Guess

SEARCH_S = 0.1
WAIT_S = 0.2
"""Then the other model answers alone. It is less than the rest that follows a press."""
DEAD_S = 30.0
RETRY_S = 60.0
"""After two failures running. A model that cannot load must not take the processor at every key."""
CONTEXT = 700
"""Characters that the model reads. When there are more, half are dropped at once, since it must read the rest again."""


class NeuralGuesser:
    """A `patient` one waits for every answer, and so always gives the same."""

    def __init__(self, folder: Path, patient: bool) -> None:
        self._helper = Helper("emgd_english.neural", str(folder))
        self._patient = patient
        self._thread = ThreadPoolExecutor(1, "neural")
        self._failures, self._retry_at = 0, 0.0
        self._beginning = ""
        self._request = ("", "", 60)
        self._late_at = time.monotonic() + WAIT_S
        self._answer: Future[list[Guess]] = self._thread.submit(self._ask, *self._request)

    def guess(self, conversation: Sequence[str], text: str, count: int) -> list[Guess]:
        typed = match[0] if (match := re.search(r"[^\W\d_][\w']*\Z", text[-60:])) else ""
        before = "\n".join([*map(str.strip, conversation), text.removesuffix(typed).lstrip()])
        if not typed.isascii() or not (before[-1:].isspace() or before[-1:] in '"('):
            return []
        request = (self._shortened(before), typed, min(max(count, 60), 500))
        if request != self._request:
            self._answer.cancel()
            self._request, self._answer = request, self._thread.submit(self._ask, *request)
            self._late_at = time.monotonic() + WAIT_S
        # One page asks twice, for its words and for its letters, and waits only once.
        seconds = None if self._patient else max(self._late_at - time.monotonic(), 0)
        return self._answer.result() if wait([self._answer], seconds).done else []

    def close(self) -> None:
        self._helper.close()
        self._thread.shutdown(cancel_futures=True)

    def _shortened(self, text: str) -> str:
        if len(text) <= CONTEXT:
            return text
        start = text.find(self._beginning, len(text) - CONTEXT) if self._beginning else -1
        if start < 0:
            start = text.find(" ", len(text) - CONTEXT // 2) + 1 or len(text) - CONTEXT // 2
            self._beginning = text[start : start + 50]
        return text[start:]

    def _ask(self, before: str, typed: str, count: int) -> list[Guess]:
        if time.monotonic() < self._retry_at:
            return []
        try:
            answer = self._helper.ask((before, typed, count, math.inf if self._patient else SEARCH_S), DEAD_S)
        except EmgdError:
            self._failures += 1
            self._retry_at = time.monotonic() + RETRY_S * (self._failures > 1)
            return []
        self._failures = 0
        return [Guess(*fields) for fields in answer]
