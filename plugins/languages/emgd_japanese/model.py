"""Japanese in kana. There are no spaces to find words by, so the model predicts a kana at a time, and
offers the strings that should save most: a likely single kana as well as a whole polite ending.
"""

import heapq
import re
import unicodedata
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from emgd.prediction import Arrays, Model, Ngrams, Suggestion
from emgd_japanese.slurs import SLURS

BOUNDARY = Ngrams.BOUNDARY
ALPHABET = "\n" + "".join(map(chr, range(ord("ぁ"), ord("ゔ") + 1))) + "ー"
TO_HIRAGANA = {code + 0x60: code for code in range(ord("ぁ"), ord("ゔ") + 1)}
BITS = 7
BASE_ORDER = 4
BASE_SMOOTHING = (0.0, 10.0)
OUTGROWN = 400_000
"""With this many kana learned, the base model's contexts add nothing but time."""
SMOOTHING = [(20000.0, 0.0), (150.0, 35.0), (0.0, 7.0), (0.0, 7.0), (0.0, 7.0), (0.0, 7.0)]
"""`Ngrams.refine`'s trust and doubt, for contexts of no kana to five."""
EXPANSIONS = 20
"""Strings whose next kana is predicted, for one set of suggestions. Being fixed, it fixes the time."""
UNLIKELY = 0.008
LONGEST = 12
COLUMNS = """
    あいうえお かきくけこ さしすせそ たちつてと なにぬねの はひふへほ
    まみむめも やゆよ らりるれろ わをん ゛小ー゜
"""
"""A suggestion is worth more if its first kana is far into the gojūon table, or needs a mark."""
SUGGESTION_STEPS = 2.0
LATER_STEPS = 2.0
"""What each kana after a suggestion's first is taken to save: it might have been suggested next anyway."""

_BREAK = re.compile(f"[^{ALPHABET[1:]}]+")
_SYMBOLS = {ord(kana): symbol for symbol, kana in enumerate(ALPHABET)}


def encode(text: str) -> bytes:
    """A symbol for each kana, and a boundary for each stretch of anything else."""
    return _BREAK.sub("\n", text.translate(TO_HIRAGANA)).translate(_SYMBOLS).encode("ascii")


def count(messages: Iterable[str], order: int) -> Ngrams:
    stream = bytearray([BOUNDARY])
    for message in messages:
        stream += encode(message + "\n")
    return Ngrams.count(np.frombuffer(stream, np.uint8), order, BITS)


class KanaModel(Model):
    def __init__(self, base: Arrays | None, learned: Iterable[str]) -> None:
        self._base = [Ngrams(base, BITS)] if base else []
        self._seen = [count(learned, len(SMOOTHING)), count([], len(SMOOTHING))]
        self._base_order = 1 if self._seen[0].after([])[1].sum() > OUTGROWN else BASE_ORDER

    def set_recent(self, messages: Iterable[str]) -> None:
        self._seen[1] = count(messages, len(SMOOTHING))

    def suggest(self, text: str, count: int) -> list[Suggestion]:
        before = encode("\n" + text[-LONGEST:])
        likely = self._likely(before[before.rindex(BOUNDARY) :])
        # The user takes the longest offer that fits, so each offer earns only what it adds to a shorter one.
        taken: dict[bytes, float] = {}
        for _ in range(min(count, len(likely))):
            best = max(likely.keys() - taken.keys(), key=lambda s: (_gain(s, likely[s], taken), s))
            share = _share(best, likely[best], taken)
            if shorter := _shorter(best, taken):
                taken[shorter] -= share
            taken[best] = share
        ranked = sorted(taken, key=taken.__getitem__, reverse=True)
        return [
            Suggestion("", "".join(ALPHABET[symbol] for symbol in string), likely[string])
            for string in ranked
        ]

    def _likely(self, before: bytes) -> dict[bytes, float]:
        """The likeliest continuations, with their probabilities."""
        found: dict[bytes, float] = {}
        queue = [(-1.0, b"")]
        for _ in range(EXPANSIONS):
            if not queue:
                break
            negative, string = heapq.heappop(queue)
            probabilities = self._probabilities(before + string) * -negative
            probabilities[BOUNDARY] = 0
            if not string and probabilities.any():
                probabilities /= probabilities.sum()
            for symbol in np.flatnonzero(probabilities > UNLIKELY).tolist():
                longer = string + bytes([symbol])
                if not self._offends(before + longer):
                    found[longer] = float(probabilities[symbol])
                    if len(longer) < LONGEST:
                        heapq.heappush(queue, (-found[longer], longer))
        return found

    def _probabilities(self, context: bytes) -> NDArray[np.float32]:
        probabilities = np.zeros(len(ALPHABET), np.float32)
        for length in range(min(self._base_order, len(context) + 1)):
            probabilities = Ngrams.refine(
                probabilities, self._base, context[len(context) - length :], *BASE_SMOOTHING
            )
        for length in range(min(len(SMOOTHING), len(context) + 1)):
            trust, doubt = SMOOTHING[length]
            trust *= bool(self._base)
            probabilities = Ngrams.refine(
                probabilities, self._seen, context[len(context) - length :], trust, doubt
            )
        return probabilities

    def _offends(self, string: bytes) -> bool:
        """It ends in a slur that the user has never written."""
        if not string.endswith(_SLURS):
            return False
        slur = next(slur for slur in _SLURS if string.endswith(slur))[-len(SMOOTHING) :]
        return not any(slur[-1] in ngrams.after(slur[:-1])[0] for ngrams in self._seen)


_SLURS = tuple(encode(slur) for slur in SLURS)


def _steps(kana: str) -> float:
    """Scanning steps to reach a kana in the table, and its mark."""
    keys = unicodedata.normalize("NFD", kana).replace("\u3099", "゛").replace("\u309a", "゜")
    if kana in "ぁぃぅぇぉっゃゅょゎ":
        keys = chr(ord(kana) + 1) + "小"
    columns = list(enumerate(COLUMNS.split(), 3))
    return sum(next((n + column.index(key) for n, column in columns if key in column), 20) for key in keys)


_STEPS = [_steps(kana) for kana in ALPHABET]


def _saving(string: bytes) -> float:
    return _STEPS[string[0]] - SUGGESTION_STEPS + LATER_STEPS * (len(string) - 1) if string else 0.0


def _shorter(string: bytes, taken: dict[bytes, float]) -> bytes:
    return max((other for other in taken if string.startswith(other)), key=len, default=b"")


def _share(string: bytes, probability: float, taken: dict[bytes, float]) -> float:
    """The probability that `string` would be the longest offer that fits."""
    return probability - sum(share for other, share in taken.items() if other.startswith(string))


def _gain(string: bytes, probability: float, taken: dict[bytes, float]) -> float:
    return _share(string, probability, taken) * (_saving(string) - _saving(_shorter(string, taken)))
