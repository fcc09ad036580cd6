"""The list of what was said, to say again."""

from functools import partial

from emgd import translate as _
from emgd.boards import Cell, Page
from emgd_scanning.keys.lists import listing, question
from emgd_scanning.keys.phrases import keep, phrase_key
from emgd_scanning.keys.talk import to_message
from emgd_scanning.state import Command, State

ACROSS = 2


def _history(state: State, *, arranging: bool = False) -> Page | None:
    if not (messages := state.said.messages):
        state.notice = _("Nothing has been said yet")
        return None
    title = state.layout.keys["history"].label
    arrange = state.key("arrange", partial(_history, state, arranging=True))
    if not arranging:
        cells = [Cell.of("say", text, " ".join(text.split()), name="phrase") for text in messages]
        return listing(state, Page("history", ((arrange,),), title=title), cells, across=ACROSS)

    def forget_all() -> None:
        state.said.forget()
        state.last_said = state.taken = ""

    back = _history(state)
    assert back
    ask = partial(
        question, state, f"{state.layout.keys['forget_all'].label}?", "forget_all", forget_all, back
    )
    cells = [phrase_key(" ".join(text.split()), partial(_message, state, text, back)) for text in messages]
    page = Page("arrange", ((state.key("forget_all", ask),),), title=f"{arrange.label}: {title}", parent=back)
    return listing(state, page, cells, across=ACROSS)


def _message(state: State, text: str, back: Page) -> Page:
    def remove() -> None:
        state.said.remove(text)
        state.last_said = state.taken = ""

    groups = (
        (state.key("to_message", partial(to_message, state, text)),),
        (state.key("keep", partial(keep, state, text)),),
        (state.key("remove", remove),),
    )
    return Page("message", groups, title=" ".join(text.split()), parent=back)


COMMANDS: dict[str, Command] = {"history": _history}
