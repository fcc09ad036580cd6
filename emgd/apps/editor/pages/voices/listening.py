"""What the sections share: the open profile's way of speaking, and a player to try it on."""

import time
from collections.abc import Callable

from emgd.apps.editor.model.session import Session
from emgd.apps.speaking import speech_table
from emgd.audio import Passage, Player, Speaker, VoiceSettings
from emgd.i18n import translate as _
from emgd.profile.persons import named_in
from emgd.system.person import Person


class Listening:
    def __init__(self, session: Session, complain: Callable[[str], None]) -> None:
        self._session, self._complain = session, complain
        self._speaker: tuple[Person, Speaker] | None = None
        self._player = Player(time.monotonic, self._failed)

    @property
    def person(self) -> Person:
        return named_in(self._session.document.text, self._session.document.path)

    @property
    def table(self) -> str | None:
        """The name of the profile's output that speaks."""
        found = speech_table(self._session.document.profile)
        return found[0] if found else None

    @property
    def speaker(self) -> Speaker:
        found, person = speech_table(self._session.document.profile), self.person
        settings = found[1] if found else VoiceSettings()
        if not self._speaker or self._speaker[0] != person:
            self.close()
            voices = self._session.registry.offers("voices")
            self._speaker = person, Speaker(settings, person, voices, self._complain)
        self._speaker[1].settings = settings
        return self._speaker[1]

    def set(self, key: str, value: object) -> None:
        if key in ("voice", "volume"):
            self.speaker.forget_choices()  # or what was chosen on the keyboard would hide the change
        self._session.document.set(("outputs", self.table or ""), {key: value})

    def play(self, passage: Passage, output: str | None = None) -> None:
        """On the output for messages, unless another is given."""
        self._complain("")
        self._player.output = self.speaker.settings.output if output is None else output
        self._player.play(*self.speaker.ways(passage, aimed=bool(self._player.output)), or_usual=True)

    def tick(self) -> None:
        if self._player.busy() and self._player.diverted:
            self._complain(_("That sound output did not work, so the usual one stands in."))

    def stop(self) -> None:
        self._player.stop()

    def close(self) -> None:
        self.stop()
        if self._speaker:
            self._speaker[1].close()
            self._speaker = None

    def _failed(self) -> None:
        self._complain(_("Nothing could be played. Check the computer's sound settings."))
