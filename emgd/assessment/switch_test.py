"""The switch test: tense at each cue and let go at once, and then rest. Every call is told the time."""

from random import Random
from typing import Literal

from emgd.assessment.results import Answer, FalsePress, SwitchResult

CUES = 12
WAIT_S = (1.5, 3.5)
"""Uneven, so that the cue cannot be foreseen."""
ANSWER_S = 4.0
QUICKEST_S = 0.1
"""Nobody reacts sooner: such a press was already on its way."""
REST_S = 15.0


class SwitchTest:
    def __init__(self, result: SwitchResult, now: float, cues: int = CUES, seed: int | None = None) -> None:
        """It fills in `result` as it goes, so that it can be stopped at any time."""
        self.result, self.cues = result, cues
        self.state: Literal["wait", "go", "relax", "rest", "done"] = "wait"
        self._random = Random(seed)
        self._now = self._since = self._due = now
        self._held: tuple[float, Answer | FalsePress] | None = None
        self._released: float | None = None
        self._wait(now + 1)

    @property
    def done(self) -> bool:
        return self.state == "done"

    @property
    def progress(self) -> float:
        rested = (self._now - self._since) / REST_S if self.state == "rest" else self.done
        return 0.8 * self.result.count / self.cues + 0.2 * rested

    def tick(self, now: float, strength: float = 0.0) -> None:
        if self.done:
            return
        self.result.seconds += now - self._now
        self._now = now
        if self._held and isinstance(answer := self._held[1], Answer):
            answer.strength = round(max(answer.strength or 0.0, strength), 3)
        if now < self._due or self._held:  # a tense muscle could not answer a cue
            return
        if self.state == "wait":
            self.state, self._since, self._due = "go", now, now + ANSWER_S
        elif self.state == "go":
            self.result.answers.append(Answer())
            self._wait(now)
        else:
            self.stop(now)
            self.result.finished = True

    def select(self, began: float, now: float) -> None:
        if self.done:
            return
        if self.state == "go" and began - self._since >= QUICKEST_S:
            self.result.answers.append(answer := Answer(reaction=round(began - self._since, 3)))
            self.state, self._held = "relax", (now, answer)
            return
        after = None if self._released is None else round(now - self._released, 3)
        self.result.false_presses.append(press := FalsePress(after=after))
        self._held = now, press
        if self.state == "go":  # the cue is given again
            self._wait(now)

    def release(self, at: float, now: float) -> None:
        if self.done or not self._held:
            return
        (pressed, press), self._held, self._released = self._held, None, at
        if isinstance(press, Answer):
            press.release = round(max(at - pressed, 0), 3)
            self._wait(now)
        else:
            press.length = round(max(at - pressed, 0), 3)
            if self.state == "wait":
                self._due = max(self._due, now + WAIT_S[0])

    def interrupt(self, now: float) -> None:
        """The signal is faulty. No cue is given or missed meanwhile, and the time does not count."""
        if self.state == "rest":
            self._since, self._due = self._since + now - self._now, self._due + now - self._now
        elif not self.done:
            self._wait(now)
        self._now, self._held = now, None

    def stop(self, now: float) -> None:
        self.state, self.result.seconds = "done", round(self.result.seconds, 2)

    def _wait(self, now: float) -> None:
        self._since = now
        if self.result.count < self.cues:
            self.state, self._due = "wait", now + self._random.uniform(*WAIT_S)
        else:
            self.state, self._due = "rest", now + REST_S
