"""What a person has said, to say again, and the message that they have not yet finished."""

import re
from collections.abc import Sequence
from typing import Literal

from pydantic import BaseModel

from emgd import Person
from emgd.boards import Stored

MOST = 180


class _File(BaseModel):
    version: Literal[1] = 1
    messages: list[str] = []
    """The latest first."""
    draft: str = ""


class Said:
    """With no person it lasts until emgd stops. Every method may raise `EmgdError`."""

    def __init__(self, person: Person | None) -> None:
        self._file = Stored(_File, person.folder("scanning") / "said.json" if person else None)

    @property
    def messages(self) -> list[str]:
        return self._file.read().messages

    @property
    def draft(self) -> str:
        return self._file.read().draft

    def keep_draft(self, text: str) -> None:
        self._file.change(lambda file: setattr(file, "draft", text))

    def add(self, text: str) -> None:
        def edit(file: _File) -> None:
            file.messages = list(dict.fromkeys([text, *file.messages]))[:MOST]

        self._file.change(edit)

    def remove(self, text: str) -> None:
        def edit(file: _File) -> None:
            file.messages = [each for each in file.messages if each != text]

        self._file.change(edit)

    def forget(self, words: Sequence[str] = ()) -> None:
        """Every message that has one of these words, or with none all of them."""
        # Only Latin letters can make a longer word of it: kana has no spaces.
        wanted = [rf"(?<![a-z]){re.escape(word.strip())}(?![a-z])" for word in words if word.strip()]
        pattern = re.compile("|".join(wanted) or ("(?!)" if words else ""), re.IGNORECASE)

        def edit(file: _File) -> None:
            file.messages = [each for each in file.messages if not pattern.search(each)]
            file.draft = "" if pattern.search(file.draft) else file.draft

        if self.messages or self.draft:
            self._file.change(edit)
