"""What the languages' models have in common."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple, Protocol, Self

from numpy.typing import NDArray

Language = Literal["en", "ja"]
"""The codes that emgd 0.2 had, for programs that name this type. Any installed language's code now works."""
Arrays = dict[str, NDArray[Any]]
"""A base model: arrays by name."""


class _Text(NamedTuple):
    start: str
    """The part of it that is already typed."""
    rest: str
    """What is left to type, with the space after it if the language has one."""


class Suggestion(_Text):
    """A word or phrase to offer. It unpacks and compares as the pair of `start` and `rest`."""

    probability: float = 0.0
    """How likely the text is to go on like this, or 0 if the model cannot say. A phrase and its first word overlap."""
    erase: int = 0
    """How many characters before the caret it replaces, as a correction does. Then `start` is empty."""

    def __new__(cls, start: str, rest: str, probability: float = 0.0, erase: int = 0) -> Self:
        suggestion = tuple.__new__(cls, (start, rest))
        suggestion.probability, suggestion.erase = probability, erase
        return suggestion


class Spelling(NamedTuple):
    """One way to write the beginning of some text, such as kanji for kana."""

    typed: str
    written: str


class Guess(NamedTuple):
    """How a neural model expects a text to go on, from the start of the word that is being typed."""

    text: str
    probability: float
    """Not knowing any letter of that word."""
    whole: bool
    """False if its last word may be only the beginning of one."""


class Guesser(Protocol):
    """A neural model, which runs in a process of its own."""

    def guess(self, conversation: Sequence[str], text: str, count: int) -> list[Guess]:
        """Ways to go on from `text`, enough to choose `count` from. None at all if it is late or dead."""

    def close(self) -> None:
        """End its process."""


class Model(Protocol):
    """Predicts one language. A subclass need only have `suggest` and `set_recent`."""

    def suggest(self, text: str, count: int) -> list[Suggestion]:
        """At most `count` ways to go on from `text`, the likeliest to be chosen first."""

    def set_recent(self, messages: Iterable[str]) -> None:
        """Count these few messages too, in place of those given last time."""

    def guided(self, text: str, count: int, guesses: Sequence[Guess]) -> list[Suggestion]:
        """As `suggest`, with what the language's neural model expects."""
        return self.suggest(text, count)

    def next_letters(self, text: str, guesses: Sequence[Guess] = ()) -> dict[str, float]:
        """How likely each small letter, or a space, is to come next. Empty if the model cannot say."""
        return {}

    def spellings(self, before: str, typed: str) -> list[Spelling]:
        """Ways to write `typed`: the likeliest for all of it, and then those for its first phrase."""
        return []
