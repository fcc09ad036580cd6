"""Calling someone, resting, and changing mode."""

from emgd import translate as _
from emgd.boards import Page
from emgd_scanning.state import Command, State


def confirm_stop(state: State) -> Page:
    """Someone in distress may press and press, and what is lit first must then keep the call going."""
    groups = (
        (state.key("keep_calling", lambda: None),),
        (state.key("stop_call", lambda: state.send("daemon.silence")),),
    )
    return Page("stop_call", groups, title=_("Has someone come?"))


def _alarm(state: State) -> Page | None:
    # A second `speech.alarm` would silence the first.
    if (call := state.situation.call) and call.kind == "help":
        return confirm_stop(state)
    state.send("speech.alarm")
    return None


COMMANDS: dict[str, Command] = {
    "alarm": _alarm,
    "bell": lambda state: state.send("speech.bell"),
    "rest": lambda state: state.send("daemon.pause"),
    "next_mode": lambda state: state.send("daemon.next_mode"),
    "mode": lambda state, name: state.send("daemon.mode", name=name),
}
