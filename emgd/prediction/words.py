"""For a language with spaces: a general model, moved towards conversation and then the user's own words."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from emgd.prediction import habits, offers
from emgd.prediction.backoff import general
from emgd.prediction.model import Arrays, Guess, Model, Suggestion
from emgd.prediction.ngrams import Ngrams, Probabilities
from emgd.prediction.tokens import ENDS, LONGEST_WORD, Tokens
from emgd.prediction.vocabulary import BITS, UNKNOWN, Numbers, Vocabulary, plain

BOUNDARY = Ngrams.BOUNDARY
SMOOTHING = [(50000.0, 0.0), (50.0, 5.0), (4.0, 4.0), (2.0, 4.0)]
"""`Ngrams.refine`'s trust and doubt for the user's text, for contexts of no word to three."""
EXAMPLES_ON_TRIGRAMS = [(30000.0, 0.0), (50.0, 5.0), (8.0, 5.0)]
EXAMPLES_ON_WORDS = [(6000.0, 0.0), (3.0, 2.0), (2.0, 2.0)]
"""The same for the examples, which count for more where the base model knows no context."""
NEURAL = 0.65
"""The neural model's share of the mixture."""
WHOLE = 0.85
"""How surely a guess that is a word is not just the beginning of a longer one."""
SLIP = 0.001
"""How likely a word is to be begun with one particular slip, or with an accent that it does not have."""
UNLIKELY = 0.002
CONSIDERED = 24
"""Words that are weighed for a row of suggestions. Whoever asks for more gets a plain list of words."""
BEGINNINGS = 3
"""The likeliest words, which are tried as the beginnings of phrases."""
PHRASE = 0.3
"""How sure the next word must be, to be offered together with the one before."""
LONGEST_PHRASE = 6


class _Place(NamedTuple):
    """Where the caret is."""

    before: str
    typed: str
    """The word that is begun."""
    sentence: list[str]
    """The words before it in this sentence, in small letters."""


class WordModel(Model):
    """Predicts words, phrases and punctuation, and forgives slips and missing accents.

    `base` has the sorted `words`, of which the first stands for the boundary of sentences, and the logarithms
    of a backoff model's probabilities: `unigram`, `bigram`, `trigram`, `unigram_backoff` and `bigram_backoff`.
    `bigram_start[a]` is where the words after word `a` begin in `bigram_word`, and `trigram_start[i]` is where
    the words after bigram `i` begin in `trigram_word`. `from_frequencies` makes one with only `unigram`.

    A word that matches `withheld` is offered only once it has been learned. `examples` are sentences of everyday
    talk, and `capitals` the words that have one. `elisions` take no space after them, and `spaced` signs one before.
    """

    def __init__(
        self,
        base: Arrays | None,
        learned: Iterable[str],
        withheld: re.Pattern[str] | None = None,
        *,
        examples: Iterable[str] = (),
        capitals: Iterable[str] = (),
        elisions: Sequence[str] = (),
        spaced: str = "",
    ) -> None:
        self._base, self._slur, self._spaced = base, withheld, spaced
        self._tokens = Tokens(elisions)
        common = np.asarray(base["words"]) if base else np.array([b"<s>"])
        self._words = Vocabulary(common)
        self._withheld = [
            n for n, word in enumerate(common) if withheld and withheld.fullmatch(word.decode())
        ]
        self._capitals = {word.lower() for word in capitals}
        self._smoothing = EXAMPLES_ON_TRIGRAMS if base and "trigram" in base else EXAMPLES_ON_WORDS
        counted = [self._count(texts) for texts in (examples, learned, [])]
        self._examples, *self._seen = (ngrams for ngrams, _ in counted)
        self._habits = [each for _, each in counted]
        self._offered: dict[tuple[str, str, int], list[str]] = {}
        """What was on offer at each letter of the word that is being typed."""

    def set_recent(self, messages: Iterable[str]) -> None:
        """Count these few messages too, in place of those given last time."""
        self._seen[1], self._habits[2] = self._count(messages)

    def suggest(self, text: str, count: int) -> list[Suggestion]:
        """At most `count` ways to go on from `text`, the likeliest to be chosen first."""
        return self.guided(text, count, ())

    def guided(self, text: str, count: int, guesses: Sequence[Guess]) -> list[Suggestion]:
        """As `suggest`, with what the language's neural model expects."""
        place = self._place(text)
        if place is None:
            return []
        probabilities = self._probabilities(place.sentence)
        if count > CONSIDERED:
            ways, spellings = self._ways(place, probabilities, guesses, count)
            chosen = sorted(filter(_one_word, ways), key=lambda way: -ways[way])[:count]
        else:
            self._offered = {key: was for key, was in self._offered.items() if key[0] == place.before}
            passed = self._passed(place, probabilities, count)
            ways, spellings = self._ways(place, probabilities, guesses, CONSIDERED)
            chosen = offers.choose(ways, place.typed, passed, count)
            self._offered[place.before, place.typed, count] = chosen
        return [
            self._suggestion(place, spellings.get(way) or self._spelt(place, way), ways[way])
            for way in chosen
        ]

    def next_letters(self, text: str, guesses: Sequence[Guess] = ()) -> dict[str, float]:
        """How likely each small letter, or a space, is to come next."""
        letters: dict[str, float] = defaultdict(float)
        if place := self._place(text):
            ways, _ = self._ways(place, self._probabilities(place.sentence), guesses, 1000)
            for way in filter(_one_word, ways):
                if way.startswith(place.typed.lower()):
                    letters[f"{way} "[len(place.typed.lower())]] += ways[way]
        total = sum(letters.values())
        return {letter: share / total for letter, share in letters.items()}

    def _place(self, text: str) -> _Place | None:
        typed = self._tokens.unfinished(text)
        before = text[: len(text) - len(typed)][-200:]
        # Inside an address or a number, a word and its space are no help.
        if len(typed) > LONGEST_WORD or before[-1:].strip() not in ("", *"\"(-'¿¡«„"):
            return None
        sentence: list[str] = []
        for token in self._tokens.split(before):
            sentence = [] if token in ENDS else sentence if token == "," else [*sentence, token.lower()]
        return _Place(before, typed, sentence)

    def _passed(self, place: _Place, probabilities: Probabilities, count: int) -> list[str]:
        """What was on offer a letter ago, or would have been."""
        if not place.typed:
            return []
        earlier = place._replace(typed=place.typed[:-1])
        if (key := (earlier.before, earlier.typed, count)) not in self._offered:
            ways, _ = self._ways(earlier, probabilities, (), CONSIDERED)
            passed = self._passed(earlier, probabilities, count)
            self._offered[key] = offers.choose(ways, earlier.typed, passed, count)
        # Whoever made a slip, or has only an accent left to get, must not lose the word that mends it.
        start = plain(place.typed)
        return [
            way
            for way in self._offered[key]
            if plain(way).startswith(start) and not _accents(way, place.typed)
        ]

    def _ways(
        self, place: _Place, probabilities: Probabilities, guesses: Sequence[Guess], count: int
    ) -> tuple[dict[str, float], dict[str, str]]:
        """The likely ways to go on, in small letters, and how the neural model spells those that are mainly its."""
        typed, ways = place.typed.lower(), defaultdict[str, float](float)
        numbers = self._words.starting(typed)
        total = float(probabilities[numbers].sum())
        for number in _likeliest(numbers, probabilities[numbers], count):
            word = self._words.word(number)
            fits = typed.isascii() or all(
                mine == its or mine.isascii() for mine, its in zip(typed, word, strict=False)
            )
            ways[word] = float(probabilities[number]) * (1 if fits else SLIP)
        if count == CONSIDERED:
            for word in list(ways)[:BEGINNINGS]:
                ways.update(self._phrases(place.sentence, word, ways[word]))
            if not typed and re.search(r"\w $", place.before):
                ways.update(self._signs(place.sentence, probabilities))
                total += sum(share for sign, share in ways.items() if sign[0] in ",.?! ")
        spellings = {}
        if guesses:
            ways = defaultdict(float, {way: share * (1 - NEURAL) for way, share in ways.items()})
            total *= 1 - NEURAL
            for text, share in self._finished(place, guesses, probabilities).items():
                if share * NEURAL > ways[text.lower()]:
                    spellings[text.lower()] = text
                ways[text.lower()] += share * NEURAL
                total += share * NEURAL * (_one_word(text) or text[0] in ",.?!")
        if len(typed) > 2:
            numbers, slips = self._words.near(typed, 1 + (len(typed) > 4))
            meant = probabilities[numbers] * np.float32(SLIP) ** slips
            total += float(meant.sum())
            for at in _likeliest(np.arange(len(meant)), meant, min(count, CONSIDERED) // 2):
                if meant[at] > total * UNLIKELY:
                    ways[self._words.word(numbers[at])] += float(meant[at])
        signs = 1.0 if re.search("[,.?!] ", place.before) else habits.punctuates(self._habits[1:])
        shares = {
            way: share / total * (signs if way[-1] in ",.?!" else 1) for way, share in ways.items() if share
        }
        return {way: min(share, 1.0) for way, share in shares.items()}, spellings

    def _finished(
        self, place: _Place, guesses: Sequence[Guess], probabilities: Probabilities
    ) -> Mapping[str, float]:
        """The guesses that end in whole words and are fit to offer."""
        found: dict[str, float] = defaultdict(float)
        for text, share, whole in guesses:
            words = [token.lower() for token in self._tokens.split(text)]
            if not whole:
                if self._words.number(words[-1]) != UNKNOWN and probabilities[self._words.number(words[-1])]:
                    share *= WHOLE if len(words[-1]) > 1 or words[-1] in "ai" else 0
                elif len(words) == 1 and len(numbers := self._words.starting(words[0])) and len(text) > 2:
                    words = [self._words.word(numbers[probabilities[numbers].argmax()])]
                    text, share = text + words[0][len(text) :], share / 2
                else:
                    continue
            if share and not any(map(self._offends, words)):
                if not place.sentence:  # the message knows whether sentences begin with a capital
                    text = self._spelt(place, words[0]) + text[len(words[0]) :]
                found[text] += share
        return found

    def _offends(self, word: str) -> bool:
        return bool(self._slur and self._slur.fullmatch(word)) and not any(
            h.words[word] for h in self._habits
        )

    def _phrases(self, sentence: list[str], word: str, share: float) -> Iterator[tuple[str, float]]:
        """`word` with the signs, and with the words, that are likely to follow it."""
        phrase, sentence = word, [*sentence, word]
        for _ in range(LONGEST_PHRASE):
            probabilities = self._probabilities(sentence)
            yield from ((phrase + sign, share * part) for sign, part in self._signs(sentence, probabilities))
            number = int(probabilities[1:UNKNOWN].argmax()) + 1
            if probabilities[number] < PHRASE:
                return
            sentence = [*sentence, self._words.word(number)]
            phrase, share = self._tokens.spaced(phrase) + sentence[-1], share * float(probabilities[number])
            yield phrase, share

    def _signs(self, sentence: list[str], probabilities: Probabilities) -> Iterator[tuple[str, float]]:
        """The punctuation that may follow, with any space that goes before it."""
        if sentence and sentence[-1] not in self._tokens.elisions:
            end = float(probabilities[BOUNDARY])
            yield ",", (1 - end) * habits.comma_after(sentence[-1], self._habits)
            for sign, share in habits.ends_of(sentence, self._habits).items():
                if sign != "\n":
                    yield " " * (sign in self._spaced) + sign, end * share

    def _spelt(self, place: _Place, way: str) -> str:
        if way.isalpha() and way not in self._capitals and not any(way in h.capitals for h in self._habits):
            return way  # as most are, of the thousands that a gesture keyboard asks for
        previous = place.sentence[-1] if place.sentence else ""

        def spell(match: re.Match[str]) -> str:
            nonlocal previous
            word = match[0]
            usual = word.capitalize() if word in self._capitals else word
            previous, spelling = word, habits.spelt(word, previous, usual, self._habits)
            return spelling

        return self._tokens.pattern.sub(spell, way)

    def _suggestion(self, place: _Place, way: str, probability: float) -> Suggestion:
        typed, text = place.typed, self._tokens.spaced(way)
        if way[0] in ",.?! ":  # a sign goes before the last word's space, unless it takes one itself
            return Suggestion("", text.lstrip(), probability, erase=int(way[0] != " "))
        if not typed:
            return Suggestion("", text, probability)
        # The user's capitals stay, and the word's own are added.
        text = (
            "".join(b.upper() if a.isupper() else b for a, b in zip(typed, text, strict=False))
            + text[len(typed) :]
        )
        if text.startswith(typed) and text != typed:
            return Suggestion(typed, text[len(typed) :], probability)
        return Suggestion("", text, probability, erase=len(typed))

    def _probabilities(self, sentence: list[str]) -> Probabilities:
        """Of each word coming next, and of the sentence ending."""
        context = [BOUNDARY, *map(self._words.number, sentence[-3:])][-3:]
        probabilities = np.zeros(UNKNOWN + 1, np.float32)
        if self._base:
            found = general(self._base, context[-2:])
            probabilities[: len(found)] = found
            probabilities[self._withheld] = 0
        for seen, smoothing in (([self._examples], self._smoothing), (self._seen, SMOOTHING)):
            for length, (trust, doubt) in enumerate(smoothing[: len(context) + 1]):
                # With no base model there is little to trust.
                trust = trust if self._base or length else min(trust, float(probabilities.any()) * 1000)
                probabilities = Ngrams.refine(
                    probabilities, seen, context[len(context) - length :], trust, doubt
                )
        return probabilities

    def _count(self, messages: Iterable[str]) -> tuple[Ngrams, habits.Habits]:
        numbers, found = dict.fromkeys(ENDS, BOUNDARY), habits.Habits()
        stream = array("H", [BOUNDARY])
        for message in messages:
            tokens = self._tokens.split(message + "\n")
            found.add(tokens)
            for token in tokens:
                if token == ",":
                    continue
                if token not in numbers:
                    numbers[token] = self._words.adopt(token.lower())
                if numbers[token] or stream[-1] != BOUNDARY:
                    stream.append(numbers[token])
        return Ngrams.count(np.frombuffer(stream, np.uint16), len(SMOOTHING), BITS), found


def _likeliest(numbers: Numbers, probabilities: Probabilities, count: int) -> list[int]:
    top = np.argpartition(-probabilities, count)[:count] if len(numbers) > count else np.arange(len(numbers))
    top = top[np.argsort(-probabilities[top], kind="stable")]
    return [int(numbers[at]) for at in top if probabilities[at] > 0]


def _accents(word: str, typed: str) -> bool:
    return plain(word) == plain(typed) and word != typed.lower()


def _one_word(way: str) -> bool:
    return way.replace("'", "").isalpha()
