"""Finds the likely words and phrases that begin with what is typed, the likeliest first, a few tokens to a run."""

import re
import time
from bisect import bisect_left
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from emgd_english.neural.network import Network, Tokens
from emgd_english.neural.tokenizer import Tokenizer
from emgd_english.neural.weights import Floats

PROMPT = """Things that people say in everyday conversation:
Hi, how are you doing today?
I am really tired, and my back hurts.
Can you bring me something to drink?
Thanks, that was so nice of you.
I didn't know she was coming over.
What do you want to do tonight?
"""
RUNS, BATCH = 6, 8
WORD, PHRASE = 0.01, 0.06
"""The share that a first word, or a phrase, must have for the search to look beyond it."""
UNFINISHED = 0.1
"""How likely a token that is shorter than the typed letters is taken to be to go on as they do."""
MOST_HELD = 100


class _Way(NamedTuple):
    probability: float
    tokens: Tokens
    text: str


class Search:
    def __init__(self, folder: Path) -> None:
        self._tokenizer = Tokenizer(folder / "tokenizer.json")
        self._network = Network(folder)
        self._texts = [token.decode("latin-1") for token in self._tokenizer.tokens]
        self._prompt = self._tokenizer.encode(PROMPT)

        def matching(pattern: str) -> Floats:
            return np.array([bool(re.fullmatch(pattern, text)) for text in self._texts], np.float32)

        self._goes_on = matching(r"[A-Za-z]+|'[a-z]+")
        self._usable = self._goes_on + matching(r" [A-Za-z]+|[,.?!]")
        self._by_text = np.array(sorted(np.flatnonzero(self._usable).tolist(), key=self._small))

    def guesses(self, before: str, typed: str, count: int, seconds: float) -> list[tuple[str, float, bool]]:
        """The fields of each `Guess`. No run begins after `seconds`."""
        until = time.monotonic() + seconds
        # A token carries the space before it.
        start = " " * before.endswith(" ") + typed.lower()
        self._network.read((*self._prompt, *self._tokenizer.encode(before.rstrip(" "))))
        if self._network.size > MOST_HELD:
            self._network.prune()
        found: list[tuple[str, float, bool]] = []
        waiting: list[_Way] = []
        chosen = [_Way(1.0, (), "")]
        for run in range(RUNS + 1):
            for way, following in zip(
                chosen, self._network.after([way.tokens for way in chosen]), strict=True
            ):
                if len(way.text) >= len(start) and way.text.strip():
                    found.append(
                        (way.text.lstrip(), way.probability * float(1 - following @ self._goes_on), True)
                    )
                for longer in self._longer(way, following, start, count if run == 0 else 8):
                    if longer.text[-1] in ",.?!":
                        found.append((longer.text.lstrip(), longer.probability, True))
                    else:
                        waiting.append(longer)
            total = sum(share for text, share, _ in found if text.replace("'", "").isalpha())
            total += sum(
                w.probability for w in waiting if len(w.text) >= len(start) and " " not in w.text[1:]
            )
            waiting.sort(key=lambda way: -_promise(way, start))
            chosen = [way for way in waiting[:BATCH] if _promise(way, start) > total]
            if not chosen or run == RUNS or time.monotonic() > until:
                break
            del waiting[: len(chosen)]
        return found + [(w.text.lstrip(), w.probability, False) for w in waiting if len(w.text) >= len(start)]

    def _longer(self, way: _Way, following: Floats, start: str, count: int) -> Iterator[_Way]:
        """The likeliest that are a token longer, and agree with `start`."""
        left = start[len(way.text) :]
        if left:
            first, end = (bisect_left(self._by_text, edge, key=self._small) for edge in (left, left + "\x7f"))
            numbers = self._by_text[first:end]
            ends = (bisect_left(self._by_text, left[:n] + "\0", key=self._small) for n in range(1, len(left)))
            # Those that are only a part of it, in any case, and at the start of a word the signs that may come instead.
            others = [
                n
                for end in ends
                for n in self._by_text[max(end - 4, 0) : end]
                if left.startswith(self._small(n))
            ]
            others += [self._tokenizer.encode(sign)[0] for sign in ",.?!" if start == " "]
        else:
            numbers, others = (
                np.flatnonzero(following * (self._usable if way.text else self._goes_on) > 1e-4),
                [],
            )
        if len(numbers) > count:
            numbers = numbers[np.argpartition(-following[numbers], count)[:count]]
        for number in dict.fromkeys(map(int, [*numbers, *others])):
            yield _Way(
                way.probability * float(following[number]),
                (*way.tokens, number),
                way.text + self._texts[number],
            )

    def _small(self, number: int) -> str:
        return self._texts[number].lower()


def _promise(way: _Way, start: str) -> float:
    """It is worth a run if this exceeds the probability of all that fits."""
    if len(way.text) < len(start):
        return way.probability * UNFINISHED / WORD
    return way.probability / (PHRASE if " " in way.text[1:] else WORD)
