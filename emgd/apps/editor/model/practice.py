"""A cued reaction test. Its time is the signal's own."""

import random
from collections.abc import Iterable
from statistics import fmean, pstdev
from typing import Literal

TRIALS = 10
WAIT_S = (2.0, 4.0)
ANSWER_S = 3.0
QUICKEST_S = 0.1
"""Nobody reacts sooner: such a press was already on its way."""
FEWEST_HITS = 3
REACTION_SHARE = 0.65
"""The share of a scan step that a reaction should take (Simpson, Koester and LoPresti, 2006)."""


class Practice:
    def __init__(self, t: float, trials: int = TRIALS, seed: int | None = None) -> None:
        self.trials = trials
        self.reactions: list[float] = []
        self.misses = self.false_presses = 0
        self.state: Literal["wait", "go", "done"] = "wait"
        self.since = t
        self._random = random.Random(seed)
        self._wait(t)

    def advance(self, t: float, presses: Iterable[float], *, faulty: bool = False) -> None:
        """Move on to second `t`. While the signal is `faulty` no cue is given, and none is missed."""
        if self.state == "done":
            return
        for press in presses:
            if self.state == "go" and QUICKEST_S <= press - self.since <= ANSWER_S:
                self.reactions.append(press - self.since)
                self._wait(t)
            else:
                self.false_presses += 1
        if faulty:
            self._wait(t)
        elif self.state == "go" and t > self.since + ANSWER_S:
            self.misses += 1
            self._wait(t)
        elif self.state == "wait" and t >= self._due:
            self.state = "done" if len(self.reactions) + self.misses >= self.trials else "go"
            self.since = t

    @property
    def reaction_s(self) -> float | None:
        return fmean(self.reactions) if self.reactions else None

    @property
    def scan_step_s(self) -> float | None:
        """Long enough for the usual reaction, and for the slow ones of an uneven user."""
        if len(self.reactions) < FEWEST_HITS:
            return None
        mean = fmean(self.reactions)
        return round(max(mean / REACTION_SHARE, mean + 2 * pstdev(self.reactions)), 2)

    def _wait(self, t: float) -> None:
        self.state, self.since, self._due = "wait", t, t + self._random.uniform(*WAIT_S)
