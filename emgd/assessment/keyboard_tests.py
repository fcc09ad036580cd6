"""The scanning test and the copy-typing test, on a keyboard's sandbox. Every call is told the time."""

import os
import unicodedata
from collections.abc import Sequence

from emgd.assessment.results import Attempt, Copy, ScanResult, TypingResult
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.selection import Choice, Frame, Menu, Method, Route, Sandbox, Target

KEYS = 8
SPREAD = (0.2, 0.65, 0.05, 0.85, 0.45, 0.3, 0.95, 0.55, 0.12, 0.75, 0.38, 0.0)
"""Where the keys lie among the page's letters. Always the same, so that tests compare."""
LOOK_S, READ_S = 2.0, 4.0
"""To find the ringed key, and to read a phrase, before the light starts. They are not counted."""
PATIENCE = 40
"""Steps, after which a key is given up."""


class KeyboardTest:
    """It gives one task after another. A simulated user can work it as they would the keyboard."""

    def __init__(self, sandbox: Sandbox, now: float, tasks: int, lead_s: float) -> None:
        self.sandbox, self.tasks, self.number = sandbox, tasks, 0
        self.last_choice: Choice | None = None
        self.done = False
        self._lead_s, self._now, self._presses = lead_s, now, 0
        self._begin(now)

    @property
    def method(self) -> Method:
        return self.sandbox.method

    @property
    def progress(self) -> float:
        return self.number / self.tasks

    def tick(self, now: float) -> None:
        if not self.done:
            self._now = now
            self.sandbox.tick(now)

    def select(self, began: float, now: float) -> None:
        if not self.done:
            self._presses += now >= self._since
            self._take(self.sandbox.select(began, now), began, now)

    def release(self, at: float, now: float) -> None:
        if not self.done:
            self._take(self.sandbox.release(at, now), at, now)

    def move_on(self, now: float) -> None:
        """The second muscle moves the light."""
        if not self.done:
            self._presses += now >= self._since
            self.method.next(now)

    def interrupt(self, now: float) -> None:
        """The signal is faulty. Nothing is lit meanwhile, and the time does not count."""
        if not self.done:
            self._since += now - self._now
            self._now = now
            self.sandbox.start(now, text=self.sandbox.text)

    def stop(self, now: float) -> None:
        self.done = True
        self.method.stop()

    def _take(self, choice: Choice | None, at: float, now: float) -> None:
        if choice:
            self.last_choice = choice
            self._chose(choice, choice.frame.menu.choose(choice.route) if choice.route else None, at, now)

    def _chose(self, choice: Choice, chosen: Menu | Target | None, at: float, now: float) -> None:
        raise NotImplementedError

    def _begin(self, now: float) -> None:
        self.sandbox.start(now, self._lead_s)
        self._since, self._presses = now + self._lead_s, 0

    def _seconds(self, now: float) -> float:
        return round(max(now - self._since, 0), 2)

    def _next(self, now: float) -> None:
        self.number += 1
        if self.number < self.tasks:
            self._begin(now)
        else:
            KeyboardTest.stop(self, now)


class ScanTest(KeyboardTest):
    """Choose the ringed letter. It measures timing, with no spelling and no suggestions."""

    _frame: Frame | None
    _lit: Frame | None
    """The last that was on the way to the ringed key."""

    def __init__(self, result: ScanResult, sandbox: Sandbox, now: float, keys: int = KEYS) -> None:
        self.result = result
        super().__init__(sandbox, now, keys, LOOK_S)

    @property
    def wanted(self) -> Route:
        """The ringed key's route in the menu on offer, or else the way back."""
        return next((route for route, key in self.method.menu.leaves() if key == self.key), ())

    @property
    def mark(self) -> Route:
        """Its place on the page, while that page shows."""
        menu = self.method.menu
        page = menu.parent if menu.parent and menu.group is not None else menu
        return self._place if page.name == self._page else ()

    def tick(self, now: float) -> None:
        super().tick(now)
        if self.done:
            return
        if (frame := self.method.frame) is not self._frame:
            before, self._frame = self._frame, frame
            if before and frame and before.menu is frame.menu and before is self._lit:
                self._attempt.passed += 1
            if frame and frame.seconds and frame.lit and frame.lit == self.wanted[: len(frame.lit)]:
                self._lit = frame
        if self._seconds(now) > PATIENCE * self.method.timing.step:
            self._end(now)

    def _begin(self, now: float) -> None:
        super()._begin(now)
        menu = self.method.menu
        letters = [(route, key) for route, key in menu.leaves() if (key.value_of("type") or "").isalpha()]
        if not letters:
            raise EmgdError(_("This keyboard's first page has no letters."), remedy=_("Choose other keys."))
        self._place, self.key = letters[int(SPREAD[self.number % len(SPREAD)] * len(letters))]
        self._page, self._attempt = menu.name, Attempt()
        self._frame = self._lit = None

    def _chose(self, choice: Choice, chosen: Menu | Target | None, at: float, now: float) -> None:
        lit, step = self._lit, self.method.timing.step
        # The first of a scan is lit for longer, and is expected, so it says little of reactions.
        if lit and lit.menu is choice.frame.menu and lit.seconds == step and 0 < at - lit.since < 2 * step:
            self.result.reactions.append(round(at - lit.since, 3))
        if isinstance(chosen, Target):
            self._attempt.right = chosen == self.key
            self._attempt.wrong += not self._attempt.right
            self._end(now)
        elif chosen:
            self._attempt.wrong += all(key != self.key for __, key in chosen.leaves())

    def _end(self, now: float) -> None:
        self._attempt.seconds, self._attempt.presses = self._seconds(now), self._presses
        self.result.attempts.append(self._attempt)
        self._next(now)
        self.result.finished = self.done


class TypingTest(KeyboardTest):
    """Copy each phrase, with the suggestions, and mend any mistake. Capitals do not matter."""

    def __init__(self, result: TypingResult, sandbox: Sandbox, now: float, phrases: Sequence[str]) -> None:
        self.result, self._phrases = result, phrases
        super().__init__(sandbox, now, len(phrases), READ_S)

    @property
    def phrase(self) -> str:
        return self._phrases[min(self.number, self.tasks - 1)]

    def skip(self, now: float) -> None:
        """Go on to the next phrase. What was typed of this one counts."""
        if not self.done:
            self._keep(now)
            self._next(now)

    def stop(self, now: float) -> None:
        if not self.done:
            self._keep(now)
        super().stop(now)

    def _begin(self, now: float) -> None:
        super()._begin(now)
        self._copy, self._astray, self._typed = Copy(), 0, ""

    def _chose(self, choice: Choice, chosen: Menu | Target | None, at: float, now: float) -> None:
        if not isinstance(chosen, Target):
            return
        typed, phrase = _plain(self.sandbox.text), _plain(self.phrase) + " "
        astray = len(typed) - len(os.path.commonprefix([typed, phrase]))  # noqa: RUF071 (they are not paths)
        idle = typed == self._typed and not chosen.does("page")
        self._copy.keys += 1
        self._copy.wrong += astray > self._astray or idle
        self._astray, self._typed = astray, typed
        if typed.rstrip() == phrase.rstrip():
            self.skip(now)
            self.result.finished = self.done

    def _keep(self, now: float) -> None:
        copy = self._copy
        if copy.keys:
            copy.seconds, copy.presses = self._seconds(now), self._presses
            copy.characters, copy.left = scored(self.sandbox.text, self.phrase)
            self.result.copies.append(copy)


def scored(typed: str, phrase: str) -> tuple[int, int]:
    """The right characters and the errors, by edit distance to the start of the phrase that fits best."""
    typed, phrase = typed.lower().rstrip(), phrase.lower()
    distances = list(range(len(phrase) + 1))
    for done, letter in enumerate(typed, 1):
        before, distances = distances, [done]
        for at, wanted in enumerate(phrase):
            distances.append(min(before[at] + (letter != wanted), before[at + 1] + 1, distances[at] + 1))
    errors, reached = min((distance, -length) for length, distance in enumerate(distances))
    return max(len(typed), -reached) - errors, errors


def _plain(text: str) -> str:
    """A mark stands apart from its letter, since a key of its own adds it."""
    return unicodedata.normalize("NFD", text.lower())
