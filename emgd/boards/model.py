"""A person's boards, as they are stored. Every value is checked, since the file may have come in an archive."""

import secrets
from collections.abc import Iterable, Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, JsonValue, StringConstraints, model_validator

from emgd.boards.cell import LONGEST_TEXT

MOST_ACROSS = 24
"""Rows, and columns."""
MOST_BOARDS, MOST_BUTTONS, MOST_STEPS = 2000, 30_000, 20
LONGEST_WORDS = 900
MEDIA_NAME = r"[0-9a-f]{24}\.[a-z0-9]{3,4}"

_LINE = r"^[^\x00-\x1f\x7f-\x9f]*$"
Label = Annotated[str, StringConstraints(max_length=LONGEST_TEXT, pattern=_LINE)]
Words = Annotated[str, StringConstraints(max_length=LONGEST_WORDS, pattern=_LINE)]
Colour = Annotated[str, StringConstraints(pattern="^(#[0-9a-f]{6})?$")]
MediaName = Annotated[str, StringConstraints(pattern=f"^({MEDIA_NAME})?$")]
Licence = dict[str, str]
"""With the keys of Open Board Format, such as `type` and `author_name`."""
Spot = tuple[int, int]
"""A row and a column, counted from 0."""


def credit_line(licences: Iterable[Licence]) -> str:
    names = (", ".join(filter(None, [each.get("author_name"), each.get("type")])) for each in licences)
    return "; ".join(dict.fromkeys(filter(None, names)))


class _Value(BaseModel):
    model_config = ConfigDict(frozen=True)

    def but(self, **changes: Any) -> Self:
        """A checked copy with these changes."""
        return type(self)(**dict(self) | changes)


class Step(_Value):
    """One action of a cell. A name with a dot is an output's."""

    action: Annotated[str, StringConstraints(min_length=1, max_length=LONGEST_TEXT, pattern=_LINE)]
    arguments: dict[str, JsonValue] = Field(default_factory=dict, max_length=30)


class Button(_Value):
    """A cell as it is stored. Chosen, it says its words, runs its steps and follows its link, in that order."""

    row: int = Field(ge=0)
    column: int = Field(ge=0)
    rows: int = Field(1, ge=1)
    columns: int = Field(1, ge=1)
    label: Label = ""
    words: Words = ""
    cue: Label = ""
    picture: MediaName = ""
    sound: MediaName = ""
    """It plays in place of the voice."""
    fill: Colour = ""
    border: Colour = ""
    link: Label = ""
    """A board's id."""
    steps: tuple[Step, ...] = Field((), max_length=MOST_STEPS)
    hidden: bool = False

    @property
    def spots(self) -> Iterator[Spot]:
        for row in range(self.row, self.row + self.rows):
            yield from ((row, column) for column in range(self.column, self.column + self.columns))

    @property
    def shows(self) -> bool:
        return not self.hidden and any(
            (self.label, self.words, self.picture, self.sound, self.link, self.steps)
        )


class Board(_Value):
    """A grid of pictures and words that a therapist made or imported. Provisional."""

    id: Label = Field(default_factory=lambda: secrets.token_hex(8))
    title: Label = ""
    rows: int = Field(3, ge=1, le=MOST_ACROSS)
    columns: int = Field(4, ge=1, le=MOST_ACROSS)
    buttons: tuple[Button, ...] = ()
    scan: Literal["rows", "columns", "cells"] = "rows"
    strip: bool = False
    """Words gather in a sentence strip."""
    quiet: bool = False
    """With a strip, they are not spoken until the whole sentence is."""
    stay: bool = True
    """After a choice the user stays, rather than going back to the first board."""
    listed: bool = True
    """The keyboard's Boards key offers it. Other boards are reached by links."""
    locale: Label = ""
    description: str = Field("", max_length=10_000)
    licence: Licence = Field(default_factory=dict)
    spare: tuple[MediaName, ...] = ()
    """Pictures that were imported with it and stand on no cell. They are exported again."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if any(b.row + b.rows > self.rows or b.column + b.columns > self.columns for b in self.buttons):
            raise ValueError("outside")
        taken: set[Spot] = set()
        for spot in (spot for button in self.buttons for spot in button.spots):
            if spot in taken:
                raise ValueError("overlap")
            taken.add(spot)
        return self

    def at(self, spot: Spot) -> Button | None:
        """The button that covers this row and column."""
        return next((button for button in self.buttons if spot in button.spots), None)

    @property
    def pictures(self) -> list[str]:
        """The names of their files."""
        return list(dict.fromkeys(filter(None, [*(button.picture for button in self.buttons), *self.spare])))

    @property
    def sounds(self) -> list[str]:
        """The names of their files."""
        return list(dict.fromkeys(button.sound for button in self.buttons if button.sound))


class Collection(BaseModel):
    """All of one person's boards."""

    version: Literal[1] = 1
    boards: tuple[Board, ...] = Field((), max_length=MOST_BOARDS)
    start: str = ""
    """The id of the board on which the user begins, in place of the keyboard."""
    credits: dict[MediaName, Licence] = {}

    def __deepcopy__(self, memo: object = None) -> Self:
        """Boards never change, so copies share them. That keeps each edit of a large set quick."""
        return self.model_copy(update={"credits": dict(self.credits)})

    def find(self, id: str) -> Board | None:
        return next((board for board in self.boards if board.id == id), None)

    def replace(self, board: Board) -> None:
        self.boards = tuple(board if each.id == board.id else each for each in self.boards)

    def remove(self, *ids: str) -> None:
        """With the links to them."""

        def unlinked(board: Board) -> Board:
            if not any(button.link in ids for button in board.buttons):
                return board
            return board.but(buttons=[b.but(link="") if b.link in ids else b for b in board.buttons])

        self.boards = tuple(unlinked(board) for board in self.boards if board.id not in ids)
        self.start = "" if self.start in ids else self.start

    def reached_from(self, *firsts: Board) -> list[Board]:
        """These, and every board that their links lead to, the nearest first."""
        unseen, found = {board.id: board for board in self.boards}, list(firsts)
        for board in firsts:
            unseen.pop(board.id, None)
        for board in found:
            found += [unseen.pop(button.link) for button in board.buttons if button.link in unseen]
        return found

    @property
    def media(self) -> set[str]:
        return {name for board in self.boards for name in (*board.pictures, *board.sounds)}
