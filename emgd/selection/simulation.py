"""A simulated user at work on any method: they look, wait, press, and sometimes miss or twitch."""

import math
from collections.abc import Callable
from random import Random
from typing import Literal, NamedTuple, Protocol

from emgd.selection.frame import Choice, Dial, Frame
from emgd.selection.menu import Menu, Route
from emgd.selection.method import Method
from emgd.selection.users import User

DETECTION_S = 0.06
"""From the start of a contraction until it is detected."""
TWITCH_S = 0.15
VARIATION = 0.3
"""The standard deviation of the time to look, as a share of its mean."""
LATE_S = 0.05
"""A press that is timed to noon comes so much after it, on average."""


class Chooser(Protocol):
    """What the user works: a method, and whatever acts on its choices."""

    method: Method
    last_choice: Choice | None

    def tick(self, now: float) -> None: ...
    def select(self, began: float, now: float) -> None: ...
    def release(self, at: float, now: float) -> None: ...


class _Act(NamedTuple):
    at: float
    kind: Literal["select", "release", "next"]


class Simulation:
    """Call `advance` until the work is done. It counts the `steps`, `presses`, `choices` and `wrong` ones."""

    def __init__(self, user: User, seed: int = 0) -> None:
        self.now = 0.0
        self.steps = self.presses = self.choices = self.wrong = 0
        self._user, self._random = user, Random(seed)
        self._menu: Menu | None = None
        self._frame: Frame | None = None
        self._route: Route = ()
        self._plan: _Act | None = None
        self._knows_at = self._recovered_at = 0.0
        self._surprised = self._answered = self._holding = False
        self._stray = self._next_stray()

    def advance(self, chooser: Chooser, wanted: Callable[[], Route]) -> None:
        """Go on to the next thing that happens. `wanted` gives the user's aim in the menu on offer."""
        method = chooser.method
        if method.menu is not self._menu:
            self._look(method.menu, wanted())
        if method.frame is not self._frame:
            self._see(method)
        self._plan = self._plan or self._decide(method)
        due = math.inf if method.due is None else method.due
        act = min(self._stray, self._plan or self._stray)
        if due <= act.at + DETECTION_S:
            if due == math.inf:
                raise LookupError("nothing is lit, and the user has nothing to do")
            self.now = max(self.now, due)
            chooser.tick(self.now)
            return
        self.now, before = max(self.now, act.at + DETECTION_S), chooser.last_choice
        if act is self._stray:
            self._twitch(chooser, act)
        else:
            self._act(chooser, act)
        if (choice := chooser.last_choice) and choice is not before:
            self._surprised = not _leads(choice.route, self._route) or choice.frame.menu is not self._menu
            self.choices += 1
            self.wrong += self._surprised

    def _look(self, menu: Menu, route: Route) -> None:
        """They read the suggestions as far as the one that they want, and failing that find their key."""
        user, seconds = self._user, self._user.finding * self._surprised
        if menu.group is None:
            offers = [each for each, target in menu.leaves() if target.does("complete")]
            if route in offers:
                seconds += user.reading * (offers.index(route) + 1)
            else:
                seconds += user.reading * len(offers) + user.finding
        self._menu, self._route, self._surprised = menu, route, False
        self._knows_at = self.now + self._varied(seconds, seconds * VARIATION)
        self._think_again()

    def _see(self, method: Method) -> None:
        before, frame = self._frame, method.frame
        self._frame, self._answered = frame, False
        if frame:
            method.confirm(frame.id)
            self.steps += 1
            if frame.dials and not (before and before.dials is frame.dials):
                self._think_again()

    def _think_again(self) -> None:
        """It is too late to stop a contraction that is about to begin."""
        if self._plan and self._plan.at > self.now + self._user.reaction / 2:
            self._plan = None

    def _decide(self, method: Method) -> _Act | None:
        user, frame = self._user, method.frame
        sees = max(self.now, self._knows_at)
        if self._holding and (not frame or frame.seconds is None):
            return _Act(self.now + self._reaction(), "release")
        if not frame:
            return self._react(self.now, "select") if method.waiting else None
        if frame.dials:
            return self._at_noon(frame.dials[self._route], max(sees, self._recovered_at))
        there = _leads(frame.lit, self._route)
        if frame.seconds is None:
            return self._react(sees, "select" if there or "next" not in method.needs else "next")
        # They let the light pass if they can tell that they would be too late.
        ends = frame.since + frame.seconds + method.timing.lag
        hopeless = self._knows_at > frame.since and self._knows_at + user.reaction + user.spread > ends
        if not there or self._answered or hopeless or self._recovered_at > ends:
            return None
        self._answered = True
        return self._react(sees, "release" if self._holding else "select")

    def _react(self, to: float, kind: Literal["select", "release", "next"]) -> _Act:
        return _Act(max(to + self._reaction(), self._recovered_at), kind)

    def _at_noon(self, dial: Dial, ready: float) -> _Act:
        """The first noon that they can see coming. Their errors have long tails: Student's t, of 5 degrees."""
        noon = dial.noon + math.ceil((ready + self._reaction() - dial.noon) / dial.period) * dial.period
        error = self._random.gauss(0, 1) * math.sqrt(3 / self._random.gammavariate(2.5, 2))
        return _Act(max(noon + LATE_S + error * self._user.clock_spread, ready), "select")

    def _act(self, chooser: Chooser, act: _Act) -> None:
        self._plan = None
        if act.kind == "release":
            self._holding, self._recovered_at = False, act.at + self._user.recovery / 2
            chooser.release(act.at, self.now)
            return
        self.presses += 1
        self._recovered_at = act.at + self._user.recovery
        if self._random.random() < self._user.missed:
            return
        if act.kind == "next":
            chooser.method.next(self.now)
        else:
            self._holding = "release" in chooser.method.needs
            chooser.select(act.at, self.now)

    def _twitch(self, chooser: Chooser, act: _Act) -> None:
        """A muscle that is tense already cannot twitch."""
        if act.kind == "release":
            self._stray = self._next_stray()
            if not self._holding:
                chooser.release(act.at, self.now)
        elif self._holding:
            self._stray = self._next_stray()
        else:
            self._stray = _Act(act.at + TWITCH_S, "release")
            chooser.select(act.at, self.now)

    def _next_stray(self) -> _Act:
        rate = self._user.strays / 60
        return _Act(self.now + self._random.expovariate(rate) if rate else math.inf, "select")

    def _reaction(self) -> float:
        return self._varied(self._user.reaction, self._user.spread)

    def _varied(self, mean: float, spread: float) -> float:
        """Log-normal, with this mean and standard deviation."""
        variance = math.log1p((spread / mean) ** 2) if mean else 0.0
        return mean * self._random.lognormvariate(-variance / 2, math.sqrt(variance))


def _leads(route: Route, wanted: Route) -> bool:
    return route == wanted or bool(route and route == wanted[: len(route)])
