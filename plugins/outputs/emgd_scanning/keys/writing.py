"""The keys that change the message, press keys and click."""

from collections.abc import Callable
from functools import partial

from emgd import translate as _
from emgd.boards import Page
from emgd.selection import Action
from emgd_scanning.state import Command, State

CLICKS = {"click": "click", "double_click": "double", "right_click": "right"}
SCROLLS = {"scroll_up": -1, "scroll_down": 1}
NOTCH, TOOLBARS, MOST_NOTCHES = 0.16, 0.17, 5
"""As shares of the screen's height: the furthest that programs move for a notch, and what never scrolls."""
REPEATABLE = ("type", "press", "say", "delete", "delete_word", *SCROLLS)


def resolved(state: State, action: Action) -> Action:
    """What an action comes to with the modifiers in force, and Repeat with the last key."""
    message = state.message
    if action.name == "repeat" and state.repeatable:
        action = state.repeatable
    name, value = action.name, action.value
    if name == "type" and message.shortcut and len(value) == 1 and value.isascii():
        name, value = "press", "space" if value == " " else value.lower()
    if name == "press":
        action = Action(name, {"key": message.chord(value)})
    if name in REPEATABLE:
        state.repeatable = action
    return action


def _type(state: State, text: str, erase: int = 0, *, suggested: bool = False) -> None:
    message = state.message
    if state.talking and len(message.text) >= message.LONGEST:  # a new one would begin, with this unsaid
        state.notice = _("The message is full. Speak it, or clear it.")
    else:
        message.type(text, suggested=suggested, erase=erase)


def _press(state: State, key: str) -> None:
    if not state.talking:
        state.typed.press(key)
    elif key in ("enter", "space"):
        _type(state, "\n" if key == "enter" else " ")
    elif key == "backspace":
        state.spoken.delete()
    elif not state.spoken.move(key):
        state.spoken.modifiers.clear()


def _modifier(state: State, name: str) -> None:
    state.message.toggle(name)


def _undo(state: State) -> None:
    if state.message.undo():
        return
    if state.talking and state.taken and not state.spoken.text:
        state.spoken.load(state.taken)
        state.taken = ""
    else:
        state.notice = _("Nothing to undo")


def _correction(command: Callable[[State], None]) -> Command:
    def counted(state: State) -> None:
        state.pace.corrected()
        state.count("corrections")
        command(state)

    return counted


def _click(state: State, *, how: str) -> None:
    message = state.message
    if message.modifiers:
        state.send("mouse.click_with", key="+".join(message.modifiers), how=how)
        message.modifiers = {name: locked for name, locked in message.modifiers.items() if locked}
    else:
        state.send(f"mouse.{how}")
    state.typed.end()


def _scroll(state: State, *, dy: int) -> None:
    """Never further than can be seen, so that no text goes by unread."""
    dy *= min(max(int((state.uncovered - TOOLBARS) / NOTCH), 1), MOST_NOTCHES)
    state.send("mouse.scroll", dy=dy)


def toggle_private(state: State) -> None:
    state.message.private = not state.message.private


def _page(state: State, name: str) -> Page | None:
    return state.layout.pages.get(name, state.page)


COMMANDS: dict[str, Command] = {
    "type": _type,
    "complete": partial(_type, suggested=True),
    "press": _press,
    "modifier": _modifier,
    "delete": _correction(lambda state: state.message.delete()),
    "delete_word": _correction(lambda state: state.message.delete_word()),
    "undo": _correction(_undo),
    "new_message": lambda state: state.message.end(),
    "private": toggle_private,
    "page": _page,
    **{name: partial(_click, how=how) for name, how in CLICKS.items()},
    **{name: partial(_scroll, dy=dy) for name, dy in SCROLLS.items()},
}
