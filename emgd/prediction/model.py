"""What the languages' models have in common."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, Protocol

from numpy.typing import NDArray

Language = Literal["en", "ja"]
"""English or Japanese."""
Arrays = dict[str, NDArray[Any]]


class Suggestion(NamedTuple):
    """A word or phrase to offer."""

    start: str
    """The part of it that is already typed."""
    rest: str
    """What is left to type, with the space after it if the language has one."""


class Model(Protocol):
    """Predicts one language."""

    def suggest(self, text: str, count: int) -> list[Suggestion]:
        """At most `count` ways to go on from `text`, the likeliest to be chosen first."""

    def set_recent(self, messages: Iterable[str]) -> None:
        """Count these few messages too, in place of those given last time."""
