"""The moving light, and three ways to move it."""

from emgd.selection import BACK, Choice, Menu, Method, Route, Timing

EARLY = 3
"""A user who lets one of a page's first so many targets pass may not have been ready."""
SOON, LATE = 0.33, 0.85
"""Shares of the first target's time."""


class Scan(Method):
    _moving = False
    """The light moves by itself."""

    def __init__(self, timing: Timing, menu: Menu) -> None:
        super().__init__(timing, menu)
        self._moves = 0
        self._firsts: set[int] = set()

    def stop(self) -> None:
        super().stop()
        self._moves = 0
        self._firsts.clear()

    def advance(self, now: float) -> None:
        if self.frame:
            self._moves += 1
        loops = self.timing.page_loops if self.menu.is_page else self.timing.loops
        if loops and self._moves >= loops * len(self._order()):
            self._moves = 0
            self._give_up(now)
        else:
            self._light(now)

    def select(self, began: float, now: float) -> Choice | None:
        if not (frame := self.seen_at(began)):
            return None
        earlier = self.seen_at(began - self.timing.lag)
        if earlier and earlier.seconds:
            frame = earlier
        if not frame.seconds:
            return Choice(frame, frame.lit)
        # The first target is lit for longer, and is expected, so it says little of the user's reactions.
        reaction, order = began - frame.since, self._order()
        if frame.id in self._firsts:
            used = reaction / (frame.seconds + self.timing.lag)
            return Choice(
                frame, frame.lit, None, "short" if used > LATE else "ample" if used < SOON else "enough"
            )
        passed = self._moves >= len(order)
        if frame.lit in order[: EARLY if self.menu.is_page else 1]:
            return Choice(frame, frame.lit, reaction, "short" if passed else "enough")
        return Choice(frame, frame.lit, reaction, missed=passed)

    def next(self, now: float) -> None:
        if self.frame:
            self._moves += 1
            self._light(now)

    def _give_up(self, now: float) -> None:
        """After the last pass."""
        if self.menu.parent and not self.menu.is_page:
            self.menu = self.menu.parent
        self._light(now)

    def _order(self) -> list[Route]:
        return [*((index,) for index in self.menu.order), *([BACK] if self.menu.parent else [])]

    def _light(self, now: float) -> None:
        order, first = self._order(), self._moves == 0
        delay = self.timing.first_delay + self.timing.page_delay * self.menu.is_page
        seconds = self.timing.step + first * delay if self._moving else None
        self.show(order[self._moves % len(order)], now, seconds)
        if first and self.frame:
            self._firsts.add(self.frame.id)


class AutoScan(Scan):
    """The light moves by itself, and a contraction selects."""

    title = "Automatic scan"
    _moving = True

    def advance(self, now: float) -> None:
        if self.menu.strip and self.frame and self._moves + 1 >= len(order := self._order()):
            self.show(order[0], now)
        else:
            super().advance(now)

    def _give_up(self, now: float) -> None:
        if self.menu.is_page:
            self.wait(now)
        else:
            super()._give_up(now)


class StepScan(Scan):
    """One muscle moves the light, and another selects."""

    title = "Step with two muscles"
    needs = ("next",)


class HoldScan(Scan):
    """The light moves while the muscle is tense, and relaxing selects."""

    title = "Hold to scan"
    needs = ("release",)
    long_presses = True

    def stop(self) -> None:
        super().stop()
        self._moving = False

    def select(self, began: float, now: float) -> None:
        if self.seen_at(began):
            self._moving = True
            self._light(now)

    def release(self, at: float, now: float) -> Choice | None:
        if not self._moving:
            return None
        self._moving, self.due = False, None
        if not (choice := super().select(at, now)):
            self.start(self.menu, now)
        return choice

    def _give_up(self, now: float) -> None:
        # Holding on past the last pass is a change of mind, or a spasm: relaxing must not select.
        self.stop()
        super()._give_up(now)
