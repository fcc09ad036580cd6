"""Converts kana to kanji: the likeliest row of words that has that reading (Viterbi's algorithm).

A word's probability comes from its frequency and from the kind of word before it, and rises if the examples or
the user have had it, or had it after that very word.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from emgd.prediction import Arrays, Spelling
from emgd_japanese import analysis
from emgd_japanese.kana import KANJI, TO_KATAKANA
from emgd_japanese.lexicon import LONGEST_READING
from emgd_japanese.slurs import SLURS

HOMOPHONES = 24
MOST = 12
"""Spellings on offer for one phrase."""
HOPELESS = 13.0
UNKNOWN = 1e-10
"""The frequency given to a kana that is part of no word."""
USED = 1e-3
"""What a word's frequency gains each time that the user writes it."""
PAIR = 2.5
"""What a word gains, as a logarithm, for having been seen after the one before."""
LEARNED = 3000
"""The newest messages with kanji that are learned from."""
_ENDINGS = ("助詞", "助動詞", "接尾辞")


class _Entry(NamedTuple):
    reading: str
    written: str
    first: int
    last: int
    weight: float


class _Path(NamedTuple):
    """A word, and the best way from it to the end."""

    score: float
    word: _Entry
    then: "_Path | None"


class _Seen:
    def __init__(self, messages: Iterable[str]) -> None:
        self.words: dict[str, Counter[analysis.Word]] = defaultdict(Counter)
        self.pairs: dict[str, set[str]] = defaultdict(set)
        for message in [text for text in messages if re.search(f"[ァ-ヴ{KANJI}]", text)][-LEARNED:]:
            found = analysis.words(message)
            for word in found:
                if word.written != word.reading:
                    self.words[word.reading][word] += 1
            for word, following in pairwise(found):
                self.pairs[word.written].add(following.written)


class Converter:
    def __init__(self, base: Arrays, examples: Iterable[str], learned: Iterable[str]) -> None:
        self._base = {name: np.asarray(array) for name, array in base.items()}
        self._kinds: list[str] = base["kinds"].tolist()
        self._numbers = {kind: n for n, kind in enumerate(self._kinds)}
        self._noun = self._numbers["名詞 普通名詞 一般 *"]
        self._examples, self._seen = _Seen(examples), [_Seen(learned), _Seen([])]
        self._entries = lru_cache(1000)(self._look_up)

    @property
    def habitual(self) -> bool:
        """Whether this user writes kanji."""
        return any(seen.words for seen in self._seen)

    def set_recent(self, messages: Iterable[str]) -> None:
        earlier, self._seen[1] = self._seen[1], _Seen(messages)
        if earlier.words != self._seen[1].words:
            self._entries.cache_clear()

    def best(self, before: str, typed: str) -> str:
        return _spelling(_words(self._paths(before, typed)[0])).written

    def completions(self, before: str, typed: str) -> list[str]:
        """The likeliest spelling. One that finishes its last word comes first, if that makes a commoner word."""
        words = _words(self._paths(before, typed)[0])
        base, last = self._base, words[-1]
        start, end = base["readings"].searchsorted(
            [last.reading.encode() + edge for edge in (b"\1", b"\xff")]
        )
        found = [_spelling(words).written]
        if start < end and 1 < len(last.reading) < LONGEST_READING and not self._is_ending(last):
            commonest = start + base["weights"][start:end].argmax()
            if base["weights"][commonest] > last.weight and not base["readings"][
                commonest
            ].decode().startswith(SLURS):
                found.insert(0, _spelling(words[:-1]).written + base["written"][commonest].decode())
        return found

    def spellings(self, before: str, typed: str) -> list[Spelling]:
        """The likeliest for all of `typed`, and then those for its first phrase, with it in plain kana among them."""
        whole = _words(self._paths(before, typed)[0])
        # The endings of a phrase that is already converted stay as they are.
        skipped = next((n for n, word in enumerate(whole) if not self._is_ending(word)), 0) if before else 0
        kept = "".join(word.reading for word in whole[:skipped])
        paths = self._paths(before + kept, typed[len(kept) :])
        phrases = [self._phrase(_words(path)) for path in paths if path.score > paths[0].score - HOPELESS]
        found = list(dict.fromkeys(map(_spelling, phrases)))[: MOST - 2]
        stem, ending = phrases[0][0].reading, _spelling(phrases[0][1:]).typed
        found.insert(2, Spelling(stem + ending, stem + ending))
        found.append(Spelling(stem + ending, stem.translate(TO_KATAKANA) + ending))
        return list(dict.fromkeys([_spelling(whole), *(Spelling(kept + a, kept + b) for a, b in found)]))

    def _phrase(self, words: list[_Entry]) -> list[_Entry]:
        """A word, with any prefix and its endings."""
        start = 1 + self._kinds[words[0].last].startswith("接頭辞")
        return words[
            : next((n for n in range(start, len(words)) if not self._is_ending(words[n])), len(words))
        ]

    def _is_ending(self, word: _Entry) -> bool:
        kind = self._kinds[word.first]
        return kind.startswith(_ENDINGS) or ("非自立" in kind and word.written == word.reading)

    def _paths(self, before: str, typed: str) -> list[_Path]:
        """The best that begins with each possible word, the likeliest first."""
        onward = {len(typed): [_Path(0.0, _Entry("", "", 0, 0, 1.0), None)]}
        for start in reversed(range(len(typed))):
            onward[start] = []
            for end in range(start + 1, min(start + LONGEST_READING, len(typed)) + 1):
                if words := self._entries(typed[start:end]):
                    scores = self._scores(words, onward[end])
                    for word, row in zip(words, scores, strict=True):
                        best = int(row.argmax())
                        onward[start].append(
                            _Path(row[best] + math.log(word.weight), word, onward[end][best])
                        )
        last = analysis.words(before[-20:])[-1] if before[-1:].isalpha() else analysis.Word("", "", "")
        [scores] = self._scores(
            [_Entry("", last.written, 0, self._numbers.get(last.kind, 0), 1.0)], onward[0]
        )
        return [onward[0][n] for n in np.argsort(-scores, kind="stable")]

    def _scores(self, words: list[_Entry], paths: list[_Path]) -> np.ndarray:
        """Of each path after each word."""
        lifts = self._base["lift"][np.ix_([word.last for word in words], [path.word.first for path in paths])]
        scores: np.ndarray = lifts + np.array([path.score for path in paths])
        for row, word in zip(scores, words, strict=True):
            for seen in (self._examples, *self._seen):
                if following := seen.pairs.get(word.written):
                    row += [PAIR * (path.word.written in following) for path in paths]
        return scores

    def _look_up(self, reading: str) -> list[_Entry]:
        base, key = self._base, reading.encode()
        start = int(base["readings"].searchsorted(key[: base["readings"].itemsize]))
        used = sum(
            (seen.words[reading] for seen in self._seen if reading in seen.words), Counter[analysis.Word]()
        )
        found = [
            _Entry(
                reading, base["written"][n].decode(), base["first"][n], base["last"][n], base["weights"][n]
            )
            for n in range(start, min(start + HOMOPHONES, len(base["readings"])))
            if base["readings"][n] == key
        ]
        for word, times in used.items():
            kind = self._numbers.get(word.kind, self._noun)
            usual = next(
                (each.weight for each in found if (each.written, each.first) == (word.written, kind)), 0
            )
            found.append(_Entry(reading, word.written, kind, kind, usual + USED * math.sqrt(times)))
        return found + [_Entry(reading, reading, self._noun, self._noun, UNKNOWN)] * (len(reading) == 1)


def _words(path: _Path) -> list[_Entry]:
    return [path.word, *_words(path.then)] if path.then else []


def _spelling(words: list[_Entry]) -> Spelling:
    return Spelling("".join(word.reading for word in words), "".join(word.written for word in words))
