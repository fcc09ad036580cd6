"""What counting words in small letters leaves out: capitals, commas, and how sentences end."""

from collections import Counter
from collections.abc import Sequence

from emgd.prediction.tokens import ENDS

USUAL_ENDS = {".": 0.7, "?": 0.15, "!": 0.1, "\n": 0.05}
USUAL_COMMAS = 0.02
PUNCTUATES = 0.5
EARLIER = 5
"""The sentences that earlier habits count for."""


class Habits:
    """Counts, which `add` up over the tokens of several texts."""

    def __init__(self) -> None:
        self.capitals: dict[str, str] = {}
        """The spelling with capitals that each word last had inside a sentence."""
        self.votes: Counter[str | tuple[str, str]] = Counter()
        """How much more often a word had it than not, alone and after another word."""
        self.words: Counter[str] = Counter()
        self.commas: Counter[str] = Counter()
        self.ends: Counter[tuple[str, str]] = Counter()
        """By the sentence's first word or two, which tell a question."""

    def add(self, tokens: Sequence[str]) -> None:
        sentence: list[str] = []
        for token in tokens:
            if token in ENDS:
                self.ends.update((opening, token) for opening in _openings(sentence))
                sentence = []
            elif token == ",":
                self.commas.update(sentence[-1:])
            else:
                word = token.lower()
                self.words[word] += 1
                if sentence and (token != word or word in self.capitals):
                    vote = 1 if token != word else -1
                    self.capitals[word] = token if vote > 0 else self.capitals[word]
                    self.votes[word] += vote
                    self.votes[sentence[-1], word] += vote
                sentence.append(word)


def spelt(word: str, previous: str, usual: str, habits: Sequence[Habits]) -> str:
    """`word` with the capitals that it tends to have after `previous`. `usual` is the dictionary's spelling."""
    capital = next((each.capitals[word] for each in reversed(habits) if word in each.capitals), None)
    if capital is None:
        return usual
    votes = sum(each.votes[word] for each in habits) + (1.5 if usual != word else -0.5)
    return capital if (sum(each.votes[previous, word] for each in habits) or votes) > 0 else word


def comma_after(word: str, habits: Sequence[Habits]) -> float:
    """How likely a comma is to follow."""
    commas, times = sum(each.commas[word] for each in habits), sum(each.words[word] for each in habits)
    return (commas + USUAL_COMMAS) / (times + 1)


def ends_of(sentence: Sequence[str], habits: Sequence[Habits]) -> dict[str, float]:
    """If the sentence ends here, how likely each sign is. A line break stands for none."""
    shares = USUAL_ENDS
    for opening in _openings(sentence):
        counts = {sign: sum(each.ends[opening, sign] for each in habits) for sign in ENDS}
        shares = {sign: (counts[sign] + 1.5 * shares[sign]) / (sum(counts.values()) + 1.5) for sign in ENDS}
    return shares


def punctuates(habits: Sequence[Habits]) -> float:
    """How likely this user is to end a sentence with a sign at all. Each costs two presses, so many do not.

    Later habits soon outweigh earlier ones, which may be from letters that the user wrote by hand.
    """
    share = PUNCTUATES
    for each in habits:
        ends = sum(each.ends["", sign] for sign in ENDS)
        share = (ends - each.ends["", "\n"] + EARLIER * share) / (ends + EARLIER)
    return share


def _openings(sentence: Sequence[str]) -> list[str]:
    return [" ".join(sentence[:length]) for length in range(min(len(sentence), 2) + 1)] if sentence else []
