"""The rules of German, and where its model comes from."""

import re
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from string import ascii_lowercase
from types import MappingProxyType

import numpy as np

from emgd.prediction import Arrays, Model, WordModel, from_frequencies, read_lines
from emgd.writing import Language
from emgd_german.slurs import SLURS
from emgd_german.spelling import is_noun, sharpened

_NOUN = re.compile(
    r"[a-zäöü]\w+((?<!j)ung|heit|keit|schaft|tion|tät)(en)?(?<!sungen)(?<!lungen)(?<!rungen)\W"
)
_ABBREVIATION = re.compile(r"(\b(\d{1,2}|[a-z]|bzw|ca|dr|evtl|ggf|nr|prof|str|usw|vgl))\. +$", re.IGNORECASE)
_COMMON = """aber auch auf bin bitte danke das dem den der dich die dir du ein eine einen es für geht gut habe hast hat
    heute ich ist ja kann mein meine mich mir mit möchte nein nicht noch schon sehr sie sind und von was wie wir zu"""


class German(Language):
    """German, with words predicted from their frequencies, everyday sentences and what the user has written."""

    name = "Deutsch"
    letters = ascii_lowercase + "äöüß"
    common = frozenset(_COMMON.split())
    packages = ("wordfreq",)
    model_version = 2
    voice = "de_DE-thorsten-medium"
    layouts = MappingProxyType({"de": Path(__file__).with_name("de.toml")})
    closing = tuple(".,?!:;)“")

    def starts_sentence(self, before: str) -> bool:
        """Not after "am 3." or "z. B."."""
        return super().starts_sentence(before) and not _ABBREVIATION.search(before)

    def capitalised(self, text: str) -> str:
        """Only where the ending leaves no doubt that it is a noun. Other nouns get theirs as suggestions."""
        return text[0].upper() + text[1:] if _NOUN.match(text) else text

    def build(self) -> Arrays:
        from wordfreq import get_frequency_dict

        listed, spelt = get_frequency_dict("de"), " ".join(read_lines(__file__, "spellings.txt")).split()
        usable, decided = (
            re.compile(f"[{self.letters}]{{2,26}}"),
            {word.lower(): word.istitle() for word in spelt},
        )
        commonest = islice(filter(usable.fullmatch, listed), 60_000)
        base = from_frequencies((sharpened(word), listed[word]) for word in commonest)
        return base | {"nouns": np.array([is_noun(word.decode(), listed, decided) for word in base["words"]])}

    def model(self, base: Arrays | None, learned: Iterable[str]) -> Model:
        nouns = (word.decode() for word in (base["words"][base["nouns"]] if base else ()))
        return WordModel(base, learned, SLURS, examples=read_lines(__file__, "sentences.txt"), capitals=nouns)
