"""From a stored board to the page that a user scans."""

from itertools import groupby

from emgd.boards.cell import Cell
from emgd.boards.library import Library
from emgd.boards.model import Board, Button, Step
from emgd.boards.page import Groups, Page
from emgd.boards.steps import reaches_programs, refusal
from emgd.i18n import translate as _
from emgd.selection import Action

ALPHABET = 15
"""A board with fewer spelling cells than this has endings, such as -s, rather than a keyboard."""


def page_of(library: Library, board: Board, *, talk_only: bool = False) -> Page:
    """Its cells have only the actions that they may have here and now."""
    titles = {each.id: each.title for each in library.read().boards}
    endings = sum(step.action == "spell" for button in board.buttons for step in button.steps) < ALPHABET
    cells = []
    for button in board.buttons:
        if not button.shows:
            continue
        picture = library.media / button.picture if button.picture else None
        actions = []
        if button.words or button.sound:
            actions.append(Action("words", {"text": button.words, "sound": button.sound, "picture": picture}))
        if _may_run(library, board, button, talk_only):
            actions += [_action(step, endings) for step in button.steps]
        else:
            actions.append(Action("held"))
        if button.link in titles:
            actions.append(Action("board", {"name": button.link}))
        name = button.label or button.words or titles.get(button.link, "")
        cell = Cell(
            button.label if picture else name or "…",
            tuple(actions) or (Action("gap"),),
            button.cue or name or _("Picture"),
            picture,
            area=area_of(board, button),
            fill=button.fill,
            border=button.border,
        )
        cells.append(cell)
    return Page(
        board.id,
        _grouped(cells, board.scan),
        "columns" if board.scan == "columns" else "rows",
        board.stay,
        board=board,
    )


def area_of(board: Board, button: Button) -> tuple[float, float, float, float]:
    return (
        button.column / board.columns,
        button.row / board.rows,
        button.columns / board.columns,
        button.rows / board.rows,
    )


def _may_run(library: Library, board: Board, button: Button, talk_only: bool) -> bool:
    if not button.steps:
        return True
    barred = refusal(button.steps) or (talk_only and any(map(reaches_programs, button.steps)))
    return not barred and not library.is_held(board, button)


def _action(step: Step, endings: bool) -> Action:
    return Action(step.action, dict(step.arguments) | ({"ending": endings} if step.action == "spell" else {}))


def _grouped(cells: list[Cell], scan: str) -> Groups:
    """A large cell belongs to its first row or column. A lone group is scanned cell by cell, to save a press."""

    def place(cell: Cell) -> tuple[float, float]:
        left, top = (cell.area or (0, 0))[:2]
        return (left, top) if scan == "columns" else (top, left)

    cells = sorted(cells, key=place)
    groups = tuple(tuple(group) for __, group in groupby(cells, lambda cell: place(cell)[0]))
    return tuple((cell,) for cell in cells) if scan == "cells" or len(groups) == 1 else groups
