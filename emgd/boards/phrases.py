"""A person's phrases, by topic."""

import re
from collections.abc import Callable, Mapping
from typing import Annotated, Literal

from pydantic import BaseModel, Field, StringConstraints

from emgd.boards.page import Topic
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.person import Person
from emgd.system.stored import Stored

MOST_PHRASES = 10_000
LONGEST_PHRASE = 2000
MINE = "mine"

_Phrase = Annotated[str, StringConstraints(min_length=1, max_length=LONGEST_PHRASE)]


class _Changes(BaseModel):
    label: str = ""
    """Of a topic that the user made."""
    order: list[_Phrase] = Field([], max_length=MOST_PHRASES)
    """Every phrase, as the user last left them. Starters that have come since then follow."""
    removed: list[_Phrase] = []
    """Starters that the user does not want."""


class _File(BaseModel):
    version: Literal[1] = 1
    topics: dict[str, _Changes] = {}


class PhraseBank:
    """The `starters` of a layout, with what `person` has added, moved and removed in one language.

    With no person nothing is stored. Every method raises `EmgdError` if the file is damaged or cannot be saved.
    """

    def __init__(
        self, person: Person | None, language: str, starters: Mapping[str, Topic] | None = None
    ) -> None:
        self.starters = starters or {}
        name = re.sub(r"[^a-z0-9]+", "-", language.lower())[:30]
        self._file = Stored(_File, person.folder("phrases") / f"{name}.json" if person else None)

    def topics(self) -> dict[str, Topic]:
        """By name: the starters', and then the person's own."""
        stored = self._file.read().topics
        return {name: self._topic(name, stored.get(name, _Changes())) for name in {**self.starters, **stored}}

    def find(self, phrase: str) -> str | None:
        """The topic that has this phrase, whatever its capitals and final full stop."""
        wanted = _plain(phrase)
        return next((n for n, topic in self.topics().items() if wanted in map(_plain, topic.phrases)), None)

    def add(self, phrase: str, topic: str = MINE) -> bool:
        """At the end of a topic, which is made if need be. False if that topic has it already."""
        phrase, phrases = " ".join(phrase.split()), self.topics().get(topic, Topic("")).phrases
        if not phrase or _plain(phrase) in map(_plain, phrases):
            return False
        if len(phrases) >= MOST_PHRASES or len(phrase) > LONGEST_PHRASE:
            cause = _(
                "a topic holds {most:,} phrases of {longest:,} characters",
                most=MOST_PHRASES,
                longest=LONGEST_PHRASE,
            )
            raise EmgdError(cause, remedy=_("use another topic, or a shorter phrase."))
        self._arrange(topic, lambda phrases: [*phrases, phrase])
        return True

    def remove(self, phrase: str, topic: str) -> None:
        """A topic that the user made goes with its last phrase."""
        self._arrange(topic, lambda phrases: [each for each in phrases if _plain(each) != _plain(phrase)])

    def place(self, phrase: str, topic: str, index: int) -> None:
        """Move a phrase within its topic."""

        def moved(phrases: list[str]) -> list[str]:
            if phrase in phrases:
                phrases.remove(phrase)
                phrases.insert(max(index, 0), phrase)
            return phrases

        self._arrange(topic, moved)

    def add_topic(self, label: str) -> str:
        """Gives the name of the topic with this label, which is made if there is none."""
        label = " ".join(label.split())[:40]
        name = next((n for n, topic in self.topics().items() if _plain(topic.label) == _plain(label)), None)
        if name is None:
            self._file.change(lambda file: file.topics.setdefault(f"own:{label}", _Changes(label=label)))
        return name or f"own:{label}"

    def _topic(self, name: str, changes: _Changes) -> Topic:
        starter = self.starters.get(name, Topic(changes.label or name.capitalize()))
        unwanted = set(changes.removed)
        phrases = [*changes.order, *(phrase for phrase in starter.phrases if phrase not in unwanted)]
        return starter._replace(phrases=tuple(dict.fromkeys(phrases)))

    def _arrange(self, name: str, arranged: Callable[[list[str]], list[str]]) -> None:
        def edit(file: _File) -> None:
            changes = file.topics.setdefault(name, _Changes())
            before = self._topic(name, changes).phrases
            changes.order = arranged(list(before))
            starters = self.starters.get(name, Topic("")).phrases
            gone = [*changes.removed, *(phrase for phrase in before if phrase in starters)]
            changes.removed = [phrase for phrase in gone if phrase not in changes.order]
            if not (changes.order or changes.removed):
                del file.topics[name]

        self._file.change(edit)


def _plain(phrase: str) -> str:
    return " ".join(phrase.casefold().split()).rstrip(".。")
