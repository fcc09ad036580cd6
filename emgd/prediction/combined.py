"""A language's model and its neural one, as one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from emgd.prediction.model import Guess, Guesser, Model, Spelling, Suggestion


@dataclass(frozen=True)
class Combined(Model):
    """Without `replacing` it gives only suggestions that add to the text."""

    model: Model
    guesser: Guesser | None
    replacing: bool
    conversation: Sequence[str] = ()

    def suggest(self, text: str, count: int) -> list[Suggestion]:
        guesses = self._guesses(text, count)
        offers = self.model.guided(text, count, guesses) if guesses else self.model.suggest(text, count)
        return offers if self.replacing else list(filter(None, (_adding(text, offer) for offer in offers)))

    def set_recent(self, messages: Iterable[str]) -> None:
        self.model.set_recent(messages)

    def next_letters(self, text: str, guesses: Sequence[Guess] = ()) -> dict[str, float]:
        return self.model.next_letters(text, guesses or self._guesses(text, 0))

    def spellings(self, before: str, typed: str) -> list[Spelling]:
        return self.model.spellings(before, typed)

    def _guesses(self, text: str, count: int) -> list[Guess]:
        return self.guesser.guess(self.conversation, text, count) if self.guesser else []


def _adding(text: str, offer: Suggestion) -> Suggestion | None:
    """One that would only change a letter's case still completes the word."""
    if not offer.erase:
        return offer
    typed, (start, rest) = text[-offer.erase :], (offer.rest[: offer.erase], offer.rest[offer.erase :])
    return Suggestion(typed, rest, offer.probability) if rest and start.lower() == typed.lower() else None
