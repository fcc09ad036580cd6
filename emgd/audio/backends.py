"""The system's ways of playing. Each starts a `Playback`, which the player watches."""

import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import Protocol

from emgd.audio.program import Process, Program
from emgd.audio.wav import Audio, stream_header, write_wav
from emgd.system.sound import file_command, installed_players, pipe_players, play_command

Synthesis = Callable[[], Iterable[Audio]]


class Playback(Protocol):
    def succeeded(self) -> bool | None:
        """None while it plays."""

    def stop(self) -> bool:
        """False if it will not stop."""


def players(*, brief: bool = False) -> list[str]:
    """The names of this computer's ways of playing, the preferred one first. `brief` is as for `Player`."""
    return installed_players(brief)


def play_file(backend: str, file: Path, output: str = "") -> Playback:
    if output:
        return Process(Program(play_command(backend, output, str(file))))
    return _Winsound(file) if backend == "winsound" else Process(Program(file_command(backend, file)))


class _Winsound:
    """It starts at once, but has one sound for the whole process, and cannot tell when that ends."""

    def __init__(self, file: Path) -> None:
        winsound = import_module("winsound")
        with suppress(RuntimeError):  # no sound device
            winsound.PlaySound(str(file), winsound.SND_FILENAME | winsound.SND_ASYNC | winsound.SND_NODEFAULT)

    def succeeded(self) -> bool:
        return True

    def stop(self) -> bool:
        return True


class Stream:
    """Plays samples while they are still being made. A thread does the waiting."""

    def __init__(self, backend: str, synthesis: Synthesis, output: str = "") -> None:
        self.waiting_for_source = True
        """If it fails or hangs meanwhile, the fault is the source's and not the backend's."""
        self._backend, self._output, self._source = backend, output, synthesis()
        self._process: Process | None = None
        self._succeeded: bool | None = None
        self._stopped = False
        self._starting = threading.Lock()
        threading.Thread(target=self._run, name="audio", daemon=True).start()

    def succeeded(self) -> bool | None:
        return self._succeeded

    def stop(self) -> bool:
        with self._starting:
            self._stopped = True
        gone = not self._process or self._process.stop()
        self._close_source()
        return gone

    def _run(self) -> None:
        with suppress(Exception):  # it may quote the text, so it must not reach the log
            self._play(self._blocks())
        self._close_source()
        played = self._process is not None and self._process.succeeded()
        if self._process:
            self._process.stop()
        self._succeeded = bool(played) and not self.waiting_for_source

    def _blocks(self) -> Iterator[Audio]:
        for block in self._source:
            if self._stopped:
                return
            self.waiting_for_source = False
            yield block
            self.waiting_for_source = True
        self.waiting_for_source = False

    def _play(self, blocks: Iterator[Audio]) -> None:
        player = None
        if self._backend in pipe_players(self._output):
            self.waiting_for_source = False
            player = self._start(Program(play_command(self._backend, self._output)))  # while the voice works
            self.waiting_for_source = True
        if not (first := next(blocks, None)):
            self.waiting_for_source = True  # silence is no answer
        elif player:
            data = (block.samples.tobytes() for block in chain([first], blocks))
            player.feed(chain([stream_header(first.rate)], data))
        else:
            with tempfile.TemporaryDirectory(prefix="emgd-") as folder:
                write_wav(file := Path(folder, "sound.wav"), [first, *blocks])
                self._start(Program(file_command(self._backend, file))).feed([])

    def _start(self, program: Program) -> Process:
        with self._starting:
            if self._stopped:
                raise InterruptedError
            self._process = Process(program, feed=False)
            return self._process

    def _close_source(self) -> None:
        with suppress(Exception):  # a generator refuses while it runs, and is closed after its next block
            getattr(self._source, "close", lambda: None)()
