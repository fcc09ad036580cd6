"""The player: one sound at a time, never waited for."""

from collections import deque
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from emgd.audio.backends import Playback, Stream, Synthesis, play_file, players
from emgd.audio.program import Process, Program
from emgd.system.sound import pipe_players

Playable = Path | Synthesis | Program
"""A WAV file; a function that gives blocks of `Audio`; or a program that sounds by itself."""


class _Attempt(NamedTuple):
    way: Playable
    backend: str
    output: str = ""


class Player:
    """Plays one sound at a time, and no call waits for it. Players sound beside each other.

    `now` is a clock's. `failed` is called when every way of making a sound has failed.
    A `brief` player is for tones that are about this moment: they start sooner, and never late.
    """

    def __init__(self, now: Callable[[], float], failed: Callable[[], None], *, brief: bool = False) -> None:
        self._now, self._failed, self._brief = now, failed, brief
        self.failures = 0
        """How many sounds in a row have failed."""
        self.output = ""
        """One of `outputs()`, or empty for the usual one. A `Program` cannot be sent to one."""
        self.diverted = False
        """Whether the last sound went to the usual output, because `output` failed."""
        self._playback: Playback | None = None
        self._attempts: deque[_Attempt] = deque()
        """Each way with each backend. The first is playing."""
        self._broken: set[str] = set()
        self._seconds = self._deadline = 0.0

    def play(self, ways: Iterable[Playable], seconds: float, *, or_usual: bool = False) -> None:
        """Cut off what is playing, and try `ways` until one succeeds. One that takes over `seconds` has hung.

        With `or_usual`, the usual output stands in when `output` fails.
        """
        if self._end() or not self._brief:  # tones come too often to let stuck programs pile up
            self._attempts = deque(attempt for way in ways for attempt in self._attempts_at(way, or_usual))
            self._seconds = seconds
            self._start()

    def stop(self) -> None:
        """Fall silent."""
        self._attempts.clear()
        self._end()

    def busy(self) -> bool:
        """Whether it still plays. Call it often until it does not: this is what moves on to the next way."""
        if not (self._playback and self._attempts):
            return False
        succeeded, late = self._playback.succeeded(), self._now() > self._deadline
        if succeeded:
            self._broken.discard(self._attempts[0].backend)
            self._playback, self.failures = None, 0
        elif succeeded is False or late:
            self._drop_attempt(isinstance(self._playback, Stream) and self._playback.waiting_for_source)
            self._end()
            if self._brief and late and any(each.backend not in self._broken for each in self._attempts):
                self._attempts.clear()  # the next tone tries that backend
            else:
                self._start()
        return bool(self._playback and self._attempts)

    def _attempts_at(self, way: Playable, or_usual: bool) -> list[_Attempt]:
        aimed = pipe_players(self.output) if self.output and not isinstance(way, Program) else []
        usual = self._backends(way) if or_usual or not self.output else []
        return [
            *(_Attempt(way, name, self.output) for name in aimed),
            *(_Attempt(way, name) for name in usual),
        ]

    def _backends(self, way: Playable) -> list[str]:
        if isinstance(way, Program):
            return [""]
        names = players(brief=self._brief) if isinstance(way, Path) else [*pipe_players(), *players()]
        return sorted(dict.fromkeys(names), key=self._broken.__contains__)

    def _start(self) -> None:
        while self._attempts:
            way, backend, output = self._attempts[0]
            self.diverted = output != self.output
            try:
                if isinstance(way, Program):
                    self._playback = Process(way)
                else:
                    self._playback = (
                        play_file(backend, way, output)
                        if isinstance(way, Path)
                        else Stream(backend, way, output)
                    )
            except Exception:  # a voice's own code runs here, and its fault must leave the fallback working
                self._drop_attempt(callable(way))
            else:
                self._deadline = self._now() + self._seconds
                return
        self.failures += 1
        self._failed()

    def _drop_attempt(self, source_failed: bool) -> None:
        way, backend, output = self._attempts.popleft()
        if source_failed:
            self._attempts = deque(attempt for attempt in self._attempts if attempt.way is not way)
        elif not output:
            self._broken.add(backend)

    def _end(self) -> bool:
        gone = not self._playback or self._playback.stop()
        if gone or not self._brief:
            self._playback = None
        return gone
