"""What every Braille code has in common. A cell is written as its dots in rising order, such as "125"."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

NUMBER = "3456"
DIGITS = dict(
    zip(("1", "12", "14", "145", "15", "124", "1245", "125", "24", "245"), "1234567890", strict=True)
)


def cell(dots: Iterable[object]) -> str:
    return "".join(sorted({str(dot) for dot in dots}))


class State(NamedTuple):
    """What earlier cells mean for the next. It holds no text."""

    prefix: tuple[str, ...] = ()
    """The cells that wait for another."""
    number: bool = False
    capitals: str = ""
    """`word` or `passage`, while they last."""
    in_word: bool = False
    quoting: bool = False


@dataclass(frozen=True)
class Code:
    language: str
    """The code of the language that it writes."""
    signs: Mapping[tuple[str, ...], str]
    """The text of each run of cells, outside numbers."""
    read: Callable[[State, str], tuple[State, str]]
    """The state after one more cell, and the text that it completes."""
    indicators: frozenset[str]
    """The cells that begin a sign or change the state."""
    commands: Mapping[str, str]
    """Cells that it has to spare, for space, backspace and enter."""
