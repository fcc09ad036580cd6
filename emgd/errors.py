"""The one error that people see."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Self

from emgd.i18n import translate as _


class EmgdError(Exception):
    """A fault that a person can mend. As text it is one line: "place, line N: cause; remedy".

    Code reads the parts, and never the line, which is in the user's language.
    """

    place: str = ""
    """The file, table or port at fault."""
    line: int | None = None
    """The line of that file, counted from 1."""
    cause: str = ""
    remedy: str = ""
    command: str = ""
    """What follows `emgd` in the command that mends it, such as "calibrate", without `--profile`."""

    def __init__(
        self, *cause: object, remedy: str = "", place: object = "", line: int | None = None, command: str = ""
    ) -> None:
        super().__init__(*cause)
        said, remedy, where = _one_line(super().__str__()), _one_line(remedy), _one_line(str(place))
        # A subclass may use these names for its own ends. So what it has set stays, and the whole line
        # stands where Python keeps a message.
        parts = {"cause": said, "remedy": remedy, "place": where, "line": line, "command": command}
        for name, part in parts.items():
            if part:
                vars(self).setdefault(name, part)
        if remedy or where:
            said = "; ".join(filter(None, [said, remedy]))
            self.args = (f"{_with_line(where, line)}: {said}" if where else said,)

    def at(self, place: object, line: int | None = None) -> Self:
        """This error, with a wider place before the one that it has."""
        wider = _with_line(str(place), line)
        self.args = (f"{wider}: {self}" if wider else str(self),)
        if self.place:
            vars(self).update(place=f"{wider}: {self.place}")
        else:
            vars(self).update(place=_one_line(str(place)), line=line or self.line)
        return self

    def __str__(self) -> str:
        return _one_line(super().__str__())


class InvalidValue(EmgdError, ValueError):
    """What a setting's validator raises to give a remedy, since pydantic catches only a `ValueError`."""


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word of which this one is probably a misspelling."""
    return next(iter(get_close_matches(word.lower(), list(known), n=1)), None)


def suggest(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """The remedy for an unknown word: the nearest right one, or else `otherwise`, or else the choices."""
    choices = list(known)
    if meant := nearest(word, choices):
        return _("did you mean '{word}'?", word=meant)
    if otherwise:
        return otherwise
    if not choices:
        return _("there is none to choose from")
    return _("choose from {choices}", choices=", ".join(choices))


def describe(error: BaseException) -> str:
    """One line for any exception, including those of plugins."""
    if isinstance(error, EmgdError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return _one_line(f"{error.filename}: {error.strerror}" if error.filename else error.strerror)
    return " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")


def plain_copy(error: EmgdError) -> EmgdError:
    """One that reads the same, without the traceback or whatever a subclass adds."""
    copy = EmgdError(
        error.cause, remedy=str(error.remedy), place=error.place, line=error.line, command=error.command
    )
    return copy if str(copy) == str(error) else EmgdError(str(error))


def _with_line(place: str, line: int | None) -> str:
    return _one_line(_("{place}, line {line}", place=place, line=line) if line else place)


def _one_line(text: str) -> str:
    """It may quote a name, a value or a library that has line breaks."""
    return " ".join(text.splitlines())
