"""The rules of Spanish, and where its model comes from."""

import re
from collections.abc import Iterable
from pathlib import Path
from string import ascii_lowercase
from types import MappingProxyType

from emgd.prediction import Arrays, Model, WordModel, from_frequencies, read_lines
from emgd.writing import Language
from emgd_spanish.slurs import SLURS

_OPENING = {"?": "¿", "!": "¡"}
_ABBREVIATION = re.compile(r"\b(dra?|sra?|srta|uds?)\. +$", re.IGNORECASE)
_COMMON = """al bien como con de del el en es eso esta estoy está favor gracias hay hola la las lo los me mi mucho muy
    más necesito no para pero por puedes puedo que quiero qué se sí te tengo tu un una y ya yo"""


class Spanish(Language):
    """Spanish, with words predicted from their frequencies, everyday sentences and what the user has written."""

    name = "Español"
    letters = ascii_lowercase + "áéíóúüñ"
    common = frozenset(_COMMON.split())
    packages = ("wordfreq",)
    voice = "es_ES-davefx-medium"
    layouts = MappingProxyType({"es": Path(__file__).with_name("es.toml")})
    closing = tuple(".,?!:;)»")

    def starts_sentence(self, before: str) -> bool:
        """The capital comes after an opening ¿ or ¡."""
        opened, before = before.endswith(("¿", "¡")), before.rstrip("¿¡")
        return (opened and not before) or (
            super().starts_sentence(before) and not _ABBREVIATION.search(before)
        )

    def corrected(self, before: str, text: str) -> tuple[int, str]:
        """A closing ? or ! puts its opening sign at the start of the sentence, if the user has not."""
        sentence = re.split(r"[.?!\n] *", before)[-1]
        sign = text.rstrip()[-1:]
        if sign not in _OPENING or _OPENING[sign] in sentence + text or not (sentence + text)[:1].isalpha():
            return 0, text
        return len(sentence), _OPENING[sign] + sentence + text

    def build(self) -> Arrays:
        from wordfreq import get_frequency_dict

        word = re.compile(f"[{self.letters}]{{2,22}}|[aeouy]")
        return from_frequencies(
            entry for entry in get_frequency_dict("es").items() if word.fullmatch(entry[0])
        )

    def model(self, base: Arrays | None, learned: Iterable[str]) -> Model:
        names = " ".join(read_lines(__file__, "spellings.txt")).split()
        return WordModel(base, learned, SLURS, examples=read_lines(__file__, "sentences.txt"), capitals=names)
