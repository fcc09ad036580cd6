"""For a language with spaces: a general trigram model, moved towards the user's own words and phrases."""

import re
from array import array
from bisect import bisect_left, insort
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emgd.prediction.model import Arrays, Suggestion
from emgd.prediction.ngrams import Ngrams, Probabilities

BOUNDARY = Ngrams.BOUNDARY
_WORD = r"[^\W\d_]+(?:'[^\W\d_]*)*"
_TOKEN = re.compile(rf"({_WORD})|[.?!\n]")
_UNFINISHED = re.compile(rf"{_WORD}$")
LONGEST_WORD = 30
BITS = 16
UNKNOWN = (1 << BITS) - 1
"""Stands for a word beyond the vocabulary's limit, or one that is not a word."""

SMOOTHING = [(50000.0, 0.0), (50.0, 5.0), (4.0, 4.0), (2.0, 4.0)]
"""`Ngrams.refine`'s trust and doubt, for contexts of no word to three."""
PASSED_OVER = 0.02
"""A word that was on offer a letter ago is probably not wanted. In case it was missed, it soon returns."""
LENGTH = 0.3
"""How much a word gains by its length, as a power of the letters that it saves."""
PHRASE = 0.6
"""How sure the next word must be, to be offered together with the one before."""
LONGEST_PHRASE = 6


class WordModel:
    """Predicts words and phrases. A base word that matches `withheld` is offered only once it has been learned.

    `base` has the sorted `words`, of which the first stands for the start of a sentence, and the logarithms
    of a backoff model's probabilities: `unigram`, `bigram`, `trigram`, `unigram_backoff` and `bigram_backoff`.
    `bigram_start[a]` is where the words after word `a` begin in `bigram_word`, and `trigram_start[i]` is where
    the words after bigram `i` begin in `trigram_word`.
    """

    def __init__(
        self, base: Arrays | None, learned: Iterable[str], withheld: re.Pattern[str] | None = None
    ) -> None:
        self._base = base
        self._common = np.asarray(base["words"]) if base else np.array([b"<s>"])
        self._own: list[str] = []
        """Words that the base model lacks. Their numbers follow its own."""
        self._own_numbers: dict[str, int] = {}
        self._own_sorted = array("H")
        self._withheld = [
            n for n, word in enumerate(self._common) if withheld and withheld.fullmatch(word.decode())
        ]
        self._lengths = np.zeros(UNKNOWN, np.float32)
        self._lengths[: len(self._common)] = np.char.str_len(self._common)
        self._seen = [self._count(learned), self._count([])]

    def set_recent(self, messages: Iterable[str]) -> None:
        """Count these few messages too, in place of those given last time."""
        self._seen[1] = self._count(messages)

    def suggest(self, text: str, count: int) -> list[Suggestion]:
        """At most `count` ways to go on from `text`, the likeliest to be chosen first."""
        text = text[-200:]
        typed = unfinished(text)
        before = text[: len(text) - len(typed)]
        # Inside an address or a number, a word and its space are no help.
        if len(typed) > LONGEST_WORD or before[-1:].strip() not in ("", '"', "(", "-", "'"):
            return []
        context = [BOUNDARY, *(self._number(word) for word in _tokens(before))]
        probabilities = self._probabilities(context)
        best: list[int] = []
        for length in range(len(typed) + 1):
            passed, full = best, probabilities[best]
            probabilities[passed] *= PASSED_OVER
            best = self._best(probabilities, typed[:length].lower(), count)
            probabilities[passed] = full
        total = max(float(probabilities[self._starting(typed.lower())].sum()), 1e-30)
        offers = list(zip(map(self._word, best), (probabilities[best] / total).tolist(), strict=True))
        if best and count > 2:
            more, certainty = self._phrase([*context, best[0]])
            if more:
                offers.insert(1, (" ".join([offers[0][0], *more]), offers[0][1] * certainty))
        return [Suggestion(typed, f"{offer[len(typed) :]} ", share) for offer, share in offers[:count]]

    def _starting(self, start: str) -> NDArray[np.intp]:
        """The words that begin with `start`."""
        low, high = self._common.searchsorted([start.encode(), start.encode() + b"\xff"])
        first, end = (
            bisect_left(self._own_sorted, edge, key=self._word) for edge in (start, start + "\U0010ffff")
        )
        return np.concatenate([np.arange(max(low, 1), high), np.array(self._own_sorted[first:end], np.intp)])

    def _best(self, probabilities: Probabilities, start: str, count: int) -> list[int]:
        """The words beginning with `start` that would save most."""
        numbers = self._starting(start)
        worth = probabilities[numbers] * (self._lengths[numbers] - len(start) + 0.3) ** LENGTH
        top = np.argpartition(-worth, count)[:count] if len(worth) > count else np.arange(len(worth))
        top = top[np.argsort(-probabilities[numbers[top]], kind="stable")]
        return [int(numbers[n]) for n in top if worth[n] > 0]

    def _phrase(self, context: list[int]) -> tuple[list[str], float]:
        """The words with which this user nearly always goes on, and how likely they are."""
        words: list[str] = []
        certainty = 1.0
        while len(words) < LONGEST_PHRASE:
            counts = Ngrams.refine(np.zeros(UNKNOWN + 1, np.float32), self._seen, _last(context, 3), 1.0, 0.0)
            number = int(counts.argmax())
            if counts[number] < PHRASE or number in (BOUNDARY, UNKNOWN):
                break
            words.append(self._word(number))
            context.append(number)
            certainty *= float(counts[number])
        return words, certainty

    def _probabilities(self, context: list[int]) -> Probabilities:
        probabilities = np.zeros(UNKNOWN + 1, np.float32)
        if self._base:
            probabilities[: len(self._common)] = _general(self._base, _last(context, 2))
            probabilities[self._withheld] = 0
        for length in range(len(_last(context, 3)) + 1):
            probabilities = Ngrams.refine(
                probabilities, self._seen, _last(context, length), *SMOOTHING[length]
            )
        return probabilities

    def _count(self, messages: Iterable[str]) -> Ngrams:
        numbers = {"": BOUNDARY}
        stream = array("H", [BOUNDARY])
        for message in messages:
            for word in _tokens(message + "\n"):
                if word not in numbers:
                    numbers[word] = self._adopt(word)
                if word or stream[-1] != BOUNDARY:
                    stream.append(numbers[word])
        return Ngrams.count(np.frombuffer(stream, np.uint16), len(SMOOTHING), BITS)

    def _adopt(self, word: str) -> int:
        number, fresh = self._number(word), len(self._common) + len(self._own)
        if number != UNKNOWN or fresh == UNKNOWN or len(word) > LONGEST_WORD:
            return number
        self._own.append(word)
        self._own_numbers[word] = fresh
        self._lengths[fresh] = len(word)
        insort(self._own_sorted, fresh, key=self._word)
        return fresh

    def _number(self, word: str) -> int:
        if not word:
            return BOUNDARY
        place = int(self._common.searchsorted(word.encode()[:20]))
        if place < len(self._common) and self._common[place] == word.encode():
            return place
        return self._own_numbers.get(word, UNKNOWN)

    def _word(self, number: int) -> str:
        common = len(self._common)
        return str(self._common[number].decode()) if number < common else self._own[number - common]


def unfinished(text: str) -> str:
    """The word that `text` ends in, if it does."""
    return match[0] if (match := _UNFINISHED.search(text[-2 * LONGEST_WORD :])) else ""


def _tokens(text: str) -> list[str]:
    """Words in small letters, and "" where a sentence ends."""
    return [word.rstrip("'") for word in _TOKEN.findall(text.lower().replace("’", "'"))]


def _last(context: Sequence[int], length: int) -> list[int]:
    """The last words of `context`, going no further back than the start of the sentence."""
    last = list(context[max(len(context) - length, 0) :])
    return last[max((n for n, word in enumerate(last) if word == BOUNDARY), default=0) :]


def _general(base: Arrays, context: list[int]) -> Probabilities:
    """The base model's probability of every word after `context`."""

    def after(table: str, entry: int) -> tuple[int, NDArray[Any], NDArray[Any]]:
        start, end = _read(base[f"{table}_start"], entry, entry + 2).tolist()
        return start, _read(base[f"{table}_word"], start, end), _read(base[table], start, end)

    logs = np.array(base["unigram"])
    if context[-1] < len(logs):
        _, words, found = after("bigram", context[-1])
        logs += base["unigram_backoff"][context[-1]]
        logs[words] = found
    if len(context) == 2 and max(context) < len(logs):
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
