"""What a sudden death leaves behind: an engine that nobody watches, and keys that are still down."""

import os
import signal
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from filelock import BaseFileLock, FileLock, Timeout

from emgd.errors import describe
from emgd.i18n import translate as _
from emgd.runtime.workers.held import notes
from emgd.system.folders import run_folder
from emgd.system.processes import end, follow, spawn

LEAVING_S = 1.0
"""A sound engine lets go and leaves this soon after its supervisor."""
HEAD_START_S = 3.0
"""A new engine waits this long for the release, which may need its ports."""
GIVE_UP_S = 30.0
STEP_S = 0.02


def engine_lock() -> BaseFileLock:
    """For an engine to hold while it lives, so that the id in its name is surely still that engine's."""
    return FileLock(run_folder() / f"engine-{os.getpid()}.lock")


def end_orphans(log: Callable[[str], None]) -> None:
    """Call it only while there is no engine that should live. One that is stopped or hung keeps the sensor's port."""
    for path in list(run_folder().glob("engine-[0-9]*.lock")):
        with suppress(OSError, ValueError):
            if not _is_free(lock := FileLock(path)):
                log("ending an engine that was left behind")
                os.kill(int(path.stem.removeprefix("engine-")), getattr(signal, "SIGKILL", signal.SIGTERM))
                if not _is_free(lock):  # stuck in a driver
                    continue
            path.unlink()


def _is_free(lock: BaseFileLock) -> bool:
    with suppress(Timeout), lock.acquire(LEAVING_S, poll_interval=STEP_S):
        return True
    return False


class Releaser:
    """Runs the process that lets go of what a dead engine held, and never abandons it without a word."""

    def __init__(self, log: Callable[[str], None], notify: Callable[[str], None]) -> None:
        self._log, self._notify = log, notify
        self._process: subprocess.Popen[bytes] | None = None
        self._age_s = 0.0

    def release(self, patience_s: float, hung_plugins: Sequence[str] = ()) -> None:
        """Wait this long for it at most. After that it goes on, and needs `watch`."""
        if not self._process and any(notes()):
            self._log("releasing what was held")
            self._age_s, streams = 0.0, {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE}
            try:
                module = "emgd.runtime.daemon.release"
                self._process = spawn(module, *hung_plugins, stderr=subprocess.STDOUT, **streams)
                follow(self._process.stdout, lambda line: self._log(f"release: {line}"))
            except OSError as error:
                self._give_up(describe(error))
        for _step in range(round(patience_s / STEP_S)):
            if not self._process:
                return
            time.sleep(STEP_S)
            self.watch(STEP_S)

    def watch(self, elapsed_s: float) -> None:
        if not (process := self._process):
            return
        before, self._age_s = self._age_s, self._age_s + elapsed_s
        if status := process.poll():
            self._give_up(f"ended with status {status}")
        elif status is None and (self._age_s < HEAD_START_S or any(notes())):  # or the new engine has let go
            if before < HEAD_START_S <= self._age_s:
                self._log("the release is slow, and goes on")
            if self._age_s < GIVE_UP_S:
                return
            self._give_up(f"not done after {GIVE_UP_S:g} s")
        end(process, 0)
        self._process = None

    def _give_up(self, why: str) -> None:
        self._log(f"the release failed: {why}")
        names = ", ".join(str(note.get("output")) for note in notes())
        if names:
            self._notify(
                _("emgd could not let go of what '{names}' held. A key may still be down.", names=names)
            )
