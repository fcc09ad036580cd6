"""A first lesson: each press waters a pot, and a flower grows. Nothing can go wrong. It is told the time."""

from typing import Literal

Lesson = Literal["any", "wait", "choose"]
"""Press whenever you like; wait for the cloud; or press when the moving cloud is over an empty pot."""

POTS = 6
AWAY_S = 2.5
ADMIRE_S = 4.0
"""A full garden stays so long before it is planted again."""


class Garden:
    done = False

    def __init__(self, lesson: Lesson, now: float, step: float = 2.0) -> None:
        self.lesson, self._step = lesson, step
        self.flowers: dict[int, float] = {}
        """When each began to grow, by its pot."""
        self.gardens = self.presses = 0
        self._since = now

    @property
    def progress(self) -> float:
        return len(self.flowers) / POTS

    def cloud_at(self, moment: float) -> int | None:
        """The pot that a press would water."""
        empty, waited = [pot for pot in range(POTS) if pot not in self.flowers], moment - self._since
        if not empty or waited < (AWAY_S if self.lesson == "wait" else 0):
            return None
        return int(waited / self._step) % POTS if self.lesson == "choose" else empty[0]

    def tick(self, now: float) -> None:
        if len(self.flowers) == POTS and now >= max(self.flowers.values()) + ADMIRE_S:
            self._replant(now)

    def select(self, began: float, now: float) -> None:
        self.presses += 1
        if self.lesson == "any" and len(self.flowers) == POTS:  # here every press must do something
            self._replant(began)
        pot = self.cloud_at(began)
        if pot is not None and pot not in self.flowers:
            self.flowers[pot] = now
            if self.lesson == "wait":
                self._since = now

    def release(self, at: float, now: float) -> None:
        pass

    def interrupt(self, now: float) -> None:
        pass

    def stop(self, now: float) -> None:
        self.done = True

    def _replant(self, now: float) -> None:
        self.flowers, self.gardens, self._since = {}, self.gardens + 1, now
