"""Where a board's buttons stand: by its grid, or by their own positions where they all have them."""

import math
from typing import NamedTuple

from emgd.boards.model import MOST_ACROSS, Spot
from emgd.boards.obf import values
from emgd.boards.obf.package import Json
from emgd.errors import EmgdError
from emgd.i18n import translate as _

ROOMIEST = 10_000
"""Spots of a grid in a file, most of which may be empty."""
CLOSE = 0.02
"""Of the board's width or height: a position may move so far to meet a line of the grid."""


class Placed(NamedTuple):
    button: Json
    row: int
    column: int
    rows: int = 1
    columns: int = 1

    @property
    def spots(self) -> list[Spot]:
        return [(self.row + r, self.column + c) for r in range(self.rows) for c in range(self.columns)]


class Grid(NamedTuple):
    rows: int
    columns: int
    placed: list[Placed]
    rearranged: bool = False


def grid_of(board: Json) -> Grid:
    buttons, grid = values.records(board.get("buttons")), values.table(board.get("grid"))
    rows, columns = (max(int(values.number(grid.get(key)) or 0), 0) for key in ("rows", "columns"))
    order = grid.get("order") if isinstance(grid.get("order"), list) else None
    if order and not any(isinstance(line, list) for line in order):
        order = [order[at : at + (columns or 6)] for at in range(0, len(order), columns or 6)]
    if order:
        lines = [line if isinstance(line, list) else [] for line in order]
        rows, columns = max(rows, len(lines)), max(columns, *map(len, lines), 1)
        _require_size(rows * columns, ROOMIEST)
        found = Grid(rows, columns, _in_order(buttons, lines))
        buttons = list({id(each.button): each.button for each in found.placed}.values()) or buttons
    else:
        columns = columns or math.ceil(math.sqrt(len(buttons))) or 1
        rows = max(rows, math.ceil(len(buttons) / columns), 1)
        _require_size(rows * columns, ROOMIEST)
        found = Grid(rows, columns, [Placed(each, *divmod(n, columns)) for n, each in enumerate(buttons)])
    _require_size(len(found.placed), MOST_ACROSS**2)
    if max(rows, columns) > MOST_ACROSS:
        found = _rearranged(found.placed)
    return _by_position(buttons, found) or found


def _rearranged(placed: list[Placed]) -> Grid:
    """In the same order. Cboard writes any board six across, however long that makes it."""
    columns = min(math.ceil(math.sqrt(1.5 * len(placed))) or 1, MOST_ACROSS)
    ordered = sorted(placed, key=lambda each: (each.row, each.column))
    anew = [Placed(each.button, *divmod(number, columns)) for number, each in enumerate(ordered)]
    return Grid(math.ceil(len(placed) / columns) or 1, columns, anew, rearranged=True)


def _require_size(spots: int, most: int) -> None:
    if spots > most:
        cause = _("the board is too large for {most} rows and columns", most=MOST_ACROSS)
        raise EmgdError(cause, remedy=_("split it into smaller boards"))


def _in_order(buttons: list[Json], lines: list[list[object]]) -> list[Placed]:
    """An id that fills a rectangle is one large button."""
    by_id: dict[str, list[Json]] = {}
    for button in buttons:
        by_id.setdefault(values.text(button.get("id")), []).append(button)
    spots: dict[str, list[Spot]] = {}
    for row, line in enumerate(lines):
        for column, entry in enumerate(line):
            if (id := values.text(entry)) and id in by_id:
                spots.setdefault(id, []).append((row, column))
    placed = []
    for id, own in spots.items():
        (top, left), (bottom, right), namesakes = own[0], own[-1], by_id[id]
        whole = Placed(namesakes[0], top, left, bottom - top + 1, right - left + 1)
        if len(namesakes) == 1 and whole.spots == own:
            placed.append(whole)
        else:
            placed += [Placed(namesakes[min(n, len(namesakes) - 1)], *spot) for n, spot in enumerate(own)]
    return placed


def _by_position(buttons: list[Json], grid: Grid) -> Grid | None:
    """On the coarsest grid that fits the positions. None if one has none, or two would overlap."""
    frames = []
    for button in buttons:
        left, top, width, height = (
            values.number(button.get(key)) for key in ("left", "top", "width", "height")
        )
        if left is None or top is None or not width or not height:
            return None
        if min(left, top, width, height) < 0 or max(left + width, top + height) > 1 + CLOSE:
            return None
        frames.append((top, top + height, left, left + width))
    if not frames:
        return None
    rows = _divisions([edge for frame in frames for edge in frame[:2]], grid.rows)
    columns = _divisions([edge for frame in frames for edge in frame[2:]], grid.columns)
    placed = []
    for button, (top, bottom, left, right) in zip(buttons, frames, strict=True):
        row, column = min(round(top * rows), rows - 1), min(round(left * columns), columns - 1)
        size = max(round(bottom * rows) - row, 1), max(round(right * columns) - column, 1)
        placed.append(Placed(button, row, column, *size))
    spots = [spot for each in placed for spot in each.spots]
    return Grid(rows, columns, placed) if len(spots) == len(set(spots)) else None


def _divisions(edges: list[float], stated: int) -> int:
    def fits(count: int) -> bool:
        return all(abs(edge - round(edge * count) / count) <= CLOSE for edge in edges)

    return next(filter(fits, (stated, *range(1, MOST_ACROSS))), MOST_ACROSS)
