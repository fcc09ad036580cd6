"""The base model for kana, from the Japanese extra: `wordfreq`'s words, with Sudachi's readings.

A word list says nothing of what follows what. So its words are drawn, as often as they are used, into
sentences, by a small grammar and by varying everyday examples, and the model is counted from those.
"""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from emgd.prediction import Arrays, read_lines
from emgd_japanese import analysis, lexicon, model
from emgd_japanese.analysis import Word
from emgd_japanese.slurs import SLURS

VOCABULARY = 20_000
INVENTED, VARIED = 20_000, 40_000
"""Sentences from the grammar, and from the examples."""
ANALYSED = 5_000
CHANGED, SPLICED = 0.6, 0.3
"""How often a word of an example is changed for another, and how often another example goes on from it."""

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
    "未然形-一般": "verb_nai", "終止形-一般": "verb",
}  # fmt: skip


def build() -> Arrays:
    words = list(lexicon.listed())
    examples = [analysis.words(line) for line in read_lines(__file__, "sentences.txt")]
    common = [
        (Word("".join(part.written for part in parts), sound, parts[-1].kind), frequency)
        for parts, frequency in words[:VOCABULARY]
        # A lone kana is a piece of a word, whatever it is taken for out of its sentence.
        if not (sound := "".join(part.reading for part in parts)).startswith(SLURS)
        and not (len(sound) == 1 and parts[0].written == sound)
    ]
    draw = random.Random(0)
    invented = _invented(common, draw)
    sentences = [*invented, *_varied(examples, common, draw)]
    readings = ("".join(word.reading for word in sentence) for sentence in sentences)
    written = ("".join(word.written for word in sentence) for sentence in invented[:ANALYSED])
    return model.count(readings, model.BASE_ORDER).arrays | lexicon.build(words, examples, written)


def _invented(common: list[tuple[Word, float]], draw: random.Random) -> list[list[Word]]:
    choices: dict[str, list[tuple[Sequence[str | Word], float]]] = defaultdict(list)
    for name, rule in GRAMMAR.items():
        for parts in map(str.split, rule.split("|")):
            weighted = parts[0].isdigit()
            choices[name].append((parts[weighted:], int(parts[0]) if weighted else 1))
    for word, frequency in common:
        choices[_class_of(word)].append(([word], frequency))
    totals = {name: list(accumulate(weight for _, weight in options)) for name, options in choices.items()}

    def expand(name: str | Word) -> list[Word]:
        if isinstance(name, Word) or name not in totals:
            return [name if isinstance(name, Word) else Word(name, name, "")]
        [(parts, _)] = draw.choices(choices[name], cum_weights=totals[name])
        return [word for part in parts for word in expand(part)]

    return [expand("sentence") for _ in range(INVENTED)]


def _varied(
    examples: list[list[Word]], common: list[tuple[Word, float]], draw: random.Random
) -> Iterator[list[Word]]:
    """The examples, with some words changed for others of their kind, and some ending as another does."""
    kinds: dict[str, list[Word]] = defaultdict(list)
    totals: dict[str, list[float]] = defaultdict(list)
    for word, frequency in common:
        if word.kind.startswith(("名詞", "動詞", "形容詞", "形状詞", "副詞")):
            kinds[word.kind].append(word)
            totals[word.kind].append(frequency + sum(totals[word.kind][-1:]))
    endings = defaultdict(list)
    for sentence in examples:
        for n, word in enumerate(sentence):
            endings[word.kind].append(sentence[n + 1 :])
    for _ in range(VARIED):
        varied, rest = [], draw.choice(examples)
        while rest:
            word, *rest = rest
            if draw.random() < SPLICED:
                rest = draw.choice(endings[word.kind])
            if word.kind in kinds and draw.random() < CHANGED / (4 if "非自立" in word.kind else 1):
                [word] = draw.choices(kinds[word.kind], cum_weights=totals[word.kind])
            varied.append(word)
        yield varied


def _class_of(word: Word) -> str:
    kind, *_, form = word.kind.split(" ")
    if kind == "動詞":
        return _VERB_FORMS.get(form, "")
    if kind == "形容詞":
        return "adjective" if word.reading.endswith("い") else "adverb"
    return _CLASSES.get(kind, "")
