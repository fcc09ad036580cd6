"""The base model of a language with spaces: a backoff trigram model, or only the frequencies of words."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emgd.prediction.model import Arrays
from emgd.prediction.ngrams import Probabilities

MOST_WORDS = 50_000
SENTENCE_END = 0.12
"""The share of words that end a sentence, in conversation."""


def from_frequencies(frequencies: Iterable[tuple[str, float]]) -> Arrays:
    """A base model for `WordModel`, from words in small letters and the share of all words that each has."""
    commonest = dict(sorted(frequencies, key=lambda entry: -entry[1])[:MOST_WORDS])
    words = sorted(commonest)
    return {
        "words": np.array([b"<s>", *map(str.encode, words)]),
        "unigram": np.log([SENTENCE_END, *map(commonest.__getitem__, words)]).astype(np.float32),
    }


def general(base: Arrays, context: list[int]) -> Probabilities:
    """The base model's probability of every word after `context`."""

    def after(table: str, entry: int) -> tuple[int, NDArray[Any], NDArray[Any]]:
        start, end = _read(base[f"{table}_start"], entry, entry + 2).tolist()
        return start, _read(base[f"{table}_word"], start, end), _read(base[table], start, end)

    logs = np.array(base["unigram"])
    if "bigram" in base and context[-1] < len(logs):
        _, words, found = after("bigram", context[-1])
        logs += base["unigram_backoff"][context[-1]]
        logs[words] = found
    if "trigram" in base and len(context) == 2 and max(context) < len(logs):
        start, words, _ = after("bigram", context[0])
        for pair in (start + np.flatnonzero(words == context[1])).tolist():
            _, words, found = after("trigram", pair)
            logs += _read(base["bigram_backoff"], pair, pair + 1)
            logs[words] = found
    probabilities: Probabilities = np.exp(logs)
    return probabilities


def _read(array: NDArray[Any], start: int, end: int) -> NDArray[Any]:
    """A slice of a cached array, read from its file: touching the mapping would soon make all of it resident."""
    if not (isinstance(array, np.memmap) and array.filename):
        return array[start:end]
    return np.fromfile(array.filename, array.dtype, end - start, offset=array.offset + start * array.itemsize)
