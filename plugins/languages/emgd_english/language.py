"""The rules of English, and where its model comes from."""

import re
from collections.abc import Iterable
from string import ascii_lowercase

from emgd.prediction import Arrays, Model, WordModel
from emgd.writing import Language
from emgd_english import sphinx
from emgd_english.slurs import SLURS


class English(Language):
    """English, with words predicted from a general model and from what the user has written."""

    name = "English"
    letters = ascii_lowercase
    packages = ("pocketsphinx",)

    def capitalised(self, text: str) -> str:
        return "I" + text[1:] if re.match(r"i[ ']", text) else text

    def build(self) -> Arrays:
        return sphinx.build()

    def model(self, base: Arrays | None, learned: Iterable[str]) -> Model:
        return WordModel(base, learned, withheld=SLURS)
