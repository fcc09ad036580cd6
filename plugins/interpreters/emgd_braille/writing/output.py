"""The `brailler` output."""

from collections.abc import Collection, Mapping, Sequence
from typing import Annotated

from pydantic import Field

from emgd import Event, Output, Reading, action
from emgd import translate as _
from emgd.writing import Message, Privacy, find_language
from emgd_braille.settings import FINGERS
from emgd_braille.writing.chord import Chord
from emgd_braille.writing.code import cell
from emgd_braille.writing.settings import CODES, BraillerSettings
from emgd_braille.writing.transcriber import Transcriber

Finger = Annotated[
    int, Field(ge=1, le=FINGERS, description="From 1, the left ring finger, to 6, the right one.")
]


class Brailler(Output):
    """Types Japanese or English Braille, from chords of six fingers or switches."""

    title = "Braille typing"
    Settings = BraillerSettings
    settings: BraillerSettings

    @classmethod
    def follows(cls, settings: BraillerSettings) -> Sequence[str]:
        return settings.switches

    @classmethod
    def needs(cls, settings: BraillerSettings) -> Sequence[str]:
        return ["keyboard"]

    def open(self) -> None:
        code = CODES[self.settings.code]
        language = find_language(code.language, self.context.offered, required=False)
        self._message = Message(language, self.context.send, privacy=Privacy())
        self._transcriber = Transcriber(code, self.settings.commands, self._message.type, self._press)
        self._chord = Chord()
        self._marked: dict[int, Event | None] = {}
        self._space_at: float | None = None

    @action(title="A switch goes down")
    def press(self, event: Event | None) -> None:
        """One of the six switches went down. The chord is typed when all are up."""
        if event and event.source in self.settings.switches:
            self._write(self._chord.press(self.settings.switches.index(event.source) + 1))
        else:
            notice = _("Only the sites in `switches` can press '{name}'; name the six there.")
            self.context.notify(notice.format(name=self.context.name))

    @action(title="Add a finger to the chord")
    def finger(self, number: Finger, event: Event | None) -> None:
        """Add a finger to the chord that the next stroke will type."""
        self._marked[number] = event

    @action(title="Type the chord")
    def stroke(self, event: Event | None) -> None:
        """Type the chord of the fingers that were added."""
        marked, self._marked = self._marked, {}
        fingers = list(marked)
        if event and "fingers" in event.details:
            # They are sent together, yet a pause, a change of mode or a backlog may fall among them.
            fingers = [n for n, sent in marked.items() if sent and sent.at == event.at]
            if not fingers or len(fingers) != event.details["fingers"]:  # no prefix may pass to the next
                self.release_all()
                return
        self._write(fingers)

    @action(title="Forget the chord")
    def cancel(self) -> None:
        """Forget the chord that is being made, and any prefix before it."""
        self.release_all()

    @action
    def space(self) -> None:
        """End the word with a space."""
        self._transcriber.space()

    @action
    def backspace(self) -> None:
        """Take back a waiting prefix, or else a character."""
        self._transcriber.backspace()

    @action
    def enter(self) -> None:
        """End the word, and press Enter."""
        self._transcriber.enter()

    def sense(self, readings: Mapping[str, Reading]) -> None:
        self._write(self._chord.sense(readings))

    def tick(self) -> float | None:
        if self._space_at is None or self._chord.fingers or self._marked:
            return None
        if (left := self._space_at - self.context.clock.now()) > 0:
            return left
        self._space_at = None
        if self._transcriber.wants_space:
            self._transcriber.space()
        return None

    def release_all(self) -> None:
        self._chord.abandon()
        self._transcriber.drop_prefix()
        self._marked, self._space_at = {}, None

    def _write(self, fingers: Collection[int]) -> None:
        if fingers:
            self._transcriber.write(cell(self.settings.order[finger - 1] for finger in fingers))
            if self.settings.space_after_ms:
                self._space_at = self.context.clock.now() + self.settings.space_after_ms / 1000

    def _press(self, key: str) -> None:
        if key == "backspace":
            self.context.count("corrections")
        self._message.press(key)
