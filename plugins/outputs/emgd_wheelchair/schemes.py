"""What contractions mean. A scheme only wishes; the pilot decides whether the chair may move.

A contraction is "left", "right", "both", "press" for a lone muscle, or `UNCLEAR`. None is rest.
"""

from abc import ABC, abstractmethod
from math import inf

from emgd import translate as _
from emgd_wheelchair.motion import MOTIONS, STILL, Motion
from emgd_wheelchair.settings import WheelchairSettings

UNCLEAR = "unclear"
"""Tension that is neither rest nor a command."""
SEQUEL_S = 2.0
"""How soon the second part of a command must follow the first."""
DISARM_S = 2.0
"""How much longer than a stop both shoulders stay up to disarm."""
REACTION_S = 0.2
"""A contraction that is seen this soon after the light moved was meant for the item before."""


class Scheme(ABC):
    """A new one is made at arming and at every stop, so nothing that was begun can go on."""

    needs_pair = True

    def __init__(self, settings: WheelchairSettings, now: float) -> None:
        self.settings = settings
        self.lit: str | None = None
        """The direction, or "off", that a hold would choose."""
        self.wants_off = False

    @property
    @abstractmethod
    def mode(self) -> str: ...

    @property
    @abstractmethod
    def hint(self) -> str: ...

    @abstractmethod
    def change(self, now: float, old: str | None, lasted: float, new: str | None) -> None:
        """One contraction, or rest, gave way to another."""

    @abstractmethod
    def steer(self, now: float, held: str | None, lasted: float) -> Motion: ...

    def may_be_stop(self, rising: str | None) -> bool:
        """Whether the chair should not wait for this side's command to be decided."""
        return False


class Hold(Scheme):
    _shrug: str | None = None
    _shrugged_at = -inf

    @property
    def mode(self) -> str:
        return _("Hold: reverse") if self._shrug == "both" else _("Hold")

    @property
    def hint(self) -> str:
        if self._shrug == "both":
            return _("Hold both shoulders now to reverse.")
        if self._shrug == "left":
            return _("Shrug left again to disarm.")
        return _("Hold both to go, or one to turn. Shrug both first to reverse. Shrug left twice to disarm.")

    def change(self, now: float, old: str | None, lasted: float, new: str | None) -> None:
        if old not in (None, UNCLEAR):
            shrug = old if lasted < self.settings.dwell else None
            self.wants_off = shrug == self._shrug == "left"
            self._shrug, self._shrugged_at = None if shrug == self._shrug else shrug, now

    def steer(self, now: float, held: str | None, lasted: float) -> Motion:
        if held is None or held == UNCLEAR:
            if now - self._shrugged_at > SEQUEL_S:
                self._shrug = None
            self.lit = "reverse" if self._shrug == "both" else None
            return STILL
        self.lit = held if held != "both" else "reverse" if self._shrug == "both" else "forward"
        return MOTIONS[self.lit] if lasted >= self.settings.dwell else STILL


class Latched(Scheme):
    """The paper's Table 1. Only forward latches: a turn or a reverse lasts while it is held."""

    def __init__(self, settings: WheelchairSettings, now: float) -> None:
        super().__init__(settings, now)
        self._rotating = self._going = self._may_reverse = False
        self._commanded_at = self._went_at = now

    @property
    def mode(self) -> str:
        return _("Latched: rotate") if self._rotating else _("Latched: move")

    @property
    def hint(self) -> str:
        if self._rotating:
            return _("Hold one shoulder to turn. Shrug both for move. Hold both to stop, longer to disarm.")
        return _("Right goes. Left stops; held later, it reverses. Shrug both for rotate; hold to disarm.")

    def change(self, now: float, old: str | None, lasted: float, new: str | None) -> None:
        if old is None:  # a stop that is repeated in fright must not become a reverse
            self._may_reverse = now - self._went_at >= SEQUEL_S
        if new in ("left", "right"):
            self._commanded_at = now
            if not self._rotating:
                self._going = new == "right"
        elif new == "both":
            self._rotating = not self._rotating

    def steer(self, now: float, held: str | None, lasted: float) -> Motion:
        long = lasted >= self.settings.dwell
        if self._going:
            self._went_at, self._may_reverse = now, False
        # A muscle that will not relax can give no command, and so no stop: its tension must be one.
        if self._going and long and held in ("both", UNCLEAR):
            self._going = self._rotating = False
        if now - self._commanded_at >= self.settings.latch_timeout:
            self._going = False
        self.wants_off = held == "both" and lasted >= self.settings.dwell + DISARM_S
        if self._rotating and held in ("left", "right"):
            return Motion(float(self._going), MOTIONS[held].turn)
        if held == "left" and long and self._may_reverse:
            return MOTIONS["reverse"]
        return Motion(float(self._going))

    def may_be_stop(self, rising: str | None) -> bool:
        return rising == "left" and not self._rotating


class Scan(Scheme):
    needs_pair = False
    ITEMS = ("forward", "right", "reverse", "left", "off")

    def __init__(self, settings: WheelchairSettings, now: float) -> None:
        super().__init__(settings, now)
        self.lit = self._before = self.ITEMS[0]
        self._lit_at = now

    @property
    def mode(self) -> str:
        return _("Scan")

    @property
    def hint(self) -> str:
        return _("Tense and hold when the way that you want is lit. The centre disarms.")

    def change(self, now: float, old: str | None, lasted: float, new: str | None) -> None:
        if old is None and now - self._lit_at < REACTION_S:
            self.lit = self._before
        # The light waits a whole step after a contraction, so that a move can be repeated.
        self._before, self._lit_at = self.lit or self._before, now

    def steer(self, now: float, held: str | None, lasted: float) -> Motion:
        assert self.lit
        if held is None and now - self._lit_at >= self.settings.scan_step:
            self._before, self._lit_at = self.lit, now
            self.lit = self.ITEMS[(self.ITEMS.index(self.lit) + 1) % len(self.ITEMS)]
        if held in (None, UNCLEAR) or lasted < self.settings.dwell:
            return STILL
        self.wants_off = self.lit == "off"
        return MOTIONS.get(self.lit, STILL)


SCHEMES: dict[str, type[Scheme]] = {"hold": Hold, "latched": Latched, "scan": Scan}
