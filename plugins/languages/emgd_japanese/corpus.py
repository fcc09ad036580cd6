"""The base model for kana, from the Japanese extra: `wordfreq`'s words, with Sudachi's readings.

A word list says nothing of what follows what. So its words are drawn, as often as they are used, into
sentences by a small grammar of conversation, and the model is counted from those.
"""

import random
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import accumulate
from typing import Any

from emgd.prediction import Arrays
from emgd_japanese import model
from emgd_japanese.slurs import SLURS

VOCABULARY = 20_000
SENTENCES = 100_000

# A name stands for one of its alternatives, or for a word of that class. A number is a weight.
GRAMMAR = {
    "sentence": "8 opening clause | 2 opening phrase verb_te clause | 2 opening plain link clause"
    " | interjection",
    "opening": "6 | adverb | conjunction | pronoun は | pronoun も",
    "clause": "2 predicate | 4 phrase predicate | 2 phrase phrase predicate | phrase adverb predicate",
    "phrase": "8 thing particle | adjective thing particle | pronoun particle | determiner thing particle"
    " | plain noun particle | thing の thing particle",
    "thing": "9 noun | noun suffix",
    "particle": "5 は | 5 が | 4 に | 4 を | 3 も | 3 で | 2 と | から | とか",
    "predicate": "4 verb_stem masu end | 3 adjective です end | 3 noun desu end | 2 adjectival desu end"
    " | 2 verb_te います end | verb_te ください | verb_stem たいです end | plain んです end | 2 plain"
    " | plain とおもいます",
    "plain": "3 verb | 2 verb_ta | verb_te いる | verb_nai ない | 2 adjective | adjectival な",
    "link": "2 ので | から | けど | と | のは",
    "masu": "6 ます | 3 ました | ません",
    "desu": "8 です | でした | なんです",
    "end": "6 | 3 ね | 2 か | よ | よね | が",
    "verb_stem": "4 continuative | noun し",
    "verb_te": "2 continuative て | 2 euphonic て | noun して",
    "verb_ta": "2 continuative た | 2 euphonic た | noun した",
}
_CLASSES = {
    "名詞": "noun", "代名詞": "pronoun", "副詞": "adverb", "接続詞": "conjunction", "連体詞": "determiner",
    "感動詞": "interjection", "形状詞": "adjectival", "接尾辞": "suffix",
}  # fmt: skip
_VERB_FORMS = {
    "連用形-一般": "continuative", "連用形-促音便": "euphonic", "連用形-イ音便": "euphonic",
    "未然形-一般": "verb_nai", "終止形-一般": "verb", "連体形-一般": "verb",
}  # fmt: skip
# The dictionary gives these a formal or spoken reading that nobody types.
_AS_TYPED = {"私": "わたし", "言う": "いう", "明日": "あした"}
_KANA = re.compile(f"[{model.ALPHABET[1:]}]+")


def reading(text: str) -> str:
    """`text` with its kanji and katakana as hiragana."""
    return "".join(_reading(word) for word in _tokenizer().tokenize(text))


def build() -> Arrays:
    choices: dict[str, list[tuple[list[str], float]]] = defaultdict(list)
    for name, rule in GRAMMAR.items():
        for parts in map(str.split, rule.split("|")):
            weighted = parts[0].isdigit()
            choices[name].append((parts[weighted:], int(parts[0]) if weighted else 1))
    for name, word, frequency in _words():
        choices[name].append(([word], frequency))
    totals = {name: list(accumulate(weight for _, weight in options)) for name, options in choices.items()}
    draw = random.Random(0).choices

    def expand(name: str) -> str:
        if name not in totals:
            return name
        [(parts, _)] = draw(choices[name], cum_weights=totals[name])
        return "".join(map(expand, parts))

    return model.count((expand("sentence") for _ in range(SENTENCES)), model.BASE_ORDER).arrays


def _words() -> Iterator[tuple[str, str, float]]:
    """The class, reading and frequency of the commonest words."""
    from wordfreq import get_frequency_dict

    frequencies = get_frequency_dict("ja")
    for word in sorted(frequencies, key=frequencies.__getitem__, reverse=True)[:VOCABULARY]:
        parts = _tokenizer().tokenize(word)
        sound = "".join(map(_reading, parts))
        # A lone kana is a piece of a word, whatever it is taken for out of its sentence.
        if not _KANA.fullmatch(sound) or sound.startswith(SLURS) or (len(word) == 1 and word == sound):
            continue
        kind, *_, form = parts[len(parts) - 1].part_of_speech()
        if kind == "動詞":
            name = _VERB_FORMS.get(form)
        elif kind == "形容詞":
            name = "adjective" if sound.endswith("い") else "adverb"
        else:
            name = _CLASSES.get(kind)
        if name:
            yield name, sound, frequencies[word]


def _reading(word: Any) -> str:
    written: str = word.surface()
    if re.search("[\u4e00-\u9fff々]", written):
        written = _AS_TYPED.get(written) or word.reading_form() or written
    return written.translate(model.TO_HIRAGANA)


@cache
def _tokenizer() -> Any:
    from sudachipy import Dictionary

    return Dictionary(dict="small").tokenizer()
