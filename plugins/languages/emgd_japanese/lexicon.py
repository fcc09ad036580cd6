"""Builds the tables for converting kana: the words for each reading, and which kind of word follows which."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from emgd.prediction import Arrays
from emgd_japanese import analysis
from emgd_japanese.analysis import Word
from emgd_japanese.kana import KANJI

VOCABULARY = 60_000
LONGEST_READING = 12
OTHER_KIND, OTHER_READING = 0.3, 0.004
"""The share of a word's frequency for each use of it that Sudachi does not choose out of context."""
EXAMPLES, INVENTED = 0.3, 0.02
"""What the examples' words count for beside the word list's, and an invented sentence beside an example."""
EDGE = ""
"""The kind that stands before and after a sentence."""


def listed() -> Iterator[tuple[list[Word], float]]:
    """The commonest words, each in its parts, and their frequencies."""
    from wordfreq import get_frequency_dict

    frequencies = get_frequency_dict("ja")
    for written in sorted(frequencies, key=frequencies.__getitem__, reverse=True)[:VOCABULARY]:
        parts = analysis.words(written)
        if re.fullmatch(f"[ぁ-ゔー]{{1,{LONGEST_READING}}}", "".join(part.reading for part in parts)):
            yield parts, frequencies[written]


def build(
    words: Iterable[tuple[list[Word], float]], examples: Sequence[list[Word]], invented: Iterable[str]
) -> Arrays:
    weights: dict[tuple[str, str, str, str], float] = defaultdict(float)
    for parts, frequency in words:
        written, reading = "".join(p.written for p in parts), "".join(p.reading for p in parts)
        weights[reading, written, parts[0].kind, parts[-1].kind] += frequency / 5 ** (len(parts) - 1)
        for other in set(analysis.entries(written)) - set(parts):
            plain = other.reading == reading and re.search(f"[{KANJI}]", written) and "固有" not in other.kind
            ending = other.reading == reading and other.kind.startswith("助")
            share = OTHER_KIND if plain or ending else OTHER_READING / (1 + 9 * ("固有" in other.kind))
            weights[other.reading, written, other.kind, other.kind] += frequency * share
    used = Counter(word for sentence in examples for word in sentence)
    for word, times in used.items():
        weights[word.reading, word.written, word.kind, word.kind] += EXAMPLES * times / used.total()
    entries = sorted(weights, key=lambda entry: (entry[0], -weights[entry], entry))
    kinds = sorted({EDGE, *(kind for entry in entries for kind in entry[2:])})
    number = {kind: n for n, kind in enumerate(kinds)}
    first, last = (np.array([number[entry[end]] for entry in entries], np.uint16) for end in (2, 3))
    weight = np.array([weights[entry] for entry in entries])
    totals = np.bincount(first, weight, len(kinds)) + 1e-9
    totals[number[EDGE]] = 0.1

    pairs = np.zeros((len(kinds), len(kinds)))
    for sentences, worth in ((examples, 1.0), (map(analysis.words, invented), INVENTED)):
        for sentence in sentences:
            row = [0, *(0 if w.kind.startswith("補助記号") else number.get(w.kind, 0) for w in sentence), 0]
            for before, after in pairwise(row):
                pairs[before, after] += worth * bool(before or after)
    return {
        "readings": np.array([entry[0].encode() for entry in entries]),
        "written": np.array([entry[1].encode() for entry in entries]),
        "first": first,
        "last": last,
        "weights": weight.astype(np.float32),
        "kinds": np.array(kinds),
        "lift": np.log(_following(pairs, kinds, totals / totals.sum()) / totals).astype(np.float32),
    }


def _following(pairs: np.ndarray, kinds: list[str], prior: np.ndarray) -> np.ndarray:
    """Each kind's probability after each. A rare kind borrows from those that are inflected like it."""
    families = np.array(
        [kind.split(" ")[0].replace("助動詞", "動詞") + kind.split(" ")[-1] for kind in kinds]
    )
    family: np.ndarray = (families[:, None] == families) @ pairs + 0.5 * prior
    smoothed: np.ndarray = pairs + 3 * family / family.sum(1, keepdims=True)
    return smoothed / smoothed.sum(1, keepdims=True)  # type: ignore[no-any-return]
