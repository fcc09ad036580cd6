"""Cuts written Japanese into words with their readings, by Sudachi, which the Japanese extra has."""

import re
import threading
from functools import cache
from importlib.util import find_spec
from typing import Any, NamedTuple

from emgd_japanese.kana import KANJI, TO_HIRAGANA

LONGEST = 4000
"""Characters that Sudachi is given at once. It refuses much more."""
# The dictionary gives these a formal or spoken reading that nobody types.
_AS_TYPED = {
    "私": "わたし",
    "言う": "いう",
    "明日": "あした",
    "日本": "にほん",
    "何時": "なんじ",
    "着替え": "きがえ",
}
_AFTER = {("この", "前"): "まえ", ("この", "間"): "あいだ", ("いう", "間"): "ま"}
_PARTICLES = {"は": "わ", "へ": "え", "を": "お", "こんにちは": "こんにちわ", "こんばんは": "こんばんわ"}
_lock = threading.Lock()  # a tokenizer serves one thread at a time


class Word(NamedTuple):
    written: str
    reading: str
    kind: str
    """Its part of speech and inflection. Each common particle and ending is a kind of its own."""


@cache
def available() -> bool:
    return bool(find_spec("sudachipy") and find_spec("sudachidict_small"))


def words(text: str) -> list[Word]:
    text = text.encode(errors="replace").decode()
    with _lock:
        parts = (text[start : start + LONGEST] for start in range(0, len(text), LONGEST))
        found = [_word(each) for part in parts for each in _tokenizer().tokenize(part)]
    for n, word in enumerate(found):
        before, after = found[n - 1].written if n else "", "".join(w.written for w in found[n + 1 : n + 2])
        if word.written == "何":
            found[n] = word._replace(reading="なん" if re.match(f"[でとのだて{KANJI}]", after) else "なに")
        elif (before, word.written) in _AFTER:
            found[n] = word._replace(reading=_AFTER[before, word.written])
    return found


def entries(written: str) -> list[Word]:
    """Every word in the dictionary that is written so."""
    return [_word(each) for each in _dictionary().lookup(written)]


def reading(text: str) -> str:
    """`text` with its kanji and katakana as hiragana. Without the extra, the kanji stay."""
    if available() and re.search(f"[{KANJI}]", text):
        return "".join(word.reading for word in words(text))
    return text.translate(TO_HIRAGANA)


def pronounced(text: str) -> str:
    """As `reading`, with the three particles that are not said as they are spelt."""
    if not available():
        return text
    # In bare kana, Sudachi may take the first sound of a word for a particle. A wrong "wa" is worse than "ha".
    sure = re.search(f"[{KANJI}]", text)
    return "".join(
        _PARTICLES.get(word.written, word.reading)
        if word.kind.startswith("感動詞") or (word.kind.startswith("助詞") and (sure or word.written == "を"))
        else word.reading
        for word in words(text)
    )


def _word(morpheme: Any) -> Word:
    written = sound = morpheme.surface()
    if re.search(f"[{KANJI}]", written):
        sound = _AS_TYPED.get(written) or morpheme.reading_form() or written
    kind, sort, detail, _, _, form = morpheme.part_of_speech()
    if kind in ("助詞", "助動詞"):
        sort = f"{sort} {written}"
    elif kind == "名詞":
        sort = f"{sort} {detail}"
    form = form.replace("連体形", "終止形")  # the two are spelt alike
    return Word(written, sound.translate(TO_HIRAGANA), f"{kind} {sort} {form}")


@cache
def _dictionary() -> Any:
    from sudachipy import Dictionary

    return Dictionary(dict="small")


@cache
def _tokenizer() -> Any:
    return _dictionary().tokenizer()
