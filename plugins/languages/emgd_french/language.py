"""The rules of French, and where its model comes from."""

import re
from collections.abc import Iterable
from pathlib import Path
from string import ascii_lowercase
from types import MappingProxyType

from emgd.prediction import Arrays, Model, WordModel, from_frequencies, read_lines
from emgd.writing import Language
from emgd_french.slurs import SLURS

ELISIONS = ("c'", "d'", "j'", "l'", "m'", "n'", "s'", "t'", "qu'", "jusqu'", "lorsqu'", "puisqu'")
_COMMON = """ai au avec bien bonjour c ce dans de des du elle en est et il j je la le les mais merci moi mon ne oui pas
    peux plus pour qu que qui suis très tu un une veux vous à ça"""


class French(Language):
    """French, with words predicted from their frequencies, everyday sentences and what the user has written."""

    name = "Français"
    letters = ascii_lowercase + "àâæçéèêëîïôœùûüÿ"
    common = frozenset(_COMMON.split())
    packages = ("wordfreq",)
    voice = "fr_FR-siwis-medium"
    layouts = MappingProxyType({"fr": Path(__file__).with_name("fr.toml")})
    closing = tuple(".,)-")
    """A question mark and its like keep the space before them."""

    def starts_sentence(self, before: str) -> bool:
        return super().starts_sentence(before) and not re.search(r"\b(M|etc)\. +$", before)

    def corrected(self, before: str, text: str) -> tuple[int, str]:
        """A space goes before ? ! ; and », though not in an address. A colon may be a time's, so it gets none."""
        after_word = re.search(r"(^|\s)[^\s/@]*[^\W\d_]$", before)
        return 0, f" {text}" if after_word and text.startswith(("?", "!", ";", "»")) else text

    def build(self) -> Arrays:
        from wordfreq import get_frequency_dict

        # The list has an elided word without its apostrophe.
        listed = get_frequency_dict("fr").items()
        words = ((f"{word}'" if f"{word}'" in ELISIONS else word, share) for word, share in listed)
        word = re.compile(f"[{self.letters}][{self.letters}']{{1,22}}|[aày]")
        return from_frequencies(entry for entry in words if word.fullmatch(entry[0]))

    def model(self, base: Arrays | None, learned: Iterable[str]) -> Model:
        examples, names = (
            read_lines(__file__, "sentences.txt"),
            " ".join(read_lines(__file__, "spellings.txt")),
        )
        return WordModel(
            base, learned, SLURS, examples=examples, capitals=names.split(), elisions=ELISIONS, spaced="?!"
        )
