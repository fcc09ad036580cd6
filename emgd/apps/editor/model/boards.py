"""Changing a person's boards. Each change is saved at once, and can be undone."""

from collections.abc import Callable, Sequence
from typing import Any

from pydantic import ValidationError

from emgd.boards.library import BoardSet, Library
from emgd.boards.media import Media
from emgd.boards.model import MOST_ACROSS, MOST_STEPS, Board, Button, Collection, Licence, Spot, Step
from emgd.boards.steps import FREE, refusal
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.person import Person

UNDO_DEPTH = 100


class BoardEditing:
    """`id` is the board that is open, and `spot` the cell that is chosen on it."""

    def __init__(self, person: Person, changed: Callable[[], object] = lambda: None) -> None:
        self.person, self.library, self._changed = person, Library(person), changed
        self.id = ""
        self.spot: Spot = (0, 0)
        self._undo: list[tuple[Collection, str]] = []
        self._redo: list[tuple[Collection, str]] = []
        self._left: Collection | None = None
        self._typing: object = None

    @property
    def board(self) -> Board | None:
        collection = self.library.read()
        return (
            collection.find(self.id)
            or collection.find(collection.start)
            or next(iter(collection.boards), None)
        )

    @property
    def button(self) -> Button:
        """An empty spot gives an empty one."""
        return (self.board and self.board.at(self.spot)) or Button(row=self.spot[0], column=self.spot[1])

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    def open(self, id: str) -> None:
        self.id, self.spot = id, (0, 0)
        self._changed()

    def choose(self, spot: Spot) -> None:
        self.spot = spot
        self._changed()

    def undo(self) -> None:
        self._restore(self._undo, self._redo)

    def redo(self) -> None:
        self._restore(self._redo, self._undo)

    def add(self, new: BoardSet, *, trusted: bool) -> None:
        if trusted:
            self.library.allow((board, button) for board in new.boards for button in board.buttons)
        self._step(lambda: self.library.add(new))
        self.open(new.boards[0].id)

    def remove(self, ids: Sequence[str]) -> None:
        self._change(lambda collection: collection.remove(*ids))
        self.open("")

    def start_here(self, on: bool) -> None:
        id = self._open().id
        self._change(lambda collection: setattr(collection, "start", id if on else ""))

    def set_board(self, **changes: Any) -> None:
        """A smaller grid never costs a cell."""
        board, remedy = self._open(), _("move or clear the cells that are in the way")
        changed = _checked(lambda: board.but(**changes), _("a cell would be left outside the grid"), remedy)
        self.spot = min(self.spot[0], changed.rows - 1), min(self.spot[1], changed.columns - 1)
        self._change(
            lambda collection: collection.replace(changed),
            (board.id, "title") if "title" in changes else None,
        )

    def set_cell(self, **changes: Any) -> None:
        """What a cell says follows its label, until it is given other words."""
        old = self.button
        if "label" in changes and old.words == old.label and (old.words or not (old.link or old.steps)):
            changes["words"] = changes["label"]
        if changes.get("link") and old.words == old.label and self._open().strip:
            changes["words"] = ""
        typed = {"label", "words", "cue"} & changes.keys()
        self._put(
            [old], [_button(old, changes)], typing=(self._open().id, self.spot, typed) if typed else None
        )

    def set_picture(self, picture: Media, licence: Licence | None = None, name: str = "") -> None:
        """An empty cell takes the symbol's name as its label."""
        self.library.keep(picture)
        old = self.button
        named = {} if old.shows else {"label": name[:200], "words": name[:200]}
        new = _button(old, named | {"picture": picture.name})
        self._put([old], [new], credits={picture.name: licence} if licence else None)

    def set_sound(self, sound: Media) -> None:
        self.library.keep(sound)
        self.set_cell(sound=sound.name)

    def set_steps(self, steps: Sequence[Step]) -> None:
        """The therapist has these before their eyes, but a held cell stays held until they say otherwise."""
        if len(steps) > MOST_STEPS:
            raise EmgdError(
                _("a cell can have {most} actions", most=MOST_STEPS), remedy=_("remove one first")
            )
        if reason := refusal(steps):
            raise EmgdError(reason, remedy=_("use a cell for each"))
        board, old = self._open(), self.button
        # A cell called Speak must not add that word to the sentence.
        silenced = old.words == old.label and any(step.action in FREE for step in steps)
        new = _button(old, {"steps": steps, "words": "" if silenced else old.words})
        if not self.library.is_held(board, old):
            self.library.allow([(board, new)])
        self._put([old], [new])

    def link_new(self, title: str) -> None:
        """Make a board like this one for the cell to lead to, and open it."""
        board, old = self._open(), self.button
        new = Board(
            title=title[:200], rows=board.rows, columns=board.columns, strip=board.strip, listed=False
        )
        words = "" if board.strip and old.words == old.label else old.words
        self._put([old], [old.but(link=new.id, label=old.label or new.title, words=words)], more=[new])
        self.open(new.id)

    def clear_cell(self) -> None:
        self._put([self.button], [])

    def move(self, to: Spot, *, copy: bool = False) -> None:
        """The chosen cell, taken by the chosen spot. It changes places with one of its size that is there."""
        board, old = self._open(), self.button
        row, column = old.row + to[0] - self.spot[0], old.column + to[1] - self.spot[1]
        other, gone, swapped = board.at(to), [] if copy else [old], []
        if other and other != old and not copy and (other.rows, other.columns) == (old.rows, old.columns):
            row, column = other.row, other.column
            gone, swapped = [old, other], [other.but(row=old.row, column=old.column)]
        new = old.but(
            row=min(max(row, 0), board.rows - old.rows),
            column=min(max(column, 0), board.columns - old.columns),
        )
        self._put(gone, [new, *swapped])
        self.choose((new.row, new.column))

    def stretch(self, to: Spot) -> None:
        """So that the chosen cell ends at this spot."""
        old = self.button
        rows, columns = (
            min(max(end - start + 1, 1), MOST_ACROSS)
            for start, end in zip((old.row, old.column), to, strict=True)
        )
        self.spot = old.row, old.column
        self.set_cell(rows=rows, columns=columns)

    def _open(self) -> Board:
        if not (board := self.board):
            raise EmgdError(_("there is no board"), remedy=_("make or import one first"))
        return board

    def _put(
        self,
        old: Sequence[Button],
        new: Sequence[Button],
        *,
        typing: object = None,
        credits: dict[str, Licence] | None = None,
        more: Sequence[Board] = (),
    ) -> None:
        board = self._open()
        kept = [button for button in board.buttons if button not in old]
        new = [each for each in new if each != Button(row=each.row, column=each.column)]
        buttons = sorted([*kept, *new], key=lambda button: (button.row, button.column))
        changed = _checked(
            lambda: board.but(buttons=buttons), _("there is no room there"), _("move the other cells first")
        )

        def edit(collection: Collection) -> None:
            collection.replace(changed)
            collection.boards += tuple(more)
            collection.credits |= credits or {}

        self._change(edit, typing)

    def _change(self, edit: Callable[[Collection], object], typing: object = None) -> None:
        self._step(lambda: self.library.change(edit), typing)
        self._changed()

    def _step(self, work: Callable[[], object], typing: object = None) -> None:
        """Letters typed one after another in a field are one step."""
        self._forget_if_changed_elsewhere()
        before = self.library.read(), self.id
        work()
        self._left = self.library.read()
        if self._left is not before[0]:
            if not (typing and typing == self._typing):
                self._undo = [*self._undo[-UNDO_DEPTH:], before]
            self._typing, self._redo = typing, []

    def _restore(self, source: list[tuple[Collection, str]], other: list[tuple[Collection, str]]) -> None:
        self._forget_if_changed_elsewhere()
        if source:
            now, (then, id) = (self.library.read(), self.id), source[-1]
            self.library.change(lambda collection: vars(collection).update(dict(then)))
            source.pop()
            other.append(now)
            self._left, self._typing, self.id = self.library.read(), None, id
            if (board := self.board) and not (self.spot[0] < board.rows and self.spot[1] < board.columns):
                self.spot = (0, 0)
        self._changed()

    def _forget_if_changed_elsewhere(self) -> None:
        """Or Undo would take back an import that was made on the command line."""
        if self.library.read() is not self._left:
            self._undo.clear()
            self._redo.clear()
            self._typing = None


def _button(old: Button, changes: dict[str, Any]) -> Button:
    try:
        return old.but(**changes)
    except ValidationError:
        raise EmgdError(_("the text is too long, or is not on one line"), remedy=_("retype it.")) from None


def _checked(make: Callable[[], Board], cause: str, remedy: str) -> Board:
    try:
        return make()
    except ValidationError:
        raise EmgdError(cause, remedy=remedy) from None
