"""What typing costs a simulated user who takes time and errs, and who mends each mistake on the real keyboard."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from emgd import EmgdError
from emgd import translate as _
from emgd.boards import Layout
from emgd.prediction import Model, Suggestion
from emgd.selection import BACK, Route, Simulation, User, route_to
from emgd_scanning.keyboard import Keyboard
from emgd_scanning.preferences import of_profile
from emgd_scanning.settings import NEW_PROFILE, ScanningSettings
from emgd_scanning.typist import Untypable, finished, wanted

FLAWLESS = User(reaction=0.5, spread=0, clock_spread=0, finding=0, reading=0, recovery=0, missed=0)
PATIENCE = 40
"""Steps' worth of time for each character. After that the user gives the phrase up."""
MOST_WRONG = 20
"""They also give it up with so many characters to take back."""


@dataclass
class Result:
    characters: int
    seconds: float
    steps: int
    presses: int
    choices: int
    wrong: int
    given_up: int
    """Phrases. Their time counts, and their characters do not."""


class Remembering:
    """A predictor that learns nothing, and so need work out each answer only once."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._answers: dict[tuple[str, int | None], Any] = {}

    def suggest(self, text: str, count: int) -> list[Suggestion]:
        if (text, count) not in self._answers:
            self._answers[text, count] = self.model.suggest(text, count)
        return list(self._answers[text, count])

    def next_letters(self, text: str) -> dict[str, float]:
        if (text, None) not in self._answers:
            self._answers[text, None] = self.model.next_letters(text)
        return dict(self._answers[text, None])

    def draft(self, text: str) -> None: ...
    def finish(self, text: str) -> None: ...


class Field:
    """A text field. It is `spoilt` by a key whose effect the user could not simply delete."""

    text, spoilt = "", False

    def __call__(self, action: str, **arguments: Any) -> None:
        if action == "keyboard.type" or arguments.get("key") == "enter":
            self.text += arguments.get("text", "\n")
        elif arguments.get("key") == "backspace":
            self.text = self.text[:-1]
        else:
            self.spoilt |= action.startswith(("keyboard.", "mouse."))


class _Lost(Exception):
    """Stray presses have led so far that the user begins the phrase again."""


def simulate(
    phrases: Mapping[str, str],
    layout: Layout,
    predictor: Remembering | None,
    user: User,
    method: str = "auto",
    seed: int = 0,
    **changes: Any,
) -> Result:
    """Type the phrases one after another, from a new profile with `changes` and the step of a reaction test."""
    settings = ScanningSettings(**NEW_PROFILE | {"method": method, "step": user.step} | changes)
    preferences, simulation = of_profile(settings), Simulation(user, seed)
    caseless = all(phrase == phrase.lower() for phrase in phrases.values())
    characters = given_up = 0
    keyboard, field = None, Field()
    for phrase in phrases.values():
        limit, done = simulation.now + PATIENCE * settings.step * (len(phrase) + 2), False
        while simulation.now < limit:
            keyboard = keyboard or Keyboard(settings, layout, preferences, predictor, field, set())
            keyboard.message.load("")
            field.text, field.spoilt = "", False
            keyboard.start(simulation.now)
            try:
                done = _type(simulation, keyboard, field, phrase, limit, caseless=caseless)
                break
            except (_Lost, Untypable):
                simulation.presses += 1  # to clear the field
                simulation.now += user.finding + user.step
                keyboard, preferences.talking = None, False
        characters, given_up = characters + len(phrase) * done, given_up + (not done)
    if not characters:
        cause = _("the simulated user finished no phrase")
        raise EmgdError(cause, remedy=_("try fewer stray presses, or another method or layout."))
    counts = simulation.steps, simulation.presses, simulation.choices, simulation.wrong
    return Result(characters, simulation.now, *counts, given_up)


def _type(
    simulation: Simulation, keyboard: Keyboard, field: Field, phrase: str, limit: float, *, caseless: bool
) -> bool:
    def aim() -> Route:
        return _aim(keyboard, field, phrase, caseless=caseless)

    while not finished(field.text, phrase, caseless=caseless):
        right = os.path.commonprefix([field.text.lower(), phrase.lower()])  # noqa: RUF071 (they are not paths)
        if simulation.now >= limit or len(field.text) - len(right) > MOST_WRONG:
            return False
        simulation.advance(keyboard, aim)
    return True


def _aim(keyboard: Keyboard, field: Field, phrase: str, *, caseless: bool) -> Route:
    """As the error-free user's, after the ways out of wherever a wrong key may have led."""
    state, menu, message = keyboard.state, keyboard.menu, keyboard.message
    page = menu.parent if menu.parent and menu.group is not None else menu
    if field.spoilt or message.private or state.trial or any(message.modifiers.values()):
        raise _Lost
    if page.name not in keyboard.layout.pages or (state.talking and page.parent):
        return BACK
    # Speak and Enter end the message, and leave its text in the field.
    earlier = field.text.removesuffix(state.typed.text)
    way_out = ""
    if state.talking:
        way_out = "write"
    elif not phrase.startswith(earlier.lower() if caseless else earlier):
        way_out = "undo" if message.text else "delete"
    elif message.shortcut:
        way_out = "undo"
    if not way_out:
        return wanted(keyboard, phrase[len(earlier) :], caseless=caseless)
    route = route_to(page, next((key for __, key in page.leaves() if key.does(way_out)), None))
    if not route and not page.parent:
        raise _Lost
    if menu is page:
        return route
    return route[1:] if route[:1] == (menu.group,) else BACK
