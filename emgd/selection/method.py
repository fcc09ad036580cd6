"""The contract of a method: from the times of presses to a choice."""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import ClassVar

from emgd.selection.frame import Choice, Dial, Frame
from emgd.selection.menu import Menu, Route


@dataclass
class Timing:
    """The user's pace, in seconds and passes. The keyboard tunes it as it runs."""

    step: float = 1.0
    first_delay: float = 0.4
    rest: float = 0.3
    loops: int = 2
    page_loops: int = 3
    page_delay: float = 0.0
    """Further time at the start of a page, to read it."""
    lag: float = 0.0
    """The user never reacts sooner than this, so an earlier press was meant for what was lit before."""
    learned: dict[str, float] = field(default_factory=dict)
    """What a method has learned of the user, under names of its own. The keyboard stores it."""


class Method:
    """A pure state machine: every call is told the time. Write `advance` and `select`."""

    title: ClassVar[str] = ""
    """Its plain name, in English."""
    needs: ClassVar[tuple[str, ...]] = ()
    """The actions that must be bound beside `select`: "release" or "next"."""
    long_presses: ClassVar[bool] = False
    """Its contractions are long as a rule, so they are never taken for the start of a pattern."""
    uses_likelihood: ClassVar[bool] = False
    """The keyboard is to work out how likely each key is."""
    has_dials: ClassVar[bool] = False
    """Its frames have clocks, so keys keep room for them."""

    def __init__(self, timing: Timing, menu: Menu) -> None:
        self.timing = timing
        self.menu = menu
        self.frame: Frame | None = None
        self.due: float | None = None
        """When `advance` is next called."""
        self._frame_ids = count(1)
        # A contraction is detected after it begins, by when another frame may be showing.
        self._frames: deque[tuple[float, Frame | None]] = deque(maxlen=64)

    @classmethod
    def lesson(cls) -> Sequence[str]:
        """A few sentences that teach it. A new user sees them in turn, while choosing a star among ever more keys."""
        return ()

    def advance(self, now: float) -> None:
        """Call `show` or `wait`. Called once the rest is over, and whenever a frame's seconds have run out."""
        raise NotImplementedError

    def select(self, began: float, now: float) -> Choice | None:
        """A contraction that began at `began` has been detected. It need not decide anything."""
        raise NotImplementedError

    def release(self, at: float, now: float) -> Choice | None:
        """The muscle relaxed at `at`."""
        return None

    def next(self, now: float) -> None:
        """The user asks for the next target."""

    def start(self, menu: Menu, now: float, delay: float = 0.0) -> None:
        """Offer `menu` after the rest and `delay`. Contractions that began earlier than that select nothing."""
        self.stop()
        self.menu = menu
        self.due = now + self.timing.rest + delay
        self.tick(now)

    def stop(self) -> None:
        """Forget the choice under way. Extend it to reset your own state."""
        self.frame = self.due = None
        self._frames.clear()

    def tick(self, now: float) -> None:
        """Advance if it is time: once however late the call, so that nothing is skipped unseen."""
        if self.due is not None and now >= self.due:
            self.advance(now)

    def show(
        self, lit: Route, now: float, seconds: float | None = None, dials: Mapping[Route, Dial] | None = None
    ) -> None:
        """Have the menu painted with this route lit, for so long or until the user acts."""
        self.frame = Frame(next(self._frame_ids), self.menu, lit, now, seconds, dials=dials or {})
        self.due = None if seconds is None else now + seconds
        self._frames.append((now, self.frame))

    def wait(self, now: float) -> None:
        """Light nothing. The next contraction starts the page again."""
        self.frame = self.due = None
        self._frames.append((now, None))

    @property
    def waiting(self) -> bool:
        """Nothing is lit, and nothing will be."""
        return self.frame is None and self.due is None

    def confirm(self, frame_id: int) -> None:
        """The window has painted this frame."""
        for _, frame in self._frames:
            if frame and frame.id == frame_id:
                frame.painted = True

    def seen_at(self, moment: float) -> Frame | None:
        """The frame that the user saw at `moment`, if any."""
        frame = next((frame for since, frame in reversed(self._frames) if since <= moment), None)
        return frame if frame and frame.painted else None
