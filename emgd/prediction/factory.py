"""The half of a language that prediction needs. `emgd.writing.Language` adds the rules of writing."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from emgd.errors import EmgdError, suggest
from emgd.i18n import translate as _
from emgd.plugin.registry import offered
from emgd.prediction.model import Arrays, Guesser, Model
from emgd.prediction.tokens import unfinished
from emgd.prediction.words import WordModel


class ModelFactory:
    """Makes a language's models, and says how its text is learned."""

    letters: str = ""
    """Its small letters."""
    packages: tuple[str, ...] = ()
    """The distributions from whose data `build` makes a base model. With none, there is no base model."""
    common: frozenset[str] = frozenset()
    """Its commonest words, by which its text is told from that of languages with the same letters."""
    model_version: int = 1
    """Raise it when `build` changes, so that stored models are built again."""

    def __init__(self, code: str = "") -> None:
        self.code = code
        """The name by which its plugin offers it, and under which its text is learned."""

    def build(self) -> Arrays:
        """The base model. It is built once, in a process of its own, and then read from disk."""
        raise NotImplementedError

    def model(self, base: Arrays | None, learned: Iterable[str]) -> Model:
        """A model of the `learned` messages, on top of what `build` gave, if that is at hand.

        It is made in a thread of its own, and again whenever much has been learned or something forgotten.
        """
        return WordModel(base, learned)

    def guesser(self, patient: bool = False) -> Guesser | None:
        """Start its neural model, if it has one and that is installed. A `patient` one is never late."""
        return None

    def unfinished(self, text: str) -> str:
        """The end of `text` that is not to be learned yet, such as half a word."""
        return unfinished(text)

    def likelihood(self, text: str) -> float:
        """From 0 to 1, how surely `text` is in this language. A file's line is learned as the likeliest."""
        letters = [letter for letter in text.lower() if letter.isalpha()]
        words = re.findall(r"[^\W\d_]+", text.lower())
        spelt = sum(letter in self.letters for letter in letters) / max(len(letters), 1)
        return 0.8 * spelt + 0.2 * sum(word in self.common for word in words) / max(len(words), 1)

    def normalised(self, text: str) -> str:
        """A file's line, spelt as the keyboard would type it."""
        return text

    def pattern(self, words: str) -> str:
        """A regular expression that finds these words in learned text, to forget them."""
        return r"(?<![^\W\d_])" + r"\s+".join(map(re.escape, words.split())) + r"(?![^\W\d_])"


def find(language: str | ModelFactory, known: Mapping[str, Any] | None = None) -> ModelFactory:
    """The language itself, given it or its code."""
    if not isinstance(language, str):
        return language
    known = offered("languages") if known is None else known
    if language not in known:
        raise EmgdError(_("there is no language '{code}'", code=language), remedy=suggest(language, known))
    found: ModelFactory = known[language](language)
    return found


def installed() -> list[ModelFactory]:
    return [find(code) for code in offered("languages")]


def identify(text: str, languages: Iterable[ModelFactory]) -> ModelFactory:
    """The language that `text` is likeliest to be in. Of equals, the one with the fewest letters."""
    return max(
        languages, key=lambda each: (each.likelihood(text), -len(each.letters)), default=ModelFactory()
    )
