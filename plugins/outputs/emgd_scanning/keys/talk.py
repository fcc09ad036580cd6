"""The keys of a conversation."""

from functools import partial

from emgd import translate as _
from emgd.boards import Page
from emgd_scanning.state import Command, State


def say(state: State, text: str) -> None:
    """Speak at once. The message stays as it is."""
    state.voice("say", text=text)
    state.last_said, state.said_at = text, state.now
    if state.message.text or not state.talking:
        state.notice = f"“{text}”"
    # Yes and No are nearer where they stand.
    if not any(cell.value_of("say") == text for cells in state.layout.talk_groups for cell in cells):
        with state.guarded():
            state.said.add(text)


def at_hand(state: State) -> str:
    """The message, or else the last one. Never anything private."""
    if state.message.private:
        return ""
    return (state.spoken.text.strip() or state.last_said) if state.talking else state.typed.latest


def _speak(state: State) -> Page | None:
    if not (text := at_hand(state)):
        state.notice = _("Private text is not spoken") if state.message.private else _("Nothing to say")
        return None
    if state.talking:
        state.taken = state.spoken.text or state.taken
    state.message.end()
    say(state, text)
    return state.home if state.talking else None


def _again(state: State) -> None:
    with state.guarded():
        if text := state.last_said or next(iter(state.said.messages), ""):
            say(state, text)
        else:
            state.notice = _("Nothing to say")


def _clear(state: State) -> None:
    state.said_at = float("-inf")
    if not state.talking:
        state.typed.end()
    elif state.spoken.text:
        state.taken = "" if state.spoken.private else state.spoken.text
        state.spoken.load("")
        state.notice = _("{undo} brings it back", undo=state.layout.keys["undo"].label) if state.taken else ""


def to_message(state: State, text: str) -> Page:
    """Write it at the caret, to be changed or added to."""
    state.message.type(" ".join(text.split()) + state.message.language.space, suggested=True)
    return state.home


def _switch(state: State, *, talking: bool) -> Page:
    """Each message waits as it is. A modifier or Repeat from one must not act in the other."""
    state.message.modifiers.clear()
    state.preferences.talking, state.repeatable, state.boards.first = talking, None, None
    state.echo = state.layout.keys["talking" if state.talking else "typing"].label * state.settings.cues
    return state.layout.home


def _show(state: State) -> None:
    state.large = not (state.large and state.talking)
    if not state.talking:
        _switch(state, talking=True)


def _read_back(state: State) -> None:
    state.echo = at_hand(state)


COMMANDS: dict[str, Command] = {
    "talk": partial(_switch, talking=True),
    "write": partial(_switch, talking=False),
    "say": say,
    "speak": _speak,
    "again": _again,
    "hush": lambda state: state.send("speech.hush"),
    "clear": _clear,
    "show": _show,
    "read_back": _read_back,
}
