"""A user's desk to try an installation at: a private X display, a sensor, and an account with no Python."""

import os
import random
import shlex
import shutil
import subprocess
import threading
import time
import tty
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from release.steps import Failure, run

RATE = 1000
REST, TENSE = 3.0, 100.0
PATIENCE_S = 120
T = TypeVar("T")


def wait_for(what: str, condition: Callable[[], T | None]) -> T:
    deadline = time.monotonic() + PATIENCE_S
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise Failure(f"waited {PATIENCE_S} s for {what}")
        time.sleep(0.2)
    return found


@contextmanager
def started(*command: str | Path, **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with subprocess.Popen(command, **quiet | options) as process:
        try:
            yield process
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(30)
            process.kill()


def samples(count: int, size: float) -> list[int]:
    """Noise stands in for a muscle, as a 10-bit converter gives it."""
    return [round(random.gauss(512, size)) for _ in range(count)]


class Sensor:
    """Prints a line for each sample on a pseudo-terminal, in real time."""

    def __init__(self) -> None:
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        self.port = os.ttyname(self._slave)
        self._size = REST
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._stream, daemon=True)
        self._thread.start()

    def contract(self) -> None:
        for self._size, seconds in ((REST, 1.5), (TENSE, 0.4), (REST, 1)):
            time.sleep(seconds)

    def close(self) -> None:
        self._closing.set()
        self._thread.join()
        os.close(self._master)
        os.close(self._slave)

    def _stream(self) -> None:
        sent_until = time.monotonic()
        while not self._closing.wait(0.005):
            count = int((time.monotonic() - sent_until) * RATE)
            sent_until += count / RATE
            with suppress(BlockingIOError):  # like a board, it drops what nobody reads
                os.write(self._master, "".join(f"{value}\n" for value in samples(count, self._size)).encode())


class Machine:
    """Its PATH has only a speech program, which notes its environment in `spoken` and then speaks to a file."""

    def __init__(self, folder: Path, stack: ExitStack) -> None:
        self.folder, self.spoken, self._events = folder, folder / "spoken", folder / "events"
        (programs := folder / "bin").mkdir(parents=True)
        speak = shlex.join([str(shutil.which("espeak-ng")), "-w", str(folder / "speech.wav")])
        (speech := programs / "espeak-ng").write_text(
            f'#!/bin/sh\n{speak} "$@" && export -p > {shlex.quote(str(self.spoken))}\n'
        )
        speech.chmod(0o755)
        screen = ("-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1366x768x24")
        server = stack.enter_context(started("Xvfb", *screen, stdout=subprocess.PIPE))
        assert server.stdout
        self.env = {
            "DISPLAY": f":{int(server.stdout.readline())}",
            "PATH": str(programs),
            "HOME": str(folder),
            "EMGD_HOME": str(folder / "emgd"),
            "LANG": "C.UTF-8",
        }
        self._tools = self.env | {"PATH": os.environ["PATH"]}
        stack.enter_context(started("openbox", env=self._tools))
        wait_for("the window manager", lambda: self._xdotool("get_num_desktops").strip().isdigit())
        stack.enter_context(started("tint2", env=self._tools))
        events = stack.enter_context(self._events.open("wb"))
        stack.enter_context(
            started("xev", "-event", "button", "-geometry", "200x200+0+0", env=self._tools, stdout=events)
        )
        self._xdotool("search", "--sync", "--onlyvisible", "--name", "Event Tester")
        self._xdotool("mousemove", "100", "100")
        self.sensor = Sensor()
        stack.callback(self.sensor.close)

    def clicks(self) -> int:
        return self._events.read_text().count("ButtonRelease")

    def shows(self, pid: int | None) -> bool:
        return bool(pid and self._xdotool("search", "--onlyvisible", "--pid", str(pid)).strip()[:1].isdigit())

    def photograph(self, file: Path) -> None:
        time.sleep(2)  # to be painted
        file.parent.mkdir(parents=True, exist_ok=True)
        run("import", "-window", "root", file, env=self._tools)

    def _xdotool(self, *arguments: str) -> str:
        return run("xdotool", *arguments, env=self._tools, status=None)
