"""Pages that the keyboard makes itself: lists and questions."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from emgd.boards import Cell, Page
from emgd_scanning.state import State

ACROSS, DOWN = 3, 6
ON_A_PAGE = ACROSS * DOWN


def in_rows(cells: Sequence[Cell], across: int = ACROSS) -> tuple[tuple[Cell, ...], ...]:
    """The last row is filled up with gaps, so that every key is as wide as the others."""
    cells = [*cells, *[Cell()] * (-len(cells) % across)]
    return tuple(tuple(cells[at : at + across]) for at in range(0, len(cells), across))


def listing(
    state: State, page: Page, cells: Sequence[Cell], start: int = 0, across: int = ACROSS, down: int = DOWN
) -> Page:
    """`page` with one pageful of `cells` above its groups, and if there are more, a key that turns to them."""
    most, groups = across * down, page.groups
    if len(cells) > most:
        following = start + most if start + most < len(cells) else 0
        turn = state.key("next_page", lambda: listing(state, page, cells, following, across, down))
        groups = (*groups[:-1], (*(groups[-1] if groups else ()), turn))
    rows = in_rows(cells[start : start + most], across)
    # Rows of gaps keep a short list's keys from growing, and the last row in its place.
    empty = ((Cell(),) * across,) * (down - len(rows)) if not page.phrases else ()
    return replace(page, groups=(*rows, *empty, *groups), phrases=None)


def question(state: State, title: str, key: str, command: Callable[[], Page | None], back: Page) -> Page:
    """The way out comes first, so that a second, stray press does no harm."""
    groups = ((state.key("cancel", lambda: back),), (state.key(key, command),))
    return Page("question", groups, title=title, parent=back)
