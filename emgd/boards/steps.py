"""What a cell may do: at once, when it has been allowed, and never."""

import unicodedata
from collections.abc import Iterator, Sequence

from emgd.boards.model import Step
from emgd.i18n import translate as _

FREE = frozenset(
    {"spell", "speak", "clear", "backspace", "first_board", "previous_board", "again", "hush", "show"}
)
"""These only speak and compose, so they need no permission."""
ARGUMENT = {"spell": "text", "source": "name"}
"""The keyboard's other actions take none."""
# An output's table may have any name, so its actions are known by their verbs.
_KEYS = ("press", "hold", "toggle")
_LAUNCHES = ("launch", "open", "run", "start", "execute")


def own_actions() -> dict[str, str]:
    """Those of the keyboard that a cell may have, with their plain names."""
    return {
        "speak": _("Speak the sentence"),
        "backspace": _("Delete the last word or letter"),
        "clear": _("Clear the sentence"),
        "spell": _("Add letters to the sentence"),
        "again": _("Say the last message again"),
        "hush": _("Stop speaking"),
        "show": _("Show the sentence large"),
        "first_board": _("Go to the first board"),
        "previous_board": _("Go back one board"),
        "talk": _("Open the keyboard, to talk"),
        "write": _("Open the keyboard, to type"),
        "topics": _("Open the phrases"),
        "history": _("Open what was said before"),
        "source": _("Open a list, such as the room"),
        "alarm": _("Call for help"),
        "bell": _("Ring the bell"),
        "rest": _("Pause emgd"),
        "slower": _("Scan more slowly"),
        "faster": _("Scan faster"),
        "louder": _("Speak louder"),
        "quieter": _("Speak more quietly"),
        "recalibrate": _("Recalibrate the muscle"),
    }


def needs_permission(steps: Sequence[Step]) -> bool:
    return any(step.action not in FREE for step in steps)


def refusal(steps: Sequence[Step]) -> str:
    """Why no cell may have these steps, whoever allows it. Empty if one may."""
    outside = [step for step in steps if "." in step.action]
    for step in steps:
        if step not in outside and not _is_own(step):
            return _("emgd has no action '{action}' with those details", action=step.action)
        if _verb(step) == "arm":
            return _("no cell can arm a wheelchair")
        if _verb(step) == "confirm":
            return _("no cell can answer a question for the user")
        if any(
            unicodedata.category(c) in ("Cc", "Zl", "Zp") for text in _texts(step.arguments) for c in text
        ):
            return _("a cell's text cannot hold Enter, Tab or another control character")
    typing = [step for step in outside if _verb(step) == "type"]
    if typing and len(typing) < len(outside):
        return _("a cell that types into a program cannot also press a key, click or work anything else")
    # Keys can spell a command as well as text can.
    if sum(map(_presses_or_launches, outside)) > 1:
        return _("a cell can press one key or chord, or start one program, and no more")
    return ""


def reaches_programs(step: Step) -> bool:
    """It types, presses a key or works the mouse."""
    output = step.action.partition(".")[0]
    return "." in step.action and (
        output in ("keyboard", "mouse") or _verb(step) == "type" or "key" in step.arguments
    )


def spelt_out(step: Step, title: str = "") -> str:
    """For whoever is to allow it: nothing is left out."""
    details = ", ".join(f"{name} = {value!r}" for name, value in step.arguments.items())
    title = title or own_actions().get(step.action, step.action)
    return f"{title} ({details})" if details else title


def _is_own(step: Step) -> bool:
    wanted = {ARGUMENT[step.action]} if step.action in ARGUMENT else set()
    plain = all(isinstance(value, str) and 0 < len(value) <= 200 for value in step.arguments.values())
    return step.action in own_actions() and set(step.arguments) == wanted and plain


def _verb(step: Step) -> str:
    return step.action.partition(".")[2]


def _presses_or_launches(step: Step) -> bool:
    return _verb(step) in _LAUNCHES or (_verb(step) in _KEYS and "key" in step.arguments)


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _texts(each)
