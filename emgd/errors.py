"""The one error that people see."""

from collections.abc import Iterable
from difflib import get_close_matches


class EmgdError(Exception):
    """A fault that a person can mend. The message is one line: the place, the cause and the remedy."""

    def __str__(self) -> str:
        return _one_line(super().__str__())  # it may quote a name, a value or a library that has line breaks


def suggest(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown word: the nearest right one, or else the choices."""
    choices = list(known)
    if nearest := get_close_matches(word.lower(), choices, n=1):
        return f"did you mean '{nearest[0]}'?"
    return f"choose from {', '.join(choices)}" if choices else "there is none to choose from"


def describe(error: BaseException) -> str:
    """One line for any exception, including those of plugins."""
    if isinstance(error, EmgdError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return _one_line(f"{error.filename}: {error.strerror}" if error.filename else error.strerror)
    return " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")


def _one_line(text: str) -> str:
    return " ".join(text.splitlines())
