"""Converts the end of the message to another script, phrase by phrase: kana to kanji."""

from functools import partial

from emgd import translate as _
from emgd.boards import Cell, Page
from emgd.prediction import LivePredictor, Spelling
from emgd.selection import Action
from emgd_scanning.keys.lists import in_rows
from emgd_scanning.state import RUN, Command, State

INPUT_METHOD_PAGE = "convert"


def _convert(state: State) -> Page | None:
    if state.settings.romaji and not state.talking:  # the kana are with the system's input method
        return state.layout.pages.get(INPUT_METHOD_PAGE)
    message = state.message
    page = _spellings(state, message.language.unconverted(message.before))
    if not page:
        state.notice = _("Nothing to convert")
    return page


def _spellings(state: State, typed: str) -> Page | None:
    """All of `typed` comes first, in a row of its own. Any other choice leads on to the next phrase."""
    message = state.message
    if not typed or message.private or not isinstance(message.predictor, LivePredictor):
        return None
    cells = [
        Cell(
            spelling.written,
            (Action(RUN, {"command": partial(_write, state, typed, spelling)}),),
            name="spelling",
        )
        for spelling in message.predictor.spellings(message.before.removesuffix(typed), typed)
    ]
    return Page("spellings", ((cells[0],), *in_rows(cells[1:])), title=typed) if cells else None


def _write(state: State, typed: str, spelling: Spelling) -> Page | None:
    if not state.message.before.endswith(typed):  # a click or privacy has ended the message meanwhile
        return None
    rest = typed.removeprefix(spelling.typed)
    if spelling.written != spelling.typed:
        state.message.type(spelling.written + rest, erase=len(typed))
    return _spellings(state, rest)


COMMANDS: dict[str, Command] = {"kanji": _convert}
