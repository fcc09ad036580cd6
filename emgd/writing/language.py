"""The contract of languages."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Any

from emgd.plugin import registry
from emgd.prediction.factory import ModelFactory, find

NONE = "none"


class Language(ModelFactory):
    """How a language is written. A plugin offers a subclass from its `emgd_languages` hook.

    Every member has a default that suits a language with spaces and capitals. `ModelFactory` has
    those for prediction: `letters`, `packages`, `build` and `model` among them.
    """

    name: str = ""
    """What its speakers call it."""
    space: str = " "
    """What follows a word."""
    closing: Sequence[str] = tuple(".,?!:;)")
    """The signs that go straight after a word, and so in front of a suggested word's space."""
    separators: str = ""
    """Signs at which deleting a word stops, as it does at a space."""
    marks: Mapping[str, Mapping[str, str]] = {}
    """For each key that changes the character before the caret, such as an accent: what it makes of each."""
    voice: str = ""
    """The name of its natural voice in `emgd models`, if it has one."""
    layouts: Mapping[str, Path] = {}
    """Layout files for the scanning keyboard, by the name that a profile gives as `layout`."""

    def starts_sentence(self, before: str) -> bool:
        """Whether a new sentence begins after this text."""
        return bool(re.search(r"[.?!] +$", before))

    def capitalised(self, text: str) -> str:
        """`text`, which begins at the start of a word, with any capital that the word always has."""
        return text

    def corrected(self, before: str, text: str) -> tuple[int, str]:
        """With automatic spacing, how much of `before` to erase, and what to type in place of `text`."""
        return 0, text

    def transliterated(self, text: str) -> str:
        """The keystrokes from which the system's input method makes `text`."""
        return text

    def unconverted(self, text: str) -> str:
        """The end of `text` that may still be written in another script, as kana may in kanji."""
        return ""

    def spoken(self, text: str) -> str:
        """`text` spelt for a voice that reads letter by letter and has no dictionary."""
        return text


class _Unstated(Language):
    """A keyboard that names no language may have keys of any, so it takes the rules of all."""

    def __init__(self, languages: Sequence[Language]) -> None:
        super().__init__(NONE)
        self._languages = languages
        self.separators = "".join(language.separators for language in languages)
        self.marks = {name: mark for language in languages for name, mark in language.marks.items()}

    def capitalised(self, text: str) -> str:
        # The rules of different languages disagree, so only those that such a keyboard has always had apply.
        return next((each.capitalised(text) for each in self._languages if each.code == "en"), text)

    def transliterated(self, text: str) -> str:
        return reduce(lambda text, language: language.transliterated(text), self._languages, text)


def find_language(
    code: str, offered: Callable[[str], Mapping[str, Any]] = registry.offered, *, required: bool = True
) -> Language:
    """The language with this code. A plugin passes `context.offered` or `setup.offered`.

    The code "none" is for a keyboard that names no language: it has the rules of all, and predicts nothing.
    One that is not installed raises `EmgdError`, or is taken for "none" if it is not `required`.
    """
    languages = offered("languages")
    if code == NONE or not (required or code in languages):
        return _Unstated([factory(each) for each, factory in languages.items()])
    language = find(code, languages)
    assert isinstance(language, Language)
    return language
