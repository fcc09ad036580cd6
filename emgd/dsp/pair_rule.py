"""Double thresholds: from two muscles' levels to one command for each motion. docs/methods.md explains it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from emgd.i18n import translate as _

COMMANDS = ("left", "right", "both")

CALM_S = 0.15  # both muscles must be relaxed for this long before the next command
QUIET_S = 0.3  # and one must have been so for this long to be left out of a command
HIDDEN_S = 0.6  # a raised rest hides the start of a contraction, for this long times its level
PROOF_S, LIGHT_PROOF_S = 0.12, 0.2  # a firm or a light contraction that is over sooner was a twitch
UNVOUCHED_S = 0.25  # firm for this long, a faint muscle joins the other though its own switch has not pressed
SUSTAIN = 0.7  # of the primary threshold: a contraction lasts while it is above this
SAG_S = 1.0  # and ends when it has been under the primary threshold for this long
OWN_PEAK, FIRM = (
    0.7,
    0.5,
)  # after a command, a low primary rises to this share of its peak, but no higher than this
STIRRING, STIRRING_S = 0.5, 0.15  # a muscle above this share of its auxiliary is waited for this much longer
STILLER = 0.04  # to be left out of a command that is not firm, it must be this far under its auxiliary
FALL_S, RISE_S, TIRED_S = 0.3, 4.0, 1.0  # time constants of rest: down, up, and up after a motion
HIGHEST_REST = 0.45
RIPPLE = 0.25  # a rest that has risen is unsteadier, by this share of the rise
APART = 0.1  # a rising auxiliary threshold pushes the primary this far ahead of it


@dataclass(frozen=True)
class Side:
    """One muscle's thresholds, as shares of the way from its rest to its calibrating contraction."""

    primary: float
    auxiliary: float
    crosstalk: float = 0.0
    """What this side reads while the other alone makes its calibrating contraction."""

    def __post_init__(self) -> None:
        if not (0 < self.auxiliary < self.primary < math.inf and 0 <= self.crosstalk < 1):
            raise ValueError(_("the auxiliary threshold must be above 0 and below the primary"))


class PlainRule:
    """The paper's: fixed thresholds, and a wait without end while the other muscle is between its two."""

    def __init__(self, sides: Sequence[Side]) -> None:
        self._sides = sides
        self.thresholds = [(side.primary, side.auxiliary) for side in sides]
        self.restart()

    def restart(self) -> None:
        self.held: str | None = None
        self.armed = self.resting = False
        self.rising: str | None = None

    def step(self, levels: Sequence[float], vouched: Sequence[bool]) -> None:
        """Take one frame. A muscle takes no part in a command unless its site has `vouched` for it."""
        high = [x > side.primary and ok for x, side, ok in zip(levels, self._sides, vouched, strict=True)]
        low = [x < side.auxiliary for x, side in zip(levels, self._sides, strict=True)]
        self.resting = all(low)
        self.rising = _alone(high) if self.armed else None
        if self.held:
            if any(low[side] for side in sides_of(self.held)):
                self.held = None
        elif not self.armed:
            self.armed = self.resting
        elif command := _command(high, low):
            self.held, self.armed = command, False


class Rule:
    """The paper's, with a rest that is followed, an allowance for cross-talk, and a wait with two bounds."""

    def __init__(
        self, sides: Sequence[Side], faint: Sequence[bool], step_s: float, together_s: float, wait_s: float
    ) -> None:
        self._muscles = [_Muscle(side, is_faint, step_s) for side, is_faint in zip(sides, faint, strict=True)]
        self._step_s, self._together_s, self._wait_s = step_s, together_s, wait_s
        self.restart()

    @property
    def thresholds(self) -> list[tuple[float, float]]:
        return [(muscle.primary, muscle.auxiliary) for muscle in self._muscles]

    def restart(self) -> None:
        self.held: str | None = None
        self.armed = self.resting = False
        self.rising: str | None = None
        self._waited_s = 0.0
        for muscle in self._muscles:
            muscle.relaxed_s = muscle.still_s = 0.0

    def step(self, levels: Sequence[float], vouched: Sequence[bool]) -> None:
        """Take one frame. There is no command unless the site of a muscle in it has `vouched` for it."""
        left, right = muscles = self._muscles
        left.take(levels[0], levels[1] - right.rest, decided=not self.armed)
        right.take(levels[1], levels[0] - left.rest, decided=not self.armed)
        calm = min(left.relaxed_s, right.relaxed_s) >= CALM_S
        for muscle in muscles:
            muscle.took_part = muscle.peaked or (muscle.took_part and not calm)
            if calm:
                muscle.peak = 0.0
        if self.held:
            if not all(muscles[side].peaked for side in sides_of(self.held)):
                self.held = None
        elif not self.armed:
            self.armed, self._waited_s = calm, 0.0
        elif left.peaked or right.peaked or self._waited_s:
            self._decide(vouched, calm)
        if not (self.held or left.peaked or right.peaked):
            for muscle in muscles:
                muscle.follow(RISE_S if self.armed else TIRED_S)
        self.resting = self.armed and min(left.relaxed_s, right.relaxed_s) > 0
        self.rising = _alone([left.peaked, right.peaked]) if self.armed else None

    def _decide(self, vouched: Sequence[bool], calm: bool) -> None:
        muscles = self._muscles
        high = [muscle.proved and ok for muscle, ok in zip(muscles, vouched, strict=True)]
        if any(high):  # never alone, since postural tone can be as firm
            high = [is_high or muscle.joins for muscle, is_high in zip(muscles, high, strict=True)]
        # A muscle may be about to join in, however relaxed it is now.
        tense_s = max(muscle.tense_s for muscle in muscles)
        firm = max(muscle.peak for muscle in muscles) > FIRM
        left_out = [
            (m.relaxed_s if firm else m.still_s) >= QUIET_S
            and not m.took_part
            and tense_s >= self._together_s + HIDDEN_S * max(m.rest, 0) + STIRRING_S * m.stirring
            for m in muscles
        ]
        self.held = _command(high, left_out)
        self._waited_s = 0.0 if calm else self._waited_s + self._step_s
        self.armed = not self.held and self._waited_s <= self._wait_s


class _Muscle:
    def __init__(self, side: Side, faint: bool, step_s: float) -> None:
        self._side, self._faint, self._step_s = side, faint, step_s
        self._apart = min(APART, side.primary - side.auxiliary)
        self.rest = self.peak = self._level = self._sagged_s = 0.0
        self.primary, self.auxiliary = side.primary, side.auxiliary
        self.relaxed_s = self.still_s = self.tense_s = self._peaked_s = self._firm_s = 0.0
        self.peaked = False
        """It has passed the primary threshold, and has not let go since."""
        self.took_part = False
        """It has done so in this motion, which is then not the other muscle's alone."""

    @property
    def joins(self) -> bool:
        return self._faint and self._firm_s >= UNVOUCHED_S

    @property
    def proved(self) -> bool:
        return self._firm_s >= PROOF_S or self._peaked_s >= LIGHT_PROOF_S

    @property
    def stirring(self) -> bool:
        return self._level > self.rest + STIRRING * (self.auxiliary - self.rest)

    def take(self, level: float, other: float, *, decided: bool) -> None:
        leak = self._side.crosstalk * other
        if leak > 0 and level > max(self.rest, 0):  # independent signals add as powers
            level = max(math.sqrt(max(level * level - leak * leak, 0.0)), self.rest)
        self._level = level
        # NaN is neither relaxed nor tense.
        self.relaxed_s = self.relaxed_s + self._step_s if level < self.auxiliary else 0.0
        still = level < max(self.auxiliary - STILLER, self.auxiliary / 2)
        self.still_s = self.still_s + self._step_s if still else 0.0
        self.tense_s = self.tense_s + self._step_s if level >= self.auxiliary else 0.0
        # However low the primary is, what a tired muscle keeps after a firm contraction must end it.
        self.peak = level if level > self.peak else self.peak
        primary = max(self.primary, min(OWN_PEAK * self.peak, FIRM)) if decided else self.primary
        self._sagged_s = 0.0 if level > primary else self._sagged_s + self._step_s
        sustained = level > max(SUSTAIN * primary, self.auxiliary) and self._sagged_s < SAG_S
        self.peaked = level > primary or (self.peaked and sustained)
        firm = self.peak > FIRM and level > SUSTAIN * FIRM
        self._peaked_s = self._peaked_s + self._step_s if self.peaked else 0.0
        self._firm_s = self._firm_s + self._step_s * firm if self.peaked else 0.0

    def follow(self, rise_s: float) -> None:
        if math.isnan(error := self._level - self.rest):
            return
        pace = -math.expm1(-self._step_s / (rise_s if error > 0 else FALL_S))
        self.rest = min(max(self.rest + error * pace, -self._side.auxiliary / 3), HIGHEST_REST)
        self.auxiliary = self._side.auxiliary + (1 + RIPPLE) * self.rest
        self.primary = max(self._side.primary, self.auxiliary + self._apart)


def sides_of(command: str) -> tuple[int, ...]:
    return {"left": (0,), "right": (1,), "both": (0, 1)}[command]


def _alone(high: Sequence[bool]) -> str | None:
    return None if high[0] == high[1] else "left" if high[0] else "right"


def _command(high: Sequence[bool], low: Sequence[bool]) -> str | None:
    if all(high):
        return "both"
    return "left" if high[0] and low[1] else "right" if high[1] and low[0] else None
