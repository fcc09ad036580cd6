"""The user's own controls. A change that could leave them unable to choose is on trial until they keep it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar, get_args

from emgd import translate as _
from emgd.boards import Cell, Page
from emgd.selection import Action
from emgd_scanning import by_use
from emgd_scanning.keys.lists import in_rows
from emgd_scanning.languages import translate_for
from emgd_scanning.state import RUN, Command, State, Trial
from emgd_scanning.view import Place, Theme

SPEED_STEP, SIZE_STEP = 1.15, 0.1
SMALLEST = 0.4
TRIAL_S, TRIAL_STEPS = 20.0, 15
"""A trial lasts the longer of these."""
SPEECH = ("louder", "quieter", "usual_voice")

T = TypeVar("T")


def use_layout(state: State, name: str) -> None:
    """Change language. The message to be spoken stays."""
    assert state.languages
    state.layout, language, predictor = state.languages.load(name)
    state.preferences.layout = name
    translate_for(state.layout, name)
    state.typed.end()
    draft = state.spoken.text
    state.spoken.load("")
    for message in (state.typed, state.spoken):
        message.language, message.predictor = language, predictor
    state.spoken.load(draft)


def end_trial(state: State, *, keep: bool) -> Page | None:
    if not (trial := state.trial):
        return None
    state.trial = None
    if trial.sensitivity:
        state.send("daemon.sensitivity", change="keep" if keep else "undo")
    if not keep:
        if trial.before.layout != state.preferences.layout:
            use_layout(state, trial.before.layout)
        state.preferences.theme, state.preferences.size = trial.before.theme, trial.before.size
        state.preferences.ranks = trial.before.ranks
        state.pace.scale(trial.before.step / state.preferences.step)
        state.notice = _("Back as it was")
    return state.layout.pages.get(trial.origin, state.home)


def _try(state: State, change: Callable[[], str], *keys: str, origin: str | None = None) -> Page:
    """`change` gives a word on its result. `keys` go on adjusting it.

    Stray presses take what is lit first, so that is the way back, and Keep comes last.
    """
    earlier = state.trial
    before = earlier.before if earlier else state.preferences.model_copy()
    result = change()
    groups = (
        (state.key("undo_change", partial(end_trial, state, keep=False)),),
        (
            *map(state.layout.keys.__getitem__, keys),
            state.key("keep_change", partial(end_trial, state, keep=True)),
        ),
    )
    question = Page("trial", groups, title="  ·  ".join(filter(None, [result, _("Keep this change?")])))
    until = state.now + max(TRIAL_S, TRIAL_STEPS * max(before.step, state.preferences.step))
    if origin is None:
        origin = earlier.origin if earlier else state.page.name if state.page else ""
    state.trial = Trial(before, question, until, origin, "more_sensitive" in keys)
    return question


def _speed(state: State, *, factor: float) -> Page | None:
    def change() -> str:
        state.pace.scale(factor)
        return _("{seconds:.2f} s", seconds=state.preferences.step)

    if factor < 1 or state.trial:
        return _try(state, change, "faster", "slower")
    state.notice = change()
    return None


def _size(state: State, *, by: float) -> Page:
    def change() -> str:
        smallest = min(SMALLEST, state.settings.size)
        state.preferences.size = round(min(max(state.preferences.size + by, smallest), 1), 2)
        return f"{state.preferences.size:.0%}"

    return _try(state, change, "larger", "smaller")


def _theme(state: State) -> Page:
    def change() -> str:
        state.preferences.theme = _after(state.preferences.theme, get_args(Theme))
        return ""

    return _try(state, change, "theme")


def _by_use(state: State) -> Page | None:
    ranks = by_use.ranks(state.preferences.uses)
    if not (rows := by_use.changes(state.layout.home, state.preferences.ranks, ranks)):
        state.notice = _("The most used keys come first already")
        return None

    def change() -> str:
        state.preferences.ranks = ranks
        return rows

    return _try(state, change)


def _sensitivity(state: State, *, way: str) -> Page:
    def change() -> str:
        state.send("daemon.sensitivity", change=way)
        return state.layout.keys[f"{way}_sensitive"].label

    return _try(state, change, "more_sensitive", "less_sensitive")


def _language(state: State) -> Page | None:
    if not state.languages:
        return None

    def choose(name: str, title: str) -> Page:
        def change() -> str:
            use_layout(state, name)
            return title

        return _try(state, change, origin="")

    cells = [
        Cell(title, (Action(RUN, {"command": partial(choose, name, title)}),), name="language")
        for name, title in state.languages.titles.items()
        if name != state.preferences.layout
    ]
    return Page("language", in_rows(cells, 1 + len(cells) // 7), title=state.layout.keys["language"].label)


def _move(state: State) -> None:
    state.preferences.place = _after(state.preferences.place, get_args(Place))


def _after(value: T, values: Sequence[T]) -> T:
    return values[(values.index(value) + 1) % len(values)]


def _send(state: State, *, action: str) -> None:
    state.send(action)


COMMANDS: dict[str, Command] = {
    "faster": partial(_speed, factor=1 / SPEED_STEP),
    "slower": partial(_speed, factor=SPEED_STEP),
    "larger": partial(_size, by=SIZE_STEP),
    "smaller": partial(_size, by=-SIZE_STEP),
    "more_sensitive": partial(_sensitivity, way="more"),
    "less_sensitive": partial(_sensitivity, way="less"),
    "theme": _theme,
    "by_use": _by_use,
    "language": _language,
    "move": _move,
    "next_voice": lambda state: state.voice("next_voice"),
    "recalibrate": partial(_send, action="daemon.recalibrate"),
    **{name: partial(_send, action=f"speech.{name}") for name in SPEECH},
}
