"""The words that fit the groups of letters given so far."""

import re
from collections.abc import Sequence

from emgd.prediction import LivePredictor

LIKELY, VOCABULARY = 1500, 20_000
"""How many words to consider: for the first letters, and for later ones, which most words never need.

Any other word must be spelt once, and is then learnt.
"""
FIRST_LETTERS = 2
MOST = 40


class Words:
    def __init__(self, predictor: LivePredictor | None, shown: int) -> None:
        """`shown` words are in the user's sight at a time."""
        self._predictor, self._shown = predictor, shown
        self._text = ""
        self._likeliest: dict[int, list[str]] = {}
        self._offers: dict[tuple[str, ...], list[str]] = {}

    def offer(self, text: str, groups: Sequence[str]) -> list[str]:
        """Ways to go on from `text`, without their spaces."""
        if text != self._text or not self._offers.get(()):  # the model may have been loading
            self._text, self._likeliest, self._offers = text, {}, {}
        return self._ranked(tuple(groups))

    def _ranked(self, groups: tuple[str, ...]) -> list[str]:
        if groups not in self._offers:
            # A word that was in sight a letter ago is probably not wanted, unless it is now complete.
            passed = {word for at in range(len(groups)) for word in self._ranked(groups[:at])[: self._shown]}
            fitting = self._fitting(groups)
            complete = [word for word in fitting if len(word.replace("'", "")) == len(groups)]
            first = [word for word in fitting[:MOST] if word not in passed or word in complete]
            # A longer word comes nearer with its next letter. A complete one has no other way.
            self._offers[groups] = list(
                dict.fromkeys([*first[: self._shown], *complete[:MOST], *fitting[:MOST]])
            )
        return self._offers[groups]

    def _fitting(self, groups: tuple[str, ...]) -> list[str]:
        count = LIKELY if len(groups) <= FIRST_LETTERS else VOCABULARY
        if count not in self._likeliest:
            found = self._predictor.suggest(self._text, count) if self._predictor else []
            self._likeliest[count] = [rest for _start, rest in found]
        fits = re.compile(
            "".join(f"'?[{group}]" for group in groups) + r"[^ ]*(?<=\S) $", re.IGNORECASE
        ).match
        return [word[:-1] for word in filter(fits, self._likeliest[count])]
