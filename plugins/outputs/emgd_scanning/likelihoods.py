"""How likely each key of the first page is to be wanted next, for the clocks and for the order of a scan."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from emgd.boards import Cell, Page
from emgd_scanning.state import State

COMMANDS = {"undo": 0.03, "delete": 0.015, "speak": 0.015, "shift": 0.01, "alarm": 0.01}
OTHER, ANSWER, SIGN, UNRATED_OFFER = 0.004, 0.15, 0.015, 0.05
LEAST_TYPED = 0.1
"""The letters' share, however sure the suggestions are."""
DOUBT = 0.08
"""The part of that share which ignores the model, for names and slips."""


def weighed(state: State, page: Page) -> Page:
    message = state.message
    ask = None if message.private else getattr(message.predictor, "next_letters", None)
    expected: dict[str, float] = ask(message.context + message.before) if ask else {}
    letters = [cell for cell in page.cells if _letter(cell)]
    typed = max(1 - sum(_offer(cell) for cell in page.cells if cell.does("complete")), LEAST_TYPED)
    # Whoever wants a word that is on offer takes it, and not its next letter.
    left = defaultdict(float, expected)
    for cell in page.cells:
        rest = (cell.value_of("complete") or "").lower()
        if rest[:1] in expected and not cell.actions[0].arguments.get("erase"):
            left[rest[0]] = max(left[rest[0]] - _offer(cell), expected[rest[0]] / 4)
    # A letter with a mark is begun with the plain one.
    keys = set(map(_letter, letters))
    marked = {
        new: old for marks in message.language.marks.values() for old, new in marks.items() if old in keys
    }
    for letter in marked.keys() - keys:
        left[marked[letter]] += left.pop(letter, 0.0)
    total = sum(left.values())

    def likelihood(cell: Cell) -> float:
        if cell.does("complete"):
            return _offer(cell)
        if letter := _letter(cell):
            even = 1 / len(letters)
            return typed * (DOUBT * even + (1 - DOUBT) * (left.get(letter, 0) / total if total else even))
        if cell.name in ("yes", "no", "topics") and not state.writing:
            return ANSWER
        if cell.name in ("point", "controls", "programs") and state.writing:
            return OTHER / 3  # they are three ways to leave the message
        return COMMANDS.get(cell.name, SIGN if cell.does("type", *message.language.marks) else OTHER)

    groups = (tuple(replace(cell, likelihood=likelihood(cell)) for cell in cells) for cells in page.groups)
    return replace(page, groups=tuple(groups))


def likely_first(page: Page) -> dict[int, Sequence[int]]:
    """A menu's `orders` for a weighed page. Only letters change turns, so that Help! keeps its own.

    Rows keep their order too: an early one would often pass while the user still read the suggestions.
    """

    def order(cells: Sequence[Cell]) -> list[int]:
        letters = [at for at, cell in enumerate(cells) if _letter(cell)]
        best = iter(sorted(letters, key=lambda at: -cells[at].likelihood))
        return [next(best) if at in letters else at for at, cell in enumerate(cells) if cell.selectable]

    return {row: order(cells) for row, cells in enumerate(page.groups)}


def _offer(cell: Cell) -> float:
    """A model that cannot say leaves a suggestion's likelihood at 0."""
    return cell.likelihood or UNRATED_OFFER


def _letter(cell: Cell) -> str:
    text = cell.value_of("type") or ""
    return text.lower() if len(text) == 1 and (text.isalpha() or text in " '") else ""
