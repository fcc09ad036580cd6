"""Running another program that makes sound."""

import subprocess
import threading
import wave
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from emgd.audio.wav import Audio, read_stream
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.installation import module_command
from emgd.system.processes import without_console

_EXIT_S = 0.05


@dataclass(frozen=True)
class Program:
    """A program to run. Text belongs in `input`, since other users of the computer can read a command."""

    command: tuple[str, ...]
    input: str = ""
    hush: tuple[str, ...] = ()
    """A command that stops the sound, if ending the program does not."""

    @classmethod
    def of_module(cls, module: str, *arguments: str, input: str = "") -> "Program":
        """A Python module of this installation."""
        return cls(tuple(module_command(module, *arguments)), input)

    def samples(self) -> Iterable[Audio]:
        """Run it, and give the 16-bit mono WAV that it prints while it still prints. `close()` ends it."""
        return _Printed(self)

    def printed(self, seconds: float) -> str:
        """Run it, and give the UTF-8 text that it prints. It raises `EmgdError` if it fails or takes longer."""
        try:
            return subprocess.run(
                self.command,
                input=self.input.encode(),
                capture_output=True,
                timeout=seconds,
                check=True,
                creationflags=without_console(),
            ).stdout.decode(errors="replace")
        except (OSError, subprocess.SubprocessError):
            raise EmgdError(_("{program} failed, or did not answer", program=self.command[0])) from None


class Process:
    """A running `Program`. It raises OSError if it cannot start."""

    def __init__(self, program: Program, *, stdout: int = subprocess.DEVNULL, feed: bool = True) -> None:
        self._hush = program.hush
        # What it complains of may repeat the text, and the engine's own output is the log.
        self.popen = subprocess.Popen(
            program.command,
            stdin=subprocess.PIPE,
            stdout=stdout,
            stderr=subprocess.DEVNULL,
            creationflags=without_console(),
        )
        if feed:
            threading.Thread(target=self.feed, args=[[program.input.encode()]], daemon=True).start()

    def feed(self, data: Iterable[bytes]) -> None:
        """Write all of its input, and wait for it to end."""
        assert self.popen.stdin
        with suppress(OSError), self.popen.stdin as stdin:
            for each in data:
                stdin.write(each)
                stdin.flush()
        self.popen.wait()

    def succeeded(self) -> bool | None:
        status = self.popen.poll()
        return None if status is None else status == 0

    def stop(self) -> bool:
        """False if it will not go, as when it is stuck in a sound driver."""
        hush, self._hush = self._hush, ()
        if hush and self.succeeded() is None:
            with suppress(OSError):
                Process(Program(hush))
        self.popen.kill()
        with suppress(subprocess.TimeoutExpired):
            self.popen.wait(_EXIT_S)
        return self.popen.returncode is not None


class _Printed:
    def __init__(self, program: Program) -> None:
        self._name = program.command[0]
        self._process = Process(program, stdout=subprocess.PIPE)

    def __iter__(self) -> Iterator[Audio]:
        popen = self._process.popen
        assert popen.stdout
        with suppress(EOFError, wave.Error), popen.stdout:
            yield from read_stream(popen.stdout)
            if popen.wait() == 0:
                return
        raise EmgdError(_("{program} made no sound, or only part of it", program=self._name))

    def close(self) -> None:
        self._process.stop()
