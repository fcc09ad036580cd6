"""The cells of picture boards. Their words always stay in emgd, and never go to a program."""

from dataclasses import replace
from pathlib import Path

from emgd import translate as _
from emgd.boards import Page
from emgd.selection import Action
from emgd_scanning.keys.lists import listing
from emgd_scanning.keys.talk import say
from emgd_scanning.state import Command, State


def _boards(state: State, name: str = "") -> Page | None:
    if id := name or state.boards.only:
        return _enter(state, id)
    key = state.layout.keys["boards"]
    cells = [
        replace(key, label=board.title or "…", actions=(Action("boards", {"name": board.id}),))
        for board in state.boards.listed
    ]
    return listing(state, Page("boards", (), title=key.label), cells) if cells else None


def _enter(state: State, id: str) -> Page | None:
    state.typed.end()
    state.message.modifiers.clear()
    state.repeatable = None
    if not (page := state.boards.enter(id, state.layout.home)):
        state.notice = _("Nothing to choose")
    return page


def _link(state: State, name: str) -> Page | None:
    """A link to a board that is on the way here goes back to it, so the way back never grows in circles."""
    earlier = state.page
    while earlier and earlier.name != name:
        earlier = earlier.parent
    if earlier or not (page := state.boards.page(name)):
        state.notice = state.notice if earlier else _("Nothing to choose")
        return earlier or state.page
    return replace(page, parent=state.page)


def _previous(state: State) -> Page:
    parent = state.page and state.page.parent
    return parent if parent and parent.board else state.home


def _words(state: State, text: str, sound: str, picture: Path | None) -> None:
    board, message = state.page and state.page.board, state.spoken
    gathers = bool(board and board.strip and text)
    if gathers and not _write(state, _gap(state) + text + message.language.space):
        return
    if gathers:
        state.boards.add_word(text, picture, message.text.rstrip()[: -len(text)], message.text)
    if gathers and (message.private or (board and board.quiet)):
        return
    if sound:
        state.voice("play", sound=sound, text=text)
        state.last_said, state.said_at = (state.last_said, state.said_at) if gathers else (text, state.now)
    elif gathers:
        state.voice("say", text=text)
    else:
        say(state, text)
    if text and not gathers:
        state.notice = f"“{text}”"


def _gap(state: State) -> str:
    return state.spoken.language.space if state.spoken.before[-1:].strip() else ""


def _write(state: State, text: str, *, erase: int = 0, whole: bool = True) -> bool:
    if not (fits := len(state.spoken.text) + len(text) < state.spoken.LONGEST):
        state.notice = _("The message is full. Speak it, or clear it.")
    else:
        state.spoken.type(text, suggested=whole, erase=erase)
    return fits


def _spell(state: State, text: str, ending: bool) -> None:
    if ending and state.spoken.spare_space and text.isalpha():
        _write(state, f"{text} ", erase=1)
    elif not (text == " " and state.spoken.spare_space):
        _write(state, text, whole=False)


def _backspace(state: State) -> None:
    """A word that one cell added goes as one."""
    message = state.spoken
    words = state.boards.sentence(message.text)
    state.count("corrections")
    if words and message.caret == len(message.text) and (words[-1].picture or message.text.endswith(" ")):
        kept = words[-2].message + message.language.space if words[1:] else ""
        message.type("", erase=len(message.text) - len(kept))
    else:
        message.delete()


def _held(state: State) -> None:
    state.notice = _("This has not been allowed. See Boards in the editor.")
    state.echo = state.notice * state.settings.cues


COMMANDS: dict[str, Command] = {
    "boards": _boards,
    "board": _link,
    "first_board": lambda state: state.home,
    "previous_board": _previous,
    "words": _words,
    "spell": _spell,
    "backspace": _backspace,
    "held": _held,
}
