"""A user's desk to try an installation at: a private X display, a sensor, and an account with no Python."""

import os
import random
import shlex
import shutil
import subprocess
import threading
import time
import tty
from array import array
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from release.steps import Failure, run

RATE, HEARD_RATE = 1000, 8000
REST, TENSE = 3.0, 100.0
PATIENCE_S = 120
T = TypeVar("T")


def wait_for(what: str, condition: Callable[[], T | None], seconds: float = PATIENCE_S) -> T:
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise Failure(f"waited {seconds} s for {what}")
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
        self.play((REST, 1.5), (TENSE, 0.4), (REST, 1))

    def play(self, *stretches: tuple[float, float]) -> None:
        """Each is a size of signal, and its seconds. The last goes on."""
        for self._size, seconds in stretches:
            time.sleep(seconds)

    def close(self) -> None:
        if self._closing.is_set():
            return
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
    """Its PATH has only a speech program, which makes the file `spoken` when it is run."""

    def __init__(self, folder: Path, stack: ExitStack) -> None:
        self.folder, self.spoken, self._events = folder, folder / "spoken", folder / "events"
        (programs := folder / "bin").mkdir(parents=True)
        speak = shlex.quote(str(shutil.which("espeak-ng")))
        (speech := programs / "espeak-ng").write_text(
            f'#!/bin/sh\n: > {shlex.quote(str(self.spoken))}\nexec {speak} "$@"\n'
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
        wait_for("the window manager", lambda: self.xdotool("get_num_desktops").strip().isdigit())
        stack.enter_context(started("tint2", env=self._tools))
        events = stack.enter_context(self._events.open("wb"))
        stack.enter_context(
            started("xev", "-event", "button", "-geometry", "200x200+0+0", env=self._tools, stdout=events)
        )
        self.xdotool("search", "--sync", "--onlyvisible", "--name", "Event Tester")
        self.xdotool("mousemove", "100", "100")
        self.sensor = Sensor()
        stack.callback(lambda: self.sensor.close())  # it may have been replaced

    def add_loudspeaker(self, stack: ExitStack) -> dict[str, str]:
        """A sound server of its own, which `sounded_s` listens to. Gives the variables that lead to it."""
        socket = self.folder / "pulse"
        modules = (
            f"module-native-protocol-unix socket={socket} auth-anonymous=1",
            "module-null-sink norewinds=1",
        )
        options = ("-n", "--exit-idle-time=-1", "--use-pid-file=no", *(f"--load={each}" for each in modules))
        stack.enter_context(started("pulseaudio", *options, env=self._tools))
        wait_for("the sound server", socket.exists)
        env = {"PULSE_SERVER": f"unix:{socket}"}
        heard = stack.enter_context((self.folder / "heard").open("wb"))
        listening = (
            "--device=null.monitor",
            "--raw",
            "--format=s16le",
            "--channels=1",
            f"--rate={HEARD_RATE}",
        )
        stack.enter_context(
            started("parec", *listening, "--latency-msec=100", env=self._tools | env, stdout=heard)
        )
        return env

    def sounded_s(self) -> float:
        """For how long the loudspeaker has been loud, in all."""
        heard = (self.folder / "heard").read_bytes()
        return sum(abs(sample) > 500 for sample in array("h", heard[: len(heard) // 2 * 2])) / HEARD_RATE

    def calibration(self) -> Path:
        """A recording of rest and a contraction."""
        rows = enumerate(samples(3 * RATE, REST) + samples(3 * RATE, TENSE))
        recording = self.folder / "calibration.csv"
        recording.write_text("time,emg\n" + "".join(f"{row / RATE},{value}\n" for row, value in rows))
        return recording

    def clicks(self) -> int:
        return self._events.read_text().count("ButtonRelease")

    def shows(self, pid: int | None) -> bool:
        return bool(pid and self.xdotool("search", "--onlyvisible", "--pid", str(pid)).strip()[:1].isdigit())

    def photograph(self, file: Path) -> None:
        time.sleep(2)  # to be painted
        file.parent.mkdir(parents=True, exist_ok=True)
        run("import", "-window", "root", file, env=self._tools)

    def xdotool(self, *arguments: str) -> str:
        return run("xdotool", *arguments, env=self._tools, status=None)
