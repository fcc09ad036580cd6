"""The rules of Japanese, as it is written in kana, and where its model comes from."""

import re
from collections.abc import Iterable
from functools import cached_property

from emgd import EmgdError
from emgd import translate as _
from emgd.prediction import Arrays, Model, missing
from emgd.writing import Language
from emgd_japanese import corpus, kana
from emgd_japanese.model import ALPHABET, TO_HIRAGANA, KanaModel

KANJI = "\u4e00-\u9fff"


class Japanese(Language):
    """Japanese, written and predicted in kana."""

    name = "日本語"
    letters = ALPHABET[1:]
    packages = ("wordfreq", "SudachiPy", "SudachiDict-small")
    space = ""
    separators = "、。"
    marks = kana.MARKS

    def transliterated(self, text: str) -> str:
        return kana.romaji(text)

    def build(self) -> Arrays:
        return corpus.build()

    def model(self, base: Arrays | None, learned: Iterable[str]) -> Model:
        return KanaModel(base, learned)

    def unfinished(self, text: str) -> str:
        return ""

    def likelihood(self, text: str) -> float:
        """Latin letters are common in Japanese, so any kana or kanji decides it."""
        return float(bool(re.search(f"[ぁ-ヴ{KANJI}]", text)))

    def normalised(self, text: str) -> str:
        if not re.search(f"[{KANJI}]", text):
            return text.translate(TO_HIRAGANA)
        if remedy := self._remedy:
            raise EmgdError(_("reading kanji needs the Japanese libraries"), remedy=remedy)
        return corpus.reading(text)

    def pattern(self, words: str) -> str:
        """Kana has no spaces to tell whole words by."""
        words = words.translate(TO_HIRAGANA)
        return re.escape(words) if re.search("[ぁ-ゔ]", words) else super().pattern(words)

    @cached_property
    def _remedy(self) -> str:
        """Looking for the packages takes too long to repeat for each line of a file."""
        return missing(self)
