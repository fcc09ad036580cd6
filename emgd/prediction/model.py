"""What the languages' models have in common."""

from collections.abc import Iterable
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

    def __new__(cls, start: str, rest: str, probability: float = 0.0) -> Self:
        suggestion = tuple.__new__(cls, (start, rest))
        suggestion.probability = probability
        return suggestion


class Model(Protocol):
    """Predicts one language."""

    def suggest(self, text: str, count: int) -> list[Suggestion]:
        """At most `count` ways to go on from `text`, the likeliest to be chosen first."""

    def set_recent(self, messages: Iterable[str]) -> None:
        """Count these few messages too, in place of those given last time."""
