"""Where the user is among their picture boards, and the pictures of their sentence."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from emgd import EmgdError, Person
from emgd.boards import Board, Library, Page, page_of


class Word(NamedTuple):
    """What one cell added to the sentence."""

    text: str
    picture: Path | None
    message: str
    """The whole message once it was added."""


class Boards:
    """It never raises: a fault of the files goes to `report`, and the boards stay as they last were."""

    def __init__(
        self, person: Person | None, report: Callable[[EmgdError], None], *, talk_only: bool
    ) -> None:
        self._library, self._report, self._talk_only = person and Library(person), report, talk_only
        self._state: object = None
        self._pages: dict[str, Page] = {}
        self._words: list[Word] = []
        self.listed: list[Board] = []
        self.start = ""
        self.sources: set[str] = set()
        """Those that the pages made so far may open."""
        self.first: Page | None = None
        """The first board of the set in use. With none, the user is on the keyboard."""
        self.follow(None)

    @property
    def only(self) -> str:
        """The id of the one board on offer, if there are no others to choose from."""
        return self.listed[0].id if len(self.listed) == 1 else ""

    def follow(self, keyboard: Page | None) -> bool:
        """Take in the editor's changes. True if there were any. `keyboard` is where the way back leads."""
        try:
            before, state = self._state, self._library and self._library.state()
            self._state = state
            if not state or state == before:
                return False
        except EmgdError as error:
            self._report(error)
            return False
        collection, first = state[0], self.first.name if self.first else ""
        self._pages = {}
        self.listed = [board for board in collection.boards if board.listed or board.id == collection.start]
        if collection.start != self.start or (first and not collection.find(first)):
            first = self.start = collection.start
        self.enter(first, keyboard)
        return True

    def enter(self, id: str, keyboard: Page | None) -> Page | None:
        """The board on which the user begins has no way back, since they may be unable to read the keyboard."""
        page = self.page(id)
        self.first = page and replace(page, parent=None if id == self.start else keyboard)
        return self.first

    def page(self, id: str) -> Page | None:
        """None if there is no such board, or nothing on it."""
        if id and id not in self._pages and self._library:
            try:
                if board := self._library.read().find(id):
                    self._pages[id] = page_of(self._library, board, talk_only=self._talk_only)
                    self.sources |= {
                        name for cell in self._pages[id].cells if (name := cell.value_of("source"))
                    }
            except EmgdError as error:
                self._report(error)
        page = self._pages.get(id)
        return page if page and page.groups else None

    def add_word(self, text: str, picture: Path | None, before: str, message: str) -> None:
        """Whatever was spelt since the last word stands before it, without a picture."""
        self._words = [*self.sentence(before), Word(text, picture, message.rstrip())]

    def sentence(self, message: str) -> list[Word]:
        """The message, as the cells that wrote it."""
        words = [word for word in self._words if message.startswith(word.message)]
        rest = message[len(words[-1].message) if words else 0 :]
        if words and rest[:1].strip():  # an ending
            ending, __, rest = rest.partition(" ")
            words[-1] = words[-1]._replace(text=words[-1].text + ending, message=words[-1].message + ending)
        return [*words, Word(rest.strip(), None, message.rstrip())] if rest.strip() else words
