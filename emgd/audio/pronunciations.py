"""A person's list of words that a voice gets wrong, each with a spelling that it gets right."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from pydantic import BaseModel

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.person import Person
from emgd.system.stored import Stored

LONGEST = 200

# Japanese and Chinese have no spaces, so a name there is found in the middle of other letters.
_SPACED_LETTER = "[^\\W\u3040-\u9fff]"


class _File(BaseModel):
    version: Literal[1] = 1
    words: dict[str, str] = {}


class Pronunciations:
    def __init__(self, person: Person) -> None:
        self._file = Stored(_File, person.folder("speech") / "pronunciations.json")

    def words(self) -> dict[str, str]:
        return dict(sorted(self._file.read().words.items(), key=lambda item: item[0].casefold()))

    def set(self, word: str, spoken: str) -> None:
        word, spoken = _tidy(word), _tidy(spoken)
        if not (0 < len(word) <= LONGEST and 0 < len(spoken) <= LONGEST):
            raise EmgdError(
                _("Fill in the word and how it sounds, each in up to {most} characters.", most=LONGEST)
            )
        self._file.change(lambda file: setattr(file, "words", _without(file.words, word) | {word: spoken}))

    def remove(self, word: str) -> None:
        self._file.change(lambda file: setattr(file, "words", _without(file.words, word)))

    def apply(self, text: str) -> str:
        """Whole words in any case, the longest first. What is put in is not looked at again."""
        if not (
            words := {_tidy(word).casefold(): said for word, said in self.words().items() if word.strip()}
        ):
            return text
        pattern = _pattern(tuple(map(_tidy, self.words())))
        return pattern.sub(
            lambda found: words.get(_tidy(found[0]).casefold(), found[0]), unicodedata.normalize("NFC", text)
        )


def _without(words: dict[str, str], word: str) -> dict[str, str]:
    return {each: spoken for each, spoken in words.items() if each.casefold() != word.casefold()}


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.replace("’", "'").split()))


@lru_cache(2)
def _pattern(words: tuple[str, ...]) -> re.Pattern[str]:
    longest_first = sorted(filter(None, words), key=len, reverse=True)
    choices = "|".join(re.escape(word).replace("\\ ", r"\s+").replace("'", "['’]") for word in longest_first)
    return re.compile(f"(?<!{_SPACED_LETTER})(?:{choices})(?!{_SPACED_LETTER})", re.IGNORECASE)
