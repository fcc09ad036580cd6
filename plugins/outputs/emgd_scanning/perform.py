"""One action of a key."""

from emgd import EmgdError
from emgd.boards import Page
from emgd.selection import Action
from emgd_scanning import echo
from emgd_scanning.keys import COMMANDS
from emgd_scanning.keys.writing import resolved
from emgd_scanning.state import RUN, State

_MAY_END_IT = ("speak", "clear", "new_message", "private", "press", "words")
"""When the message changes after one of these, nothing has been written."""


def perform(state: State, action: Action) -> Page | None:
    """Gives the page that it leads to, if any."""
    page, state.acted_at = None, state.now
    message, action = state.message, resolved(state, action)
    text, before, finished, private = message.text, message.before, message.finished, message.private
    try:
        if action.name == RUN:
            page = action.arguments["command"]()
        elif action.name in COMMANDS:
            page = COMMANDS[action.name](state, **action.arguments)
        elif action.name in message.language.marks:
            message.mark(action.name)
        elif "." in action.name:
            state.send(action.name, **action.arguments)
    except EmgdError as error:
        state.failed(error)
    # Any key may end it too, as a click does, and the end of Private must not be echoed as a deletion.
    ended = (message.finished != finished and not message.text) or message.private != private
    changed = message.text != text and action.name not in _MAY_END_IT and not ended
    if changed:
        state.echo = echo.of_change(state, before, message.before)
        state.said_at = float("-inf")
    on_the_way = bool(state.message.text) and (changed or action.name in ("page", "press"))
    state.writing = on_the_way or action.name == "modifier"
    return page
