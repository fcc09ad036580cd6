"""Cuts text into words, for a language with spaces."""

import re
from collections.abc import Sequence

LONGEST_WORD = 30
ENDS = (".", "?", "!", "\n")
_WORD = r"[^\W\d_]+(?:'[^\W\d_]*)*"


class Tokens:
    """`elisions` are words of their own although the next follows at once, as the French l' is."""

    def __init__(self, elisions: Sequence[str] = ()) -> None:
        self.elisions = frozenset(elisions)
        elided = "".join(f"{re.escape(elision)}|" for elision in elisions)
        self.pattern = re.compile(rf"{elided}{_WORD}|[.?!\n,]", re.IGNORECASE)

    def split(self, text: str) -> list[str]:
        """Words as they were written, commas, and the signs that end a sentence."""
        found = self.pattern.findall(text.replace("’", "'"))
        return [
            word if word[-1] != "'" or word.lower() in self.elisions else word.rstrip("'") for word in found
        ]

    def unfinished(self, text: str) -> str:
        """The word that `text` ends in, if it does."""
        word = unfinished(text)
        while (elision := "".join(word.partition("'")[:2])).lower() in self.elisions:
            word = word[len(elision) :]
        return word

    def spaced(self, words: str) -> str:
        """With the space that follows, if one does."""
        return words if words.rpartition(" ")[2].lower() in self.elisions else f"{words} "


def unfinished(text: str) -> str:
    """The letters and apostrophes that `text` ends in."""
    return match[0] if (match := re.search(rf"{_WORD}\Z", text[-2 * LONGEST_WORD :])) else ""
