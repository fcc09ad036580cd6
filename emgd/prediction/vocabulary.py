"""The words that a model knows, by number, and which of them a few typed letters may be meant to begin."""

import unicodedata
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emgd.prediction.tokens import LONGEST_WORD

BITS = 16
UNKNOWN = (1 << BITS) - 1
"""Stands for a word beyond the vocabulary's limit, or one that is not a word."""
COMPARED = 16
"""Letters of a word that are compared with what is typed."""
_UNJOINED = {"ß": "s", "œ": "o", "æ": "a", "ø": "o"}

Numbers = NDArray[np.intp]


class Vocabulary:
    """The base model's sorted words, of which the first is the boundary of sentences, and then the user's own."""

    def __init__(self, common: NDArray[np.bytes_]) -> None:
        self._common = common
        self._own: list[str] = []
        self._own_numbers: dict[str, int] = {}
        words = np.char.decode(common, "utf-8")
        self.lengths = np.zeros(UNKNOWN + 1, np.float32)
        self.lengths[: len(common)] = np.char.str_len(words)
        self._letters = np.zeros((COMPARED, UNKNOWN), np.uint16)
        """A row for each place in a word, without accents."""
        self._letters[:, 1 : len(common)] = _folded(words[1:]).T

    def number(self, word: str) -> int:
        place = int(self._common.searchsorted(word.encode()[: self._common.itemsize]))
        if place < len(self._common) and self._common[place] == word.encode():
            return place
        return self._own_numbers.get(word, UNKNOWN)

    def word(self, number: int) -> str:
        common = len(self._common)
        return str(self._common[number].decode()) if number < common else self._own[number - common]

    def adopt(self, word: str) -> int:
        """Its number, which is a new one if there is room."""
        number, fresh = self.number(word), len(self._common) + len(self._own)
        if number != UNKNOWN or fresh == UNKNOWN or len(word) > LONGEST_WORD:
            return number
        self._own.append(word)
        self._own_numbers[word] = fresh
        self.lengths[fresh] = len(word)
        self._letters[:, fresh] = _folded(np.array([word]))[0]
        return fresh

    def starting(self, start: str) -> Numbers:
        """The words that begin with `start`, whatever their accents."""
        letters = _folded(np.array([start]))[0, : len(start)]
        numbers = np.flatnonzero(self._letters[0] == letters[0] if start else self._letters[0])
        for place, letter in enumerate(letters[1:], 1):
            numbers = numbers[self._letters[place, numbers] == letter]
        return numbers

    def near(self, start: str, most: int) -> tuple[Numbers, NDArray[np.int8]]:
        """The words that would begin with `start` but for 1 to `most` slips, and how many each takes.

        A slip is a wrong, missing or extra letter, or two letters swapped (Damerau and Levenshtein's distance).
        """
        typed = _folded(np.array([start]))[0, : min(len(start), COMPARED - most)]
        first, second = self._letters[:2]
        numbers = np.flatnonzero((first == typed[0]) | (second == typed[1]) | (first == typed[1]))
        letters = self._letters[: len(typed) + most, numbers]
        # A row of the usual table for each typed letter, with a column for each word.
        row = np.arange(len(letters) + 1, dtype=np.int8)[:, None].repeat(len(numbers), 1)
        earlier, same_before = row, np.zeros(letters.shape, bool)
        for count, letter in enumerate(typed, 1):
            same = letters == letter
            fresh = np.full_like(row, count)
            fresh[1:] = np.minimum(row[:-1] + ~same, row[1:] + 1)
            swapped = same[:-1] & same_before[1:]
            fresh[2:] = np.minimum(fresh[2:], np.where(swapped, earlier[:-2] + 1, fresh[2:]))
            for place in range(max(count - most, 1), min(count + most, len(letters)) + 1):
                np.minimum(fresh[place], fresh[place - 1] + 1, out=fresh[place])
            earlier, row, same_before = row, fresh, same
        slips = row.min(0)
        found = (slips > 0) & (slips <= most)
        return numbers[found], slips[found]


def plain(word: str) -> str:
    """In small letters, without accents."""
    return word.lower().translate(_accents())


def _folded(words: NDArray[Any]) -> NDArray[np.uint16]:
    codes = words.astype(f"<U{COMPARED}").view("<u4").reshape(-1, COMPARED).astype(np.uint16)
    return _plain_letters()[codes]


@cache
def _plain_letters() -> NDArray[np.uint16]:
    table = np.arange(1 << 16, dtype=np.uint16)
    table[list(_accents())] = list(_accents().values())
    return table


@cache
def _accents() -> dict[int, int]:
    latin = map(chr, range(0xC0, 0x250))
    return {ord(each): ord(_UNJOINED.get(each) or unicodedata.normalize("NFD", each)[0]) for each in latin}
