"""The keyboard's sleep, and the gestures that end it."""

from collections.abc import Sequence

GAP_S = 4.0
"""The longest wait between two gestures of the sequence."""


class Lock:
    """It opens to the first gesture, the second, and the first again. No rhythm of one gesture can be that."""

    def __init__(self, events: Sequence[str]) -> None:
        self.sequence: Sequence[str] = (events[0], events[1], events[0]) if len(events) > 1 else ()
        self.locked = False
        self._given, self._last = 0, 0.0

    def close(self) -> None:
        """With only one gesture there would be no way back in."""
        self.locked, self._given = bool(self.sequence), self._given * self.locked

    def open(self) -> None:
        self.locked = False

    def given(self, now: float) -> int:
        """How much of the sequence has been made."""
        return self._given if now - self._last <= GAP_S else 0

    def take(self, event: str, now: float) -> None:
        given = self.given(now)
        self._given = given + 1 if event == self.sequence[given] else int(event == self.sequence[0])
        self._last = now
        if self._given == len(self.sequence):
            self.locked, self._given = False, 0
