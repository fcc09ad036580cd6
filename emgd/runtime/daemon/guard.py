"""The process that outlives the supervisor: it has held keys released, and brings a login's emgd back.

Each watches the other, so killing either one is mended. The supervisor's heartbeat is a line of JSON: the
arguments of the `emgd` command that should follow it, or null.
"""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress

from emgd.runtime.daemon.leftovers import GIVE_UP_S, HEAD_START_S, Releaser, end_orphans
from emgd.runtime.daemon.lock import stop_request
from emgd.runtime.daemon.logs import open_log
from emgd.system import tray
from emgd.system.processes import MAX_RETRY_S, end, spawn

BEAT_S = 0.2
HUNG_S = 15.0
STARTED_S = 10.0
"""By now a new supervisor has a guard of its own."""
MOST_TRIES = 20
_QUIET = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)


class Guard:
    """The supervisor's end. A thread writes, so that a guard that stops reading holds up nothing."""

    def __init__(self) -> None:
        self._line = b""
        self._beaten, self._dismissed = threading.Event(), threading.Event()
        self._process: subprocess.Popen[bytes] | None = None
        self._thread = threading.Thread(target=self._keep, name="guard", daemon=True)
        self._thread.start()

    def beat(self, successor: list[str] | None) -> None:
        self._line = json.dumps(successor).encode() + b"\n"
        self._beaten.set()

    def dismiss(self) -> None:
        self._dismissed.set()
        self._beaten.set()
        self._thread.join(BEAT_S * 5)
        if self._process:
            self._process.kill()
            end(self._process, 0)

    def _keep(self) -> None:
        while self._beaten.wait() and not self._dismissed.is_set():
            self._beaten.clear()
            try:
                if not self._process or self._process.poll() is not None:
                    options = _QUIET | {"stdin": subprocess.PIPE, "bufsize": 0}
                    self._process = spawn("emgd.runtime.daemon.guard", str(os.getpid()), **options)
                assert self._process.stdin
                self._process.stdin.write(self._line)
            except OSError:
                self._dismissed.wait(MAX_RETRY_S)
            self._dismissed.wait(BEAT_S)


def outlive(supervisor: int) -> list[str] | None:
    """Wait for its end, bring that about if it hangs where nobody can see, and give its last heartbeat."""
    successor: list[str] | None = None
    silent_s = 0

    def listen() -> None:
        nonlocal successor, silent_s
        for line in sys.stdin.buffer:
            with suppress(ValueError):
                successor, silent_s = json.loads(line), 0

    listener = threading.Thread(target=listen)
    listener.start()
    while listener.is_alive():
        silent_s += 1  # its own steps, so that a suspend looks like no hang
        if successor and silent_s > HUNG_S:
            with suppress(OSError):
                os.kill(supervisor, getattr(signal, "SIGKILL", signal.SIGTERM))
        listener.join(1)
    return successor


def revive(arguments: list[str]) -> None:
    for _try in range(MOST_TRIES):
        if stop_request().exists():
            return
        try:
            if spawn("emgd", *arguments, **_QUIET).wait(STARTED_S) == 0:
                return
        except subprocess.TimeoutExpired:
            return
        except OSError:
            pass
        time.sleep(MAX_RETRY_S)


def main() -> None:
    successor = outlive(int(sys.argv[1]))
    log = open_log()
    log.info("the supervisor has died%s", "; starting another" if successor else "")

    def notify(text: str) -> None:
        log.info("%s", text)
        tray.notify(text)

    with suppress(OSError):
        end_orphans(log.info)
        # A new supervisor takes up what is still held after the head start.
        Releaser(log.info, notify).release(HEAD_START_S if successor else GIVE_UP_S + 1)
    for handler in log.handlers:  # or, on Windows, the next supervisor could not rotate it
        handler.close()
    if successor:
        revive(successor)


if __name__ == "__main__":
    main()
