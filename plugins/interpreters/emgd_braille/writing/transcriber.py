"""Cells in, and the text and keys that they stand for out."""

from collections import deque
from collections.abc import Callable, Mapping

from emgd_braille.writing.code import Code, State

UNDONE = 200
"""The characters through which backspace restores capitals and numbers."""


class Transcriber:
    """`commands` gives the cells of space, backspace and enter."""

    def __init__(
        self,
        code: Code,
        commands: Mapping[str, str],
        type: Callable[[str], None],
        press: Callable[[str], None],
    ) -> None:
        self._code, self._type, self._press = code, type, press
        actions = {"space": self.space, "backspace": self.backspace, "enter": self.enter}
        self._commands = {dots: actions[name] for name, dots in commands.items()}
        self._state, self._typed = State(), False
        self._before: deque[State] = deque(maxlen=UNDONE)

    @property
    def wants_space(self) -> bool:
        """Whether a word stands open, with no sign half made."""
        state = self._state
        return state.prefix in self._code.signs if state.prefix else state.in_word and self._typed

    def write(self, dots: str) -> None:
        prefix = self._state.prefix
        if dots in self._commands and not (prefix and (*prefix, dots) in self._code.signs):
            self._commands[dots]()
        else:
            self._emit(*self._code.read(self._state, dots))

    def space(self) -> None:
        self._end_word(" ")

    def enter(self) -> None:
        self._end_word("")
        self._before.append(self._state)
        self._press("enter")

    def backspace(self) -> None:
        """Take back a waiting prefix, or else a character."""
        if self._state.prefix:
            self.drop_prefix()
        else:
            self._state, self._typed = self._before.pop() if self._before else State(), False
            self._press("backspace")

    def drop_prefix(self) -> None:
        self._state = self._state._replace(prefix=())

    def _end_word(self, text: str) -> None:
        state = self._state
        lasting = State(capitals="passage" if state.capitals == "passage" else "", quoting=state.quoting)
        self._emit(lasting, self._code.signs.get(state.prefix, "") + text)

    def _emit(self, state: State, text: str) -> None:
        self._before.extend([self._state._replace(prefix=())] * len(text))
        self._state, self._typed = state, bool(text)
        if text:
            self._type(text)
