"""Starting emgd's other processes, and keeping one running."""

import os
import re
import shlex
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from emgd.system.display import has_display
from emgd.system.installation import module_command

NO_DISPLAY = 78
"""The exit status of a window that can never open here, so that it is not started again."""
MAX_RETRY_S = 3.0
SILENCE_S = 3.0
STEADY_S = 10.0
"""A process that has run this long did not fail as it started."""


def without_console() -> int:
    """A child's `creationflags`. On Windows a console would open, and take the focus."""
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW
    return flags


def command_line(*words: str) -> str:
    """A command to suggest, quoted for this system's terminal."""
    if sys.platform != "win32":
        return shlex.join(words)
    return " ".join(word if re.fullmatch(r"[\w.:/\\+-]+", word) else _for_cmd(word) for word in words)


def _for_cmd(word: str) -> str:
    """Backslashes count double before a quote. A quote is doubled, since cmd.exe knows no escape for one."""
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'


def lower_priority() -> None:
    """Let this process yield to those that carry presses."""
    if sys.platform == "win32":
        import psutil

        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(10)


def spawn(module: str, *arguments: str, **options: Any) -> subprocess.Popen[bytes]:
    """Run a module, out of reach of the terminal's Ctrl-C: its parent ends it in good order."""
    options["creationflags"] = without_console()
    # Signal processing here is small and urgent: a pool of BLAS threads only adds delay and memory.
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONIOENCODING": "utf-8"}
    environment["ORT_DISABLE_TELEMETRY"] = "1"  # or onnxruntime would report to its maker
    command = module_command(module, *arguments)
    return subprocess.Popen(command, env=environment, start_new_session=True, **options)


def follow(stream: IO[bytes] | None, each: Callable[[str], None]) -> threading.Thread:
    """Drain a child's output, a line at a time, in a thread."""

    def drain() -> None:
        assert stream
        with stream:
            while line := stream.readline(65536):
                each(line.decode(errors="replace").rstrip())

    thread = threading.Thread(target=drain, daemon=True)
    thread.start()
    return thread


def end(process: subprocess.Popen[bytes], patience_s: float) -> None:
    """Close its input, which asks it to leave; kill it if it stays."""
    with suppress(OSError):
        if process.stdin:
            process.stdin.close()
    with suppress(subprocess.TimeoutExpired):
        process.wait(patience_s)
    process.kill()
    with suppress(subprocess.TimeoutExpired):  # stuck in a driver: do not hang with it
        process.wait(1)


def when_parent_goes(leave: Callable[[], object]) -> None:
    """Call `leave`, in a thread, when standard input closes: the parent has asked, or has died."""

    def wait() -> None:
        with suppress(OSError):
            while os.read(0, 4096):
                pass
        leave()

    threading.Thread(target=wait, name="parent watcher", daemon=True).start()


class RestartingProcess:
    """A process that is started again whenever it ends, or falls silent after its first `heard`."""

    def __init__(self, module: str, *arguments: str, output: Callable[[str], None]) -> None:
        self._command = (module, *arguments)
        self._output = output
        self._process: subprocess.Popen[bytes] | None = None
        self._wait_s = self._retry_s = self._age_s = 0.0
        self._silent_s: float | None = None

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    @property
    def failing(self) -> bool:
        """Whether it ended soon after its last start, and has not yet lasted since, or cannot use this display."""
        given_up = self._wait_s == float("inf") and has_display()
        return given_up or (self._retry_s > 0 and self._age_s <= STEADY_S)

    def heard(self) -> None:
        self._silent_s = 0.0

    def watch(self, elapsed_s: float) -> None:
        self._age_s += elapsed_s
        if not self._process:
            self._wait_s -= elapsed_s
            if self._wait_s <= 0:
                self._start()
        elif (status := self._process.poll()) is not None:
            self._output(f"ended with status {status}")
            self.stop()
            self._retry_s = 0.0 if self._age_s > STEADY_S else min(self._retry_s + 0.5, MAX_RETRY_S)
            self._wait_s = float("inf") if status == NO_DISPLAY else self._retry_s
        elif self._silent_s is not None:
            self._silent_s += elapsed_s
            if self._silent_s > SILENCE_S:
                self._process.kill()

    def stop(self, patience_s: float = 0.0) -> None:
        if self._process:
            end(self._process, patience_s)
            self._process = None

    def _start(self) -> None:
        self._age_s, self._silent_s, self._wait_s = 0.0, None, MAX_RETRY_S
        try:
            self._process = spawn(
                *self._command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
            )
        except OSError as error:
            self._output(f"cannot start: {error.strerror}")
        else:
            follow(self._process.stdout, self._output)
