"""The rules of Japanese, as it is written in kana, and where its model comes from."""

import re
from collections.abc import Iterable
from functools import cached_property

from emgd import EmgdError
from emgd import translate as _
from emgd.prediction import Arrays, Model, missing, read_lines
from emgd.writing import Language
from emgd_japanese import analysis, corpus, kana
from emgd_japanese.kana import KANJI, TO_HIRAGANA
from emgd_japanese.model import ALPHABET, KanaModel, unconverted


class Japanese(Language):
    """Japanese, typed in kana and converted to kanji phrase by phrase."""

    name = "日本語"
    letters = ALPHABET[1:]
    packages = ("wordfreq", "SudachiPy", "SudachiDict-small")
    model_version = 2
    space = ""
    separators = "、。"
    marks = kana.MARKS

    def transliterated(self, text: str) -> str:
        return kana.romaji(text)

    def unconverted(self, text: str) -> str:
        return unconverted(text)

    def spoken(self, text: str) -> str:
        return analysis.pronounced(text)

    def build(self) -> Arrays:
        return corpus.build()

    def model(self, base: Arrays | None, learned: Iterable[str]) -> Model:
        return KanaModel(base, learned, read_lines(__file__, "sentences.txt"))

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
        return analysis.reading(text)

    def pattern(self, words: str) -> str:
        """Kana has no spaces to tell whole words by."""
        if not self.likelihood(words):
            return super().pattern(words)
        forms = {
            words,
            words.translate(TO_HIRAGANA),
            words.translate(kana.TO_KATAKANA),
            analysis.reading(words),
        }
        return "|".join(map(re.escape, sorted(forms)))

    @cached_property
    def _remedy(self) -> str:
        """Looking for the packages takes too long to repeat for each line of a file."""
        return missing(self)
