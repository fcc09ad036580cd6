"""Japanese in kana. There are no spaces to find words by, so the model predicts a kana at a time, and
offers the strings that should save most: a likely single kana as well as a whole polite ending.
"""

import heapq
import os
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from emgd.prediction import Arrays, Guess, Model, Ngrams, Spelling, Suggestion
from emgd_japanese import analysis
from emgd_japanese.converter import Converter
from emgd_japanese.kana import MARKS, TO_KATAKANA
from emgd_japanese.slurs import SLURS

BOUNDARY = Ngrams.BOUNDARY
ALPHABET = "\n" + "".join(map(chr, range(ord("ぁ"), ord("ゔ") + 1))) + "ー"
BITS = 7
BASE_ORDER = 5
BASE_SMOOTHING = (0.0, 20.0)
OUTGROWN = 400_000
"""With this many kana learned, the base model's contexts add nothing but time."""
SMOOTHING = [(20000.0, 0.0), (150.0, 35.0), *[(0.0, 9.0)] * 5]
"""`Ngrams.refine`'s trust and doubt, for contexts of no kana to six."""
EXPANSIONS = 20
"""Strings whose next kana is predicted, for one set of suggestions. Being fixed, it fixes the time."""
UNLIKELY = 0.005
LONGEST = 12
COLUMNS = """
    あいうえお かきくけこ さしすせそ たちつてと なにぬねの はひふへほ
    まみむめも やゆよ らりるれろ わをん ゛小ー゜
"""
"""A suggestion is worth more if its first kana is far into the gojūon table, or needs a mark."""
SUGGESTION_STEPS = 2.0
PLACE_STEPS = 0.6
"""What each further place in the column is taken to cost."""
PASSED_OVER = 0.1
"""Whoever wanted all of an earlier suggestion would have taken it, so its remainder is now less likely."""
LATER_STEPS = 1.5
"""What each kana after a suggestion's first is taken to save: it might have been suggested next anyway."""
KANJI_PLACE = 2
"""Where the conversion stands among the suggestions, once the user has written kanji. Until then it is last."""
LONGEST_CONVERTED = 40
MARK_STEPS = 12.5
"""What it takes to reach a mark in the table."""

_MARKED = bytes([len(ALPHABET)])
"""Begins a string that takes the place of the last kana, to give it a mark."""
_BREAK = re.compile(f"[^{ALPHABET[1:]}]+")
_SYMBOLS = {ord(kana): symbol for symbol, kana in enumerate(ALPHABET)}


def encode(text: str) -> bytes:
    """A symbol for each kana, and a boundary for each stretch of anything else."""
    return _BREAK.sub("\n", analysis.reading(text)).translate(_SYMBOLS).encode("ascii")


def count(messages: Iterable[str], order: int) -> Ngrams:
    stream = bytearray([BOUNDARY])
    for message in messages:
        stream += encode(message + "\n")
    return Ngrams.count(np.frombuffer(stream, np.uint8), order, BITS)


def unconverted(text: str) -> str:
    """The hiragana that `text` ends in, less any that belong to a word in kanji."""
    kana = match[0] if (match := re.search(r"[ぁ-ゔ][ぁ-ゔー]*\Z", text[-LONGEST_CONVERTED:])) else ""
    before = text.removesuffix(kana)[-LONGEST:]
    if kana and before[-1:].isalpha() and analysis.available():
        ends = accumulate(len(word.written) for word in analysis.words(before + kana))
        return (before + kana)[next((end for end in ends if end >= len(before)), len(before)) :]
    return kana


def _context(text: str) -> bytes:
    before = encode("\n" + text[-LONGEST:])
    return before[before.rindex(BOUNDARY) :]


class KanaModel(Model):
    def __init__(self, base: Arrays | None, learned: Iterable[str], examples: Iterable[str] = ()) -> None:
        learned = list(learned)
        counts = {name: array for name, array in (base or {}).items() if name.startswith(("keys", "counts"))}
        self._base = [Ngrams(counts, BITS)] if base else []
        self._converter = Converter(base, examples, learned) if base else None
        self._seen = [count(learned, len(SMOOTHING)), count([], len(SMOOTHING))]
        self._offered: tuple[str, list[str]] = ("", [])
        """The last text that was asked about, and what each offer would have made of it."""
        self._passed: list[str] = []
        self._base_order = 1 if self._seen[0].after([])[1].sum() > OUTGROWN else BASE_ORDER

    def set_recent(self, messages: Iterable[str]) -> None:
        messages = list(messages)
        self._seen[1] = count(messages, len(SMOOTHING))
        if self._converter:
            self._converter.set_recent(messages)

    def suggest(self, text: str, count: int) -> list[Suggestion]:
        """One or two may be in kanji: the kana so far, as they are or with a likely way to go on."""
        if not (self._converter and (typed := unconverted(text))):
            return self._kana(text, count)
        room = min(count // 4, 1 + self._converter.habitual)
        offers, converted = self._kana(text, count - room), []
        before = text.removesuffix(typed)
        longer = [offer for offer in offers if len(offer.rest) > 1 and not offer.erase][:1]
        written = self._converter.completions(before, typed)
        if len(written) < room:
            written += [self._converter.best(before, typed + offer.rest) for offer in longer]
        for each in written[:room]:
            same = len(os.path.commonprefix([typed, each]))  # noqa: RUF071 (they are not paths)
            if not re.fullmatch(f"[{ALPHABET}]*", each):
                converted.append(Suggestion("", each[same:], erase=len(typed) - same))
        place = KANJI_PLACE if self._converter.habitual else count
        return [*offers[:place], *converted[:1], *offers[place:], *converted[1:]]

    def next_letters(self, text: str, guesses: Sequence[Guess] = ()) -> dict[str, float]:
        shares = self._probabilities(_context(text))[1:]
        return dict(zip(ALPHABET[1:], (shares / shares.sum()).tolist(), strict=True)) if shares.any() else {}

    def spellings(self, before: str, typed: str) -> list[Spelling]:
        if self._converter and typed:
            return self._converter.spellings(before, typed)
        return [Spelling(typed, typed.translate(TO_KATAKANA))] if typed else []

    def _kana(self, text: str, count: int) -> list[Suggestion]:
        earlier, offers = self._offered
        if text != earlier:
            self._passed = [offer for offer in offers if offer.startswith(text[:-1])]
        likely = self._likely(text)
        # The user takes the longest offer that fits, so each offer earns only what it adds to a shorter one.
        taken: dict[bytes, float] = {}
        for _ in range(min(count, len(likely))):
            best = max(likely.keys() - taken.keys(), key=lambda s: (_gain(s, likely[s], taken), s))
            share = _share(best, likely[best], taken)
            if shorter := _shorter(best, taken):
                taken[shorter] -= share
            taken[best] = share
        found = [
            Suggestion("", _decoded(string), likely[string], erase=int(string.startswith(_MARKED)))
            for string in sorted(taken, key=taken.__getitem__, reverse=True)
        ]
        self._offered = text, [text[: len(text) - offer.erase] + offer.rest for offer in found]
        return found

    def _beginnings(self, text: str) -> dict[bytes, float]:
        """How likely the last kana is to be meant as it stands, or with each mark that it can take."""
        last = text[-1:]
        marked = {
            marks[last] for marks in MARKS.values() if last in marks and _steps(marks[last]) > _steps(last)
        }
        if not marked or text in self._passed:  # it came with a suggestion, which would have had the mark
            return {b"": 1.0}
        probabilities = self._probabilities(_context(text[:-1]))
        shares = {b"": float(probabilities[_SYMBOLS[ord(last)]]) + 1e-9}
        for kana in sorted(marked):
            passed = PASSED_OVER if text[:-1] + kana in self._passed else 1
            shares[_MARKED + encode(kana)] = float(probabilities[_SYMBOLS[ord(kana)]]) * passed
        return {string: share / sum(shares.values()) for string, share in shares.items()}

    def _likely(self, text: str) -> dict[bytes, float]:
        """The likeliest continuations, with their probabilities."""
        before, found = _context(text), dict[bytes, float]()
        passed = [encode(offer[len(text) :]) for offer in self._passed if offer.startswith(text)]
        queue: list[tuple[float, bytes]] = []

        def whole(string: bytes) -> bytes:
            return before[:-1] + string[1:] if string.startswith(_MARKED) else before + string

        def add(string: bytes, probability: float) -> None:
            if string and (probability <= UNLIKELY or self._offends(whole(string))):
                return
            found[string] = probability
            if len(string) < LONGEST:
                heapq.heappush(queue, (-probability, string))

        for string, probability in self._beginnings(text).items():
            add(string, probability)
        for _ in range(EXPANSIONS):
            if not queue:
                break
            __, string = heapq.heappop(queue)
            probabilities = self._probabilities(whole(string))
            probabilities[BOUNDARY] = 0
            probabilities[[offer[-1] for offer in passed if offer and offer[:-1] == string]] *= PASSED_OVER
            if not string and probabilities.any():
                probabilities /= probabilities.sum()
            probabilities *= found[string]
            for symbol in np.flatnonzero(probabilities > UNLIKELY).tolist():
                add(string + bytes([symbol]), float(probabilities[symbol]))
        del found[b""]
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


def _decoded(string: bytes) -> str:
    return "".join(ALPHABET[symbol] for symbol in string.removeprefix(_MARKED))


def _saving(string: bytes) -> float:
    if string.startswith(_MARKED):
        return MARK_STEPS - SUGGESTION_STEPS + LATER_STEPS * (len(string) - 2)
    return _STEPS[string[0]] - SUGGESTION_STEPS + LATER_STEPS * (len(string) - 1) if string else 0.0


def _shorter(string: bytes, taken: dict[bytes, float]) -> bytes:
    return max((other for other in taken if string.startswith(other)), key=len, default=b"")


def _share(string: bytes, probability: float, taken: dict[bytes, float]) -> float:
    """The probability that `string` would be the longest offer that fits."""
    return probability - sum(share for other, share in taken.items() if other.startswith(string))


def _gain(string: bytes, probability: float, taken: dict[bytes, float]) -> float:
    shorter = _shorter(string, taken)
    saving = _saving(string) - _saving(shorter) - PLACE_STEPS * len(taken) / (2 if shorter else 1)
    return _share(string, probability, taken) * saving
