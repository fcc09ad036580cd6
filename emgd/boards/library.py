"""A person's boards on this computer, and what they have been allowed to do here."""

import hashlib
import json
import re
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

from pydantic import BaseModel, ValidationError

from emgd.boards import media
from emgd.boards.model import MEDIA_NAME, MOST_BOARDS, MOST_BUTTONS, Board, Button, Collection, Licence
from emgd.boards.steps import needs_permission, refusal
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.person import Person
from emgd.system.stored import LARGEST, Stored

KIND, FILE, MEDIA = "boards", "boards.json", "media"
UNUSED_S = 3600


@dataclass
class BoardSet:
    """Boards on their way into a library, the first one first."""

    boards: list[Board] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)
    credits: dict[str, Licence] = field(default_factory=dict)


class _Allowed(BaseModel):
    version: Literal[1] = 1
    marks: set[str] = set()


class Library:
    """A person's boards. It follows its files, and its methods may raise `EmgdError`. Provisional."""

    def __init__(self, person: Person) -> None:
        folder = person.folder(KIND)
        self.media = folder / MEDIA
        self._boards = Stored(Collection, folder / FILE)
        # An archive neither takes a hidden file nor may bring one, so no permission can travel.
        self._allowed = Stored(_Allowed, folder / ".allowed.json")

    def read(self) -> Collection:
        """As they stand now."""
        return self._boards.read()

    def state(self) -> tuple[Collection, object]:
        """It compares equal for as long as neither a board nor a permission changes."""
        return self.read(), self._allowed.read()

    def change(self, edit: Callable[[Collection], object]) -> None:
        """Have `edit` change the newest collection, and save it."""

        def checked(collection: Collection) -> None:
            edit(collection)
            used = collection.media
            collection.credits = {name: each for name, each in collection.credits.items() if name in used}
            _require_room(collection)

        self._boards.change(checked)

    def add(self, new: BoardSet, *, start: bool = False) -> None:
        """Wholly or not at all. Nothing in it is allowed yet."""

        def edit(collection: Collection) -> None:
            titles = {board.title for board in collection.boards if board.listed}
            first = new.boards[0]
            others = (f"{first.title[:190]} ({number})" for number in range(2, len(titles) + 2))
            title = next(each for each in (first.title, *others) if each not in titles)
            collection.boards += (first.but(title=title), *new.boards[1:])
            collection.credits |= new.credits
            collection.start = first.id if start else collection.start

        written = []
        try:
            for name, content in new.files.items():
                if self.keep(media.Media(name, content)):
                    written.append(self.media / name)
            self.change(edit)
        except BaseException:
            for path in written:
                path.unlink()
            raise

    def keep(self, file: media.Media) -> bool:
        """Store a picture or a sound. False if it was here already."""
        path = self.media / file.name
        try:
            if path.exists() and path.stat().st_size == len(file.content):
                path.touch()
                return False
            self.media.mkdir(mode=0o700, parents=True, exist_ok=True)
            path.write_bytes(file.content)  # no board names it yet, and a set may have thousands
        except OSError as error:
            with suppress(OSError):
                path.unlink()
            cause = _("cannot save: {strerror}. Nothing was changed", strerror=error.strerror)
            remedy = _("check that the disk has space and that you may write there.")
            raise EmgdError(cause, remedy=remedy, place=self.media) from error
        return True

    def tidy(self) -> None:
        """Delete the pictures and sounds that no board has, bar those that an import may be about to name."""
        used = self.read().media
        for path in self.media.glob("*") if (self.media.parent / FILE).exists() else ():
            with suppress(OSError):
                if path.name not in used and path.stat().st_mtime < time.time() - UNUSED_S:
                    path.unlink()

    def is_held(self, board: Board, button: Button) -> bool:
        """It would do more than speak and compose, and nobody here has allowed that."""
        return needs_permission(button.steps) and _mark(board, button) not in self._allowed.read().marks

    def held(self) -> list[tuple[Board, Button]]:
        """Those that can be allowed."""
        cells = ((board, button) for board in self.read().boards for button in board.buttons)
        return [cell for cell in cells if self.is_held(*cell) and not refusal(cell[1].steps)]

    def allow(self, cells: Iterable[tuple[Board, Button]]) -> None:
        """Call it only for cells whose actions someone has just seen and agreed to."""
        if marks := {_mark(*cell) for cell in cells if needs_permission(cell[1].steps)}:
            self._allowed.change(lambda allowed: allowed.marks.update(marks))


def check_arrived(files: Mapping[str, bytes]) -> None:
    """Refuse a person's files from an archive, by their places, if the boards among them are not sound."""
    for place, content in files.items():
        kind, __, name = place.lower().partition("/")
        try:
            if (kind, name) == (KIND, FILE):
                _require_room(_parsed(content))
            elif kind == KIND and re.fullmatch(f"{MEDIA}/{MEDIA_NAME}", name):
                checked = (media.sound if media.is_sound(name) else media.picture)(content)
                if checked.content != content:  # emgd keeps none that it would have to shrink
                    raise EmgdError(
                        _("the picture is too large"), remedy=_("ask for it to be exported again.")
                    )
        except EmgdError as error:
            raise error.at(place) from None


def _parsed(content: bytes) -> Collection:
    try:
        return Collection.model_validate_json(content)
    except ValidationError:
        cause = _("damaged, or from a newer emgd")
        raise EmgdError(cause, remedy=_("ask for it to be exported again.")) from None


def _require_room(collection: Collection) -> None:
    cells = sum(len(board.buttons) for board in collection.boards)
    too_many = len(collection.boards) > MOST_BOARDS or cells > MOST_BUTTONS
    if too_many or len(collection.model_dump_json(indent=2).encode()) > LARGEST:
        cause = _(
            "a person can have {boards:,} boards, with {cells:,} cells and {size} MB of text",
            boards=MOST_BOARDS,
            cells=MOST_BUTTONS,
            size=LARGEST // 10**6,
        )
        raise EmgdError(cause, remedy=_("remove what is not needed"))


def _mark(board: Board, button: Button) -> str:
    """With the board's id, which every import makes anew, so that a copy from elsewhere is held again."""
    steps = [step.model_dump() for step in button.steps]
    return hashlib.sha256(json.dumps([board.id, steps], sort_keys=True).encode()).hexdigest()
