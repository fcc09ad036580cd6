"""The rules of English, and where its models come from."""

import re
from collections.abc import Iterable
from functools import cache
from string import ascii_lowercase

from emgd import models
from emgd.prediction import Arrays, Guesser, Model, WordModel, read_lines
from emgd.writing import Language
from emgd_english import sphinx
from emgd_english.neural.guesser import NeuralGuesser
from emgd_english.neural.model import NAME
from emgd_english.slurs import SLURS

_COMMON = """a am and are be can do for have he how i in is it like me my need no not of on please she so thank that the
    this to want was we what will with yes you your"""


class English(Language):
    """English, with words predicted from a general model and from what the user has written."""

    name = "English"
    letters = ascii_lowercase
    common = frozenset(_COMMON.split())
    packages = ("pocketsphinx",)
    model_version = 2

    def starts_sentence(self, before: str) -> bool:
        return super().starts_sentence(before) and not re.search(r"\b(e\.g|i\.e|[ap]\.m|vs)\. +$", before)

    def capitalised(self, text: str) -> str:
        word = re.match(r"i(?=[ ',?!])|[a-z]+(?=[ ',?!])", text)
        return text[0].upper() + text[1:] if word and word[0].capitalize() in _names() else text

    def build(self) -> Arrays:
        return sphinx.build()

    def model(self, base: Arrays | None, learned: Iterable[str]) -> Model:
        return WordModel(
            base, learned, SLURS, examples=read_lines(__file__, "sentences.txt"), capitals=_names()
        )

    def guesser(self, patient: bool = False) -> Guesser | None:
        folder = models.installed(NAME)
        return NeuralGuesser(folder, patient) if folder else None


@cache
def _names() -> frozenset[str]:
    return frozenset(
        ["I", "I'd", "I'll", "I'm", "I've", *" ".join(read_lines(__file__, "spellings.txt")).split()]
    )
