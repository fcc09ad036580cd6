"""What the latest gestures typed: to take a rhythm's back, and to know which ones the user has accepted."""

import re
from collections import deque
from collections.abc import Callable
from os.path import commonprefix
from typing import Any, NamedTuple

from emgd import Event

LONGEST_RHYTHM = 8
STANDING = 4
"""A word is accepted once so many more have followed it: more than the usual rhythms can type."""
MOST_TEXT = 2000


class Step(NamedTuple):
    event: str
    text: str
    """Before it."""
    restore: Callable[[], None]


class Record:
    """It follows the keystrokes, and not the message, which a space may end."""

    def __init__(self, accept: Callable[[list[Event]], None]) -> None:
        self._accept = accept
        self._text = ""
        self._steps: deque[Step] = deque(maxlen=LONGEST_RHYTHM)
        self._in_hand: list[Event] = []
        """Gestures that have typed nothing yet."""
        self._typed: list[tuple[int, list[Event]]] = []
        """The others, by the length of the text after them."""

    def before(self, event: Event, restore: Callable[[], None]) -> None:
        """A gesture is about to act. `restore` puts back all but the text."""
        if len(self._text) > MOST_TEXT:
            self.finish()
        self._steps.append(Step(event.name, self._text, restore))
        self._in_hand = [*self._in_hand, event][-100:]

    def sent(self, action: str, arguments: dict[str, Any]) -> None:
        key = arguments.get("key", "").removeprefix("shift+")
        if key == "backspace" and self._text:
            self._text = self._text[:-1]
            self._typed = [(end, events) for end, events in self._typed if end <= len(self._text)]
            self.drop_hand()
        elif action == "keyboard.type" or key == "space":
            self._text += arguments.get("text", " ")
            self._typed.append((len(self._text), self._in_hand))
            self._in_hand = []
            self._accept_words(STANDING)
        else:  # it cannot be taken back, and the caret may be anywhere
            self._text += " " * (key == "enter")
            self.finish()

    def drop_hand(self) -> None:
        """Something was corrected or left waiting, so any of these may be a slip."""
        self._in_hand = []

    def finish(self) -> None:
        """The text stands: its complete words are accepted."""
        self._accept_words(0)
        self.clear()

    def clear(self) -> None:
        self._text, self._typed, self._in_hand = "", [], []
        self._steps.clear()

    def take_back(self, event: str, count: int) -> tuple[int, str, Callable[[], None]] | None:
        """To undo the last gestures: characters to erase, text to type, and what restores the rest."""
        first = None
        for _ in range(count):
            if self._steps and self._steps[-1].event == event:
                first = self._steps.pop()
        if not first:
            return None
        self.drop_hand()
        same = len(commonprefix([self._text, first.text]))  # noqa: RUF071 (these are no paths)
        return len(self._text) - same, first.text[same:], first.restore

    def _accept_words(self, later: int) -> None:
        """Those with so many complete words after them."""
        ends = [word.end() for word in re.finditer(r"\S ", self._text)]
        limit = ends[-1 - later] if len(ends) > later else 0
        accepted = [event for end, events in self._typed if end <= limit for event in events]
        self._typed = [(end, events) for end, events in self._typed if end > limit]
        if accepted:
            self._accept(accepted)
