"""A method's lesson: find the star among ever more keys. Nothing is typed, and the way back ends it."""

from functools import partial

from emgd import translate as _
from emgd.boards import Cell, Page
from emgd.selection import Action
from emgd_scanning.keys.lists import in_rows
from emgd_scanning.state import RUN, Command, State

ROUNDS = ((1, 1, 0), (1, 1, 0), (4, 2, 1), (4, 2, 2), (12, 4, 6), (12, 4, 9))
"""How many keys, how many of them across, and which is the star."""


def first_lesson(state: State) -> Page | None:
    """For someone whose method has a lesson, and has learned nothing of them yet."""
    return None if state.preferences.learned.get(state.settings.method) else _round(state)


def _round(state: State, number: int = 0) -> Page | None:
    if not (sentences := state.method.lesson()):
        return None
    if number == len(ROUNDS):
        state.notice = _("Well done. Choose any key in the same way.")
        return None
    count, across, star = ROUNDS[number]

    def again() -> Page | None:
        state.notice = _("That was another key. Try again.")
        return _round(state, number)

    onwards = Action(RUN, {"command": partial(_round, state, number + 1)})
    cells = [Cell(chr(ord("A") + at), (Action(RUN, {"command": again}),)) for at in range(count)]
    cells[star] = Cell(_("Star"), (onwards,), name="yes", icon="star")
    title = f"{number + 1}/{len(ROUNDS)}  {sentences[number * len(sentences) // len(ROUNDS)]}"
    return Page("lesson", in_rows(cells, across), title=title)


COMMANDS: dict[str, Command] = {"lesson": _round}
