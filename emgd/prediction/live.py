"""Models with their files: for a command, at once; for an output, from a thread, so that nothing waits."""

import tempfile
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import TypeVar

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.prediction import base
from emgd.prediction.combined import Combined
from emgd.prediction.factory import ModelFactory, find
from emgd.prediction.history import Draft, History
from emgd.prediction.model import Arrays, Guesser, Model, Spelling, Suggestion
from emgd.system.folders import data_folder
from emgd.system.person import Person

RECENT = 3000
"""Characters that are counted afresh at each change. Beyond this, the whole model is loaded again."""
POLL = 2.0
"""Seconds between looks for a `learn` or `forget`, or a neural model that has been installed."""
CONVERSATION = 50

_Answer = TypeVar("_Answer")


@contextmanager
def load(
    language: str | ModelFactory,
    also: Iterable[tuple[str, str]] = (),
    person: Person | None = None,
    *,
    replacing: bool = False,
) -> Iterator[Model]:
    """The person's model, as if it had `also` learned these messages. Nothing stored is changed.

    It waits for the language's neural model, if that is installed. For `replacing`, see `LivePredictor`.
    """
    language = find(language)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        arrays = None
        if language.packages and not base.missing(language):
            arrays = base.cached(language, _models()) or base.build(language, Path(scratch))
        more = (text for code, text in also if code == language.code)
        model = language.model(arrays, chain(History(person=person).messages(language.code), more))
        guesser = language.guesser(patient=True)
        try:
            yield Combined(model, guesser, replacing)
        finally:
            if guesser:
                guesser.close()


class LivePredictor:
    """Suggests nothing until its model is loaded, and never raises: trouble goes to `notify`, once.

    `language` is an `emgd.writing.Language` or its code.
    Without `learning` nothing is stored. Without `personal` nothing stored is used either.
    An output gives its `context.person`; otherwise the text is the computer's owner's.
    `replacing` is for a keyboard that heeds `Suggestion.erase`: it gets corrections, accents and kanji too.
    """

    def __init__(
        self,
        language: str | ModelFactory,
        notify: Callable[[str], None],
        *,
        learning: bool = True,
        personal: bool = True,
        person: Person | None = None,
        replacing: bool = False,
    ) -> None:
        self.loaded = threading.Event()
        self._notify = notify
        self._told: set[str] = set()
        self._language = ModelFactory(str(language))  # one that is not installed still has learned words
        with self._told_once():
            self._language = find(language)
        self._history = History(person=person) if personal else None
        self._learning = learning and personal
        self._lock = threading.Lock()
        self._model: Model | None = None
        self._replacing = replacing
        self._guesser: Guesser | None = None
        self._conversation: list[str] = []
        """The messages finished since the start or the last `forget`, for the neural model."""
        self._recent: deque[str] = deque(maxlen=200)
        """Finished messages that the model was not loaded with."""
        self._unsaved: list[str] = []
        self._draft = ""
        self._row = Draft()
        self._revision: int | None = None
        self._counted: tuple[Model, list[str]] | None = None
        self._wake, self._closing = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._work, name="prediction", daemon=True)
        self._thread.start()

    def suggest(self, text: str, count: int) -> list[Suggestion]:
        """At most `count` ways to go on from `text`, the likeliest to be chosen first."""
        return self._ask(lambda model: model.suggest(text, count)) or []

    def next_letters(self, text: str) -> dict[str, float]:
        """How likely each small letter, or a space, is to come next."""
        return self._ask(lambda model: model.next_letters(text)) or {}

    def spellings(self, before: str, typed: str) -> list[Spelling]:
        """Ways to write `typed`: the likeliest for all of it, and then those for its first phrase."""
        return self._ask(lambda model: model.spellings(before, typed)) or []

    def draft(self, text: str) -> None:
        """The message as it stands. Its whole words are saved, so that a crash loses none."""
        if self._learning:
            with self._lock:
                self._draft = text.removesuffix(self._language.unfinished(text))
            self._wake.set()

    def finish(self, text: str) -> None:
        """The message is complete."""
        if self._learning:
            with self._lock:
                self._recent.append(text)
                self._unsaved.append(text)
                self._conversation = [*self._conversation[-CONVERSATION:], text]
                self._draft = ""
            self._wake.set()

    def close(self) -> None:
        """End its thread, waiting two seconds at most for it to save."""
        self._closing.set()
        self._wake.set()
        self._thread.join(2)

    def _ask(self, question: Callable[[Model], _Answer]) -> _Answer | None:
        with self._lock:
            model, recent = self._model, [*self._recent, self._draft[self._row.forgotten :]]
        if model:
            with self._told_once():
                if self._counted != (model, recent):
                    self._counted = model, recent
                    model.set_recent(recent)
                return question(Combined(model, self._guesser, self._replacing, self._conversation))
        return None

    def _work(self) -> None:
        arrays = None
        with self._told_once():
            arrays = self._base()
        while not self._closing.is_set():
            with self._told_once():
                self._save()
            with self._told_once():
                revision = self._history.revision() if self._history else 0
                if revision != self._revision:
                    self._conversation = []
                if revision != self._revision or (self._too_much_recent() and not self._unsaved):
                    self._load(arrays)
                    self._revision = revision
            if self._model is None:
                with self._told_once():
                    self._model = self._language.model(arrays, ())
            with self._told_once():
                self._guesser = self._guesser or self._language.guesser()
            self.loaded.set()
            self._wake.wait(POLL)
            self._wake.clear()
        with self._told_once():
            self._save()
        if self._guesser:
            self._guesser.close()

    def _base(self) -> Arrays | None:
        if not self._language.packages:
            return None
        if remedy := base.missing(self._language):
            cause = _("Only learned words will be suggested. For a full vocabulary, {remedy}", remedy=remedy)
            raise EmgdError(cause)
        return base.cached(self._language, _models()) or base.build(self._language, _models(), self._closing)

    def _too_much_recent(self) -> bool:
        with self._lock:
            return sum(len(message) + 20 for message in self._recent) > RECENT

    def _load(self, arrays: Arrays | None) -> None:
        if self._history and self._learning:
            if self._row.saved:
                # Saving it again finds out whether `forget` has had the draft.
                self._history.save(
                    self._language.code, self._row, " " * self._row.forgotten + self._row.saved
                )
            self._history.trim()
        model = self._language.model(
            arrays, self._history.messages(self._language.code, self._row) if self._history else ()
        )
        with self._lock:
            self._model = model
            self._recent.clear()
            self._recent.extend(self._unsaved)

    def _save(self) -> None:
        while self._history and self._learning:
            with self._lock:
                finished = bool(self._unsaved)
                text = self._unsaved[0] if finished else self._draft
            if text[self._row.forgotten :] != self._row.saved:
                self._history.save(self._language.code, self._row, text)
            if not finished:
                return
            with self._lock:
                if self._row.forgotten:
                    self._revision = None
                self._row = Draft()
                del self._unsaved[0]

    @contextmanager
    def _told_once(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            # Only the type of an unforeseen error: its text could quote what was typed.
            notice = (
                str(error)
                if isinstance(error, EmgdError)
                else _("Word prediction failed: {cause}", cause=type(error).__name__)
            )
            if notice not in self._told:
                self._told.add(notice)
                self._notify(notice)


def _models() -> Path:
    return data_folder("prediction") / "models"
