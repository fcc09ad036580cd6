"""The open board, scanning at the profile's pace. It speaks and follows links, and works nothing else."""

import time
from collections.abc import Callable

from emgd.apps.editor.model.boards import BoardEditing
from emgd.apps.editor.model.session import Session
from emgd.boards import Cell, page_of
from emgd.boards.model import Board, Button
from emgd.boards.offer import area_of
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.selection import BACK, Menu, Method, Selector, Target, Timing

Area = tuple[float, float, float, float]


class Preview:
    def __init__(
        self,
        session: Session,
        editing: BoardEditing,
        chosen: Callable[[Button], object],
        now: Callable[[], float] = time.monotonic,
    ) -> None:
        self._editing, self._chosen, self._now = editing, chosen, now
        # It has one button, and draws a light but no clocks.
        offered = session.registry.offers("methods").values()
        methods = [each for each in offered if not (each.needs or each.has_dials)]
        if not methods:
            raise EmgdError(_("No plugin that scans is installed."))
        self._method: Method = methods[0](Timing(_step_of(session), page_loops=0), Menu(()))
        self._board: Board | None = None
        self._way: list[str] = []

    @property
    def back_is_lit(self) -> bool:
        return bool(self._method.frame and self._method.frame.lit == BACK)

    def tick(self) -> bool:
        """True if it looks different now."""
        frame, board = self._method.frame, self._editing.board
        if edited := board is not self._board:
            self._board = board
            self._start()
        self._method.tick(self._now())
        if self._method.frame:
            self._method.confirm(self._method.frame.id)
        return edited or self._method.frame is not frame

    def areas(self) -> tuple[set[Area], set[Area]]:
        """Of the cells that are lit, and of those that can still be chosen."""
        frame, lit = self._method.frame, set[Area]()
        if frame and frame.lit:
            menu, index = frame.menu.follow(frame.lit)
            lit = _areas(menu.targets[index])
        return lit, {area for target in self._method.menu.targets for area in _areas(target)}

    def press(self) -> None:
        now, board = self._now(), self._board
        if not (board and (choice := self._method.select(now, now))):
            return
        menu = choice.frame.menu
        outcome = menu.choose(choice.route) if choice.route else None
        if isinstance(outcome, Menu):
            self._method.start(outcome, now)
            return
        if outcome:
            button = next(each for each in board.buttons if area_of(board, each) in _areas(outcome))
            self._chosen(button)
            self._follow(board, button)
        elif menu.is_page:
            self._editing.open(self._way.pop())
        self._board = self._editing.board
        self._start()

    def _follow(self, board: Board, button: Button) -> None:
        actions = {step.action for step in button.steps}
        if button.link:
            self._way.append(board.id)
            self._editing.open(button.link)
        elif self._way and "previous_board" in actions:
            self._editing.open(self._way.pop())
        elif self._way and ("first_board" in actions or not board.stay):
            self._editing.open(self._way[0])
            self._way = []

    def _start(self) -> None:
        self._method.stop()
        if self._board and (page := page_of(self._editing.library, self._board)).groups:
            self._method.start(page.menu(Menu((), is_page=True) if self._way else None), self._now())


def _areas(target: Target) -> set[Area]:
    return {each.area for each in target.members or [target] if isinstance(each, Cell) and each.area}


def _step_of(session: Session) -> float:
    for part in session.document.profile.outputs.values():
        if issubclass(part.factory, Selector) and part.factory.step_setting:
            return float(getattr(part.settings, part.factory.step_setting))
    return Timing.step
