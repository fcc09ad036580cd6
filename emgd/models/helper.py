"""A model's own process: a slow or dead one costs an answer, and never a press."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.processes import end, lower_priority, spawn


class Helper:
    """Runs a module that calls `serve`, and asks it one thing at a time, from any thread."""

    def __init__(self, module: str, *arguments: str) -> None:
        self._command = (module, *arguments)
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False
        self._turn, self._changing = threading.Lock(), threading.Lock()

    def start(self) -> None:
        """Let it begin to load, unless it runs already. It does not wait, and leaves faults to `ask`."""
        with self._changing, suppress(OSError):
            if not self._closed and not (self._process and self._process.poll() is None):
                self._end()
                # What a library complains of may repeat the user's text, and the engine's output is the log.
                pipe = subprocess.PIPE
                self._process = spawn(*self._command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)

    def ask(self, request: object, seconds: float) -> Any:
        """Wait for the answer, or raise `EmgdError`. One that is late is ended, and starts again when asked.

        The `seconds` begin with this request's turn, and include any loading that is still to do.
        """
        with self._turn:
            self.start()
            process, replies = self._process, list[tuple[bool, Any]]()
            if process:
                thread = threading.Thread(target=_exchange, args=(process, request, replies), daemon=True)
                thread.start()
                thread.join(seconds)
            if not replies:
                with self._changing:
                    self._end()
                raise EmgdError(_("the model's process ended, or did not answer"), place=self._command[0])
        succeeded, answer = replies[0]
        if not succeeded:
            raise EmgdError(_("the model failed ({error})", error=answer), place=self._command[0])
        return answer

    def close(self) -> None:
        """End it for good. A request that is under way fails."""
        with self._changing:
            self._closed = True
            self._end()

    def _end(self) -> None:
        if process := self._process:
            self._process = None
            process.kill()  # first, since a pipe cannot be closed while a thread waits on it
            end(process, 0)
            assert process.stdout
            process.stdout.close()


def _exchange(process: subprocess.Popen[bytes], request: object, replies: list[tuple[bool, Any]]) -> None:
    assert process.stdin and process.stdout
    with suppress(Exception):  # no reply is how the asker learns of any fault
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        replies.append(pickle.load(process.stdout))


def serve(answer: Callable[[Any], object], *, background: bool = False) -> None:
    """In the helper's module: answer each request, until emgd goes. Nothing may be printed before this.

    A `background` helper yields the processor to everything else.
    """
    if background:
        lower_priority()
    with os.fdopen(os.dup(1), "wb") as replies, suppress(EOFError, BrokenPipeError):
        os.dup2(2, 1)  # a library that prints must not break into a reply
        while True:
            request = pickle.load(sys.stdin.buffer)
            try:
                reply = (True, answer(request))
            except Exception as error:
                reply = (False, type(error).__name__)  # its message may quote the user's text
            pickle.dump(reply, replies)
            replies.flush()
