"""What the tests measure. Times are in seconds. No typed text is kept."""

from datetime import datetime
from statistics import fmean, median
from typing import Annotated, Literal

from pydantic import BaseModel, Field, NaiveDatetime

Amount = Annotated[float, Field(ge=0, le=1e6)]
Count = Annotated[int, Field(ge=0, le=1_000_000)]
Name = Annotated[str, Field(max_length=300)]

FEWEST_FOR_TIRING = 9
CHARACTERS_A_WORD = 5


class Conditions(BaseModel):
    when: NaiveDatetime = Field(default_factory=lambda: datetime.now().replace(microsecond=0))
    """By the computer's own clock."""
    site: Name = ""
    muscle: Name = ""
    """The site, in the therapist's words."""
    simulated: bool = False
    finished: bool = False
    """False if it was stopped early."""


class Answer(BaseModel):
    """To one cue. A miss has no figures."""

    reaction: Amount | None = None
    release: Amount | None = None
    """From the press until the muscle had let go."""
    strength: Amount | None = None
    """The peak, as a share of the calibrating contraction."""


class FalsePress(BaseModel):
    length: Amount | None = None
    after: Amount | None = None
    """Since the muscle last let go."""


class SwitchResult(Conditions):
    kind: Literal["switch"] = "switch"
    answers: list[Answer] = []
    false_presses: list[FalsePress] = []
    seconds: Amount = 0
    """For which false presses were looked out for."""
    shortest: Amount = 0
    """The profile ignored contractions under this, and every press waited so long."""

    @property
    def count(self) -> int:
        return len(self.answers)

    @property
    def reactions(self) -> list[float]:
        return [each.reaction for each in self.answers if each.reaction is not None]

    @property
    def releases(self) -> list[float]:
        return [each.release for each in self.answers if each.release is not None]

    @property
    def reaction(self) -> float | None:
        return median(self.reactions) if self.reactions else None

    @property
    def release(self) -> float | None:
        return median(self.releases) if self.releases else None

    @property
    def missed(self) -> float | None:
        return share(self.count - len(self.reactions), self.count)

    @property
    def false_rate(self) -> float | None:
        """A minute."""
        return share(60 * len(self.false_presses), self.seconds)

    def change(self, figure: Literal["reaction", "strength"]) -> float | None:
        """From the first third of the answers to the last, as a share."""
        values = [value for each in self.answers if (value := getattr(each, figure))]
        if len(values) < FEWEST_FOR_TIRING:
            return None
        third = len(values) // 3
        return float(median(values[-third:]) / median(values[:third]) - 1)


class KeyboardConditions(Conditions):
    method: Name = ""
    step: Amount = 0


class Attempt(BaseModel):
    """At one key."""

    seconds: Amount = 0
    presses: Count = 0
    right: bool = False
    wrong: Count = 0
    """Choices of another row or key."""
    passed: Count = 0
    """How often the light went by the wanted row or key."""


class ScanResult(KeyboardConditions):
    kind: Literal["scan"] = "scan"
    attempts: list[Attempt] = []
    reactions: list[Amount] = []
    """From when the wanted row or key lit up, even if the press came too late."""

    @property
    def count(self) -> int:
        return len(self.attempts)

    @property
    def rate(self) -> float | None:
        """Right keys a minute, less the wrong ones, which would have to be undone."""
        net = sum(1 if each.right else -bool(each.wrong) for each in self.attempts)
        return share(60 * max(net, 0), sum(each.seconds for each in self.attempts))

    @property
    def right(self) -> float | None:
        return share(sum(each.right for each in self.attempts), self.count)

    def mean(self, figure: Literal["seconds", "presses", "wrong", "passed"]) -> float | None:
        return fmean(getattr(each, figure) for each in self.attempts) if self.attempts else None


class Copy(BaseModel):
    """Of one phrase."""

    seconds: Amount = 0
    presses: Count = 0
    keys: Count = 0
    wrong: Count = 0
    """Keys that led away from the phrase."""
    characters: Count = 0
    """Those that stood right at the end."""
    left: Count = 0
    """Errors that were not mended."""


class TypingResult(KeyboardConditions):
    kind: Literal["typing"] = "typing"
    copies: list[Copy] = []

    @property
    def count(self) -> int:
        return len(self.copies)

    @property
    def rate(self) -> float | None:
        """Words a minute, with the time for mending mistakes."""
        return share(60 * self.total("characters") / CHARACTERS_A_WORD, self.total("seconds"))

    @property
    def wrong(self) -> float | None:
        return share(self.total("wrong"), self.total("keys"))

    def total(self, figure: Literal["seconds", "presses", "keys", "wrong", "characters", "left"]) -> float:
        return float(sum(getattr(each, figure) for each in self.copies))


Result = SwitchResult | ScanResult | TypingResult


def share(part: float, whole: float) -> float | None:
    return part / whole if whole else None
