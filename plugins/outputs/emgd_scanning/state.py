"""All that the keys work on."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from emgd import EmgdError, Person, Situation
from emgd import translate as _
from emgd.audio import recorded_phrases
from emgd.boards import Cell, Layout, Page, PhraseBank, Topic
from emgd.selection import Action, Focus, Method, Source
from emgd.writing import Message
from emgd_scanning.boards import Boards
from emgd_scanning.languages import Languages
from emgd_scanning.preferences import Preferences
from emgd_scanning.said import Said
from emgd_scanning.settings import ScanningSettings
from emgd_scanning.tuning import Pace

RUN = "run"
"""The action of a key that the keyboard made itself. Its argument is a function."""
MINE, VOICE = "mine", "voice"
"""The topics for kept phrases and for recorded ones."""


@dataclass
class Trial:
    """A change of the user's controls, which is taken back unless they show that they can still choose."""

    before: Preferences
    question: Page
    until: float
    origin: str
    """The page to return to."""
    sensitivity: bool = False


@dataclass
class State:
    settings: ScanningSettings
    preferences: Preferences
    layout: Layout
    typed: Message
    """What goes to the program that has the focus."""
    spoken: Message
    """What stays in emgd, to be spoken."""
    pace: Pace
    send: Callable[..., None]
    count: Callable[[str], None]
    report: Callable[[EmgdError], None]
    person: Person | None = None
    """With none, nothing is stored."""
    languages: Languages | None = None
    method: type[Method] = Method

    situation: Situation = field(default_factory=Situation)
    now: float = 0.0
    focus: Focus = field(default_factory=Focus)
    acted_at: float = -math.inf
    """When a key last did something."""
    page: Page | None = None
    """The one on which a key was last chosen."""
    notice: str = ""
    """A short answer to the last choice."""
    echo: str = ""
    """What the last choice has for the user's ears alone."""
    writing: bool = False
    """The last choice changed the message, so the next is likely to."""
    repeatable: Action | None = None
    last_said: str = ""
    said_at: float = -math.inf
    taken: str = ""
    """The message that was last spoken or cleared, for Undo to bring back."""
    waiting: str = ""
    """The message that was being written when Private was turned on. It comes back afterwards."""
    large: bool = False
    """The message is shown large, for the listener."""
    trial: Trial | None = None
    uncovered: float = 1.0
    """The height of the focused window that can be seen, as a share of the screen's."""
    sources: Mapping[str, Source] = field(default_factory=dict)
    unavailable: frozenset[str] = frozenset()
    """The sources that have nothing to offer."""
    declined: tuple[str, ...] = ()
    """The drifted sites that the user does not want to recalibrate now."""

    def __post_init__(self) -> None:
        self.said = Said(self.person if self.settings.learning else None)
        self._banks: dict[str, PhraseBank] = {}
        self.boards = Boards(self.person, self.report, talk_only=self.settings.use == "talk-only")

    @property
    def home(self) -> Page:
        """Where a choice leads, unless it leads elsewhere."""
        return self.boards.first or self.layout.home

    @property
    def talking(self) -> bool:
        return self.settings.use == "talk-only" or self.preferences.talking or bool(self.boards.first)

    @property
    def message(self) -> Message:
        return self.spoken if self.talking else self.typed

    @property
    def bank(self) -> PhraseBank:
        layout = self.layout
        if layout.language not in self._banks:
            self._banks[layout.language] = bank_of(self.person, layout, self.settings)
        bank, recorded = self._banks[layout.language], recorded_phrases(self.person) if self.person else ()
        bank.starters = {**bank.starters, VOICE: bank.starters[VOICE]._replace(phrases=recorded)}
        return bank

    def is_barred(self, source: str | None) -> bool:
        """It works other programs, and the user is talking or practising."""
        works_programs = any(each.works_programs for name, each in self.sources.items() if name == source)
        return works_programs and (self.talking or self.settings.practice)

    def topics(self) -> Mapping[str, Topic]:
        """A damaged file must not leave the user without words, so it leaves the starters."""
        with self.guarded():
            return self.bank.topics()
        return self.bank.starters

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """A fault of the person's files is told, and the keyboard goes on."""
        try:
            yield
        except EmgdError as error:
            self.report(error)

    def key(self, name: str, command: Callable[[], Page | None], label: str = "") -> Cell:
        """The layout's key of this name, made to run `command`."""
        cell = self.layout.keys[name]
        return replace(cell, label=label or cell.label, actions=(Action(RUN, {"command": command}),))

    def voice(self, action: str, **arguments: str) -> None:
        """Send the speech output an action that takes the language."""
        # What emgd 0.2 could speak is sent as it was then, for speech plugins that know no language.
        language = self.layout.language
        unstated = language == "none" or (language in ("en", "ja") and not self.preferences.layout)
        if self.page and self.page.board and self.boards.first:
            own = self.page.board.locale[:2].lower()
            if len(own) == 2 and own.isascii() and own.isalpha() and own != language:
                language, unstated = own, False
        self.send(f"speech.{action}", **arguments, **({} if unstated else {"language": language}))

    def failed(self, error: EmgdError) -> None:
        self.notice = _("That could not be saved")
        self.report(error)


Command = Callable[..., Page | None]


def bank_of(person: Person | None, layout: Layout, settings: ScanningSettings) -> PhraseBank:
    keys = layout.keys
    own = {MINE: Topic(keys[MINE].label, tuple(settings.phrases)), VOICE: Topic(keys[VOICE].label)}
    return PhraseBank(person, layout.language, own | dict(layout.topics))
