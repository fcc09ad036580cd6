"""The player: one sound at a time, never waited for."""

from collections import deque
from collections.abc import Callable, Iterable
from pathlib import Path

from emgd.audio.backends import Playback, Stream, Synthesis, play_file, players, streaming_players
from emgd.audio.program import Process, Program

Playable = Path | Synthesis | Program
"""A WAV file; a function that gives blocks of `Audio`; or a program that sounds by itself."""


class Player:
    """Plays one sound at a time, and no call waits for it. Players sound beside each other.

    `now` is a clock's. `failed` is called when every way of making a sound has failed.
    A `brief` player is for tones that are about this moment: they start sooner, and never late.
    """

    def __init__(self, now: Callable[[], float], failed: Callable[[], None], *, brief: bool = False) -> None:
        self._now, self._failed, self._brief = now, failed, brief
        self.failures = 0
        """How many sounds in a row have failed."""
        self._playback: Playback | None = None
        self._attempts: deque[tuple[Playable, str]] = deque()
        """Each way with each backend. The first is playing."""
        self._broken: set[str] = set()
        self._seconds = self._deadline = 0.0

    def play(self, ways: Iterable[Playable], seconds: float) -> None:
        """Cut off what is playing, and try `ways` until one succeeds. One that takes over `seconds` has hung."""
        if self._end() or not self._brief:  # tones come too often to let stuck programs pile up
            self._attempts = deque((way, backend) for way in ways for backend in self._backends(way))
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
            self._broken.discard(self._attempts[0][1])
            self._playback, self.failures = None, 0
        elif succeeded is False or late:
            self._drop_attempt(isinstance(self._playback, Stream) and self._playback.waiting_for_source)
            self._end()
            if self._brief and late and any(backend not in self._broken for __, backend in self._attempts):
                self._attempts.clear()  # the next tone tries that backend
            else:
                self._start()
        return bool(self._playback and self._attempts)

    def _backends(self, way: Playable) -> list[str]:
        if isinstance(way, Program):
            return [""]
        names = players(brief=self._brief) if isinstance(way, Path) else streaming_players() or players()
        return sorted(names, key=self._broken.__contains__)

    def _start(self) -> None:
        while self._attempts:
            way, backend = self._attempts[0]
            try:
                if isinstance(way, Program):
                    self._playback = Process(way)
                else:
                    self._playback = (
                        play_file(backend, way) if isinstance(way, Path) else Stream(backend, way)
                    )
            except Exception:  # a voice's own code runs here, and its fault must leave the fallback working
                self._drop_attempt(callable(way))
            else:
                self._deadline = self._now() + self._seconds
                return
        self.failures += 1
        self._failed()

    def _drop_attempt(self, source_failed: bool) -> None:
        way, backend = self._attempts.popleft()
        if source_failed:
            self._attempts = deque(attempt for attempt in self._attempts if attempt[0] is not way)
        else:
            self._broken.add(backend)

    def _end(self) -> bool:
        gone = not self._playback or self._playback.stop()
        if gone or not self._brief:
            self._playback = None
        return gone
