"""A sketch of packaging/firmware, compiled and run under simavr, with its serial port on a pseudo-terminal.

with Uno("bridge", folder) as uno:
    uno.run(0.5)                 # time passes only here, or inside `with uno.in_real_time():`
"""

import os
import runpy
import shutil
import subprocess
import tempfile
import threading
import time
import tty
from contextlib import suppress
from functools import cache
from pathlib import Path

import pytest

from tests.support.background import repeating

BUILD = runpy.run_path(str(Path(__file__).parents[2] / "packaging/firmware/build.py"))
_STEP_S = 0.004


@cache
def _folder():
    return tempfile.TemporaryDirectory(prefix="emgd-avr-")


@cache
def _simulator():
    needs = (BUILD["CORE"], Path("/usr/include/simavr"))
    if not (shutil.which("avr-gcc") and shutil.which("gcc") and all(path.exists() for path in needs)):
        pytest.skip("needs Debian's gcc, gcc-avr, avr-libc, arduino-core-avr, libsimavr-dev and libelf-dev")
    program = Path(_folder().name, "uno")
    source = Path(__file__).with_suffix(".c")
    subprocess.run(["gcc", "-O2", source, "-o", program, "-lsimavr", "-lelf"], check=True)
    return program


@cache
def _firmware(sketch):
    return BUILD["build"](sketch, Path(_folder().name))


class Terminal:
    """The far end of a serial port, which is at the symlink `port`."""

    def __init__(self, folder, name="chair"):
        self.port = str(Path(folder) / name)
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        Path(self.port).symlink_to(os.ttyname(self._slave))

    def read(self):
        with suppress(OSError, TypeError):
            return os.read(self._master, 65536)
        return b""

    def write(self, data):
        with suppress(OSError, TypeError):
            os.write(self._master, data)

    def fileno(self):
        return self._master

    def unplug(self):
        if self._master is not None:
            master, self._master = self._master, None
            os.close(master)
            os.close(self._slave)
            Path(self.port).unlink()


class Uno:
    """`now` and every time kept here are the board's own, so a slow machine cannot change them."""

    def __init__(self, sketch, folder):
        command = [_simulator(), _firmware(sketch)]
        self.terminal = Terminal(folder, sketch)
        self.port = self.terminal.port
        self.now = 0.0
        self.high = set()
        self.changes = []
        """(time, the pins that were high from then on)."""
        self.inward = self.outward = lambda data: data
        """Replace them to lose, delay or damage the bytes to and from the board."""
        self._lock = threading.RLock()
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def set_pin(self, number, level):
        self._tell(f"pin {number} {int(level)}")

    def set_voltage(self, channel, volts):
        self._tell(f"adc {channel} {round(1000 * volts)}")

    def run(self, seconds):
        with self._lock:
            for byte in self.inward(self.terminal.read()):
                self._tell(f"send {byte}")
            self._tell(f"run {round(1e6 * seconds)}")
            self._process.stdin.flush()
            sent = bytearray()
            for line in self._process.stdout:
                match line.split():
                    case ["byte", _, byte]:
                        sent.append(int(byte))
                    case ["pin", at, pin, level]:
                        high = self.high | {int(pin)} if level == "1" else self.high - {int(pin)}
                        if high != self.high:
                            self.changes.append((int(at) / 1e6, high))
                            self.high = high
                    case ["done", at]:
                        self.now = int(at) / 1e6
                        self.terminal.write(self.outward(bytes(sent)))
                        return
            raise AssertionError("the firmware crashed")

    def in_real_time(self):
        """On a loaded machine it falls behind the clock, and never runs ahead of it."""
        last = time.monotonic()

        def keep_up():
            nonlocal last
            elapsed, last = time.monotonic() - last, time.monotonic()
            self.run(min(elapsed, 5 * _STEP_S))

        return repeating(keep_up, _STEP_S)

    def held_still(self):
        """Inside this block, only the caller's own `run` moves time."""
        return self._lock

    def _tell(self, line):
        with self._lock:
            self._process.stdin.write(line + "\n")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.communicate()
        self.terminal.unplug()
