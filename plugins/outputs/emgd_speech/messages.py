"""Ordinary speech: messages, which wait their turn, and private cues and echoes, which do not."""

import threading
from collections import deque

from emgd import Context
from emgd import translate as _
from emgd.audio import Passage, Player, Speaker, VoiceSettings

MOST_WAITING = 200
MOST_ECHOES = 3


class Messages:
    def __init__(self, settings: VoiceSettings, context: Context) -> None:
        self._context = context
        self.speaker = Speaker(settings, context.person, context.offered("voices"), self._tell_once)
        self._message, self._cue = (Player(context.clock.now, self._failed) for __ in range(2))
        self._message.output, self._cue.output = settings.output, settings.cue_output
        self._waiting: deque[Passage] = deque(maxlen=MOST_WAITING)
        self._echoes: deque[Passage] = deque(maxlen=MOST_ECHOES)
        self._next_cue: Passage | None = None
        self._echoing = self._sampling = False
        self._last = ("", "")
        self._language = ""
        self._listing: threading.Thread | None = None
        self._voice_steps: list[int] = []
        self._told: set[str] = set()

    @property
    def fault(self) -> str | None:
        """From a message that could not be spoken until one is."""
        return _cannot_speak() if self._message.failures else None

    def open(self) -> None:
        self.speaker.prepare()
        if self.speaker.settings.voice or self.speaker.settings.cue_voice:
            self._list_voices()  # to learn which language they speak

    def say(self, text: str, language: str = "") -> None:
        if text.strip():
            self.stop_cue()
            self._end_sample()
            self._last = (text, self._follow(language))
            self._waiting.extend(self.speaker.message(text, language))

    def play(self, sound: str, text: str, language: str) -> None:
        if not sound:
            self.say(text, language)
            return
        self.stop_cue()
        self._end_sample()
        path = self._context.person.folder("boards") / "media" / sound
        self._waiting.append(self.speaker.sound(path, text, self._follow(language)))

    def repeat(self) -> None:
        self.stop()
        self.say(*self._last)

    def cue(self, text: str, language: str = "") -> None:
        if self._may_prompt():
            self._next_cue = self.speaker.cue(text, self._follow(language))
            self.tick()

    def echo(self, text: str, language: str = "") -> None:
        if self._may_prompt() and text.strip():
            self._next_cue = None
            self._echoes.append(self.speaker.cue(text, self._follow(language)))
            self.tick()

    def step_volume(self, step: int) -> None:
        self._sample(_("Volume {volume}", volume=self.speaker.step_volume(step)))

    def step_voice(self, step: int, language: str) -> None:
        """It takes effect once the voices are listed afresh, which may take a second."""
        self._follow(language or self._language)
        self._voice_steps.append(step)
        self._list_voices()

    def usual_voice(self) -> None:
        self._voice_steps.clear()
        self.speaker.forget_choices()
        self._sample(_("This is my usual voice."))

    def speaking(self) -> bool:
        """Whether a message is being spoken or waits. A cue is not one."""
        return self._message.busy() or bool(self._waiting)

    def stop_cue(self) -> None:
        self._echoes.clear()
        self._next_cue = None
        self._cue.stop()

    def stop(self) -> None:
        self._waiting.clear()
        self._message.stop()
        self.stop_cue()

    def tick(self) -> bool:
        """True while there is more to do."""
        if self._voice_steps and self._listing and not self._listing.is_alive():
            while self._voice_steps:
                self.speaker.step_voice(self._voice_steps.pop(0), self._language)
            self._sample(_("This is my voice."))
        if not self._message.busy() and self._waiting:
            self._speak(self._message, self._waiting.popleft())
        if not (self._cue.busy() and self._echoing):
            self._echoing = bool(self._echoes)
            if self._echoes:
                self._speak(self._cue, self._echoes.popleft())
            elif cue := self._next_cue:
                self._next_cue = None
                self._speak(self._cue, cue)
        if self._cue.diverted:
            self._tell_once(_("Cues are no longer private: their sound output is not connected."))
        if self._message.diverted:
            self._tell_once(_("The loudspeaker for speech is not connected, so the usual one stands in."))
        return (
            self._cue.busy() or self.speaking() or bool(self._voice_steps or self._echoes or self._next_cue)
        )

    def _may_prompt(self) -> bool:
        """On an output of their own, cues go on during a message: a user who scans by ear can then stop it."""
        apart = self._cue.output != self._message.output and not (
            self._cue.diverted or self._message.diverted
        )
        return apart or not self.speaking()

    def _follow(self, language: str) -> str:
        """The voice keys work on the language in use, whose voice loads before it is needed."""
        if language != self._language:
            self._language = language
            self.speaker.prepare(language)
        return language

    def _sample(self, text: str) -> None:
        """Lets the user hear a change. It takes the place of the last sample, and never of a message."""
        self._end_sample()
        if not self.speaking():
            self.stop_cue()
            self._speak(self._message, Passage(self.speaker.utterance(text, self._language)))
            self._sampling = True

    def _end_sample(self) -> None:
        if self._sampling:
            self._sampling = False
            self._message.stop()

    def _list_voices(self) -> None:
        if not (self._listing and self._listing.is_alive()):
            self._listing = threading.Thread(target=self.speaker.names, name="voices", daemon=True)
            self._listing.start()

    def _speak(self, player: Player, passage: Passage) -> None:
        player.play(*self.speaker.ways(passage, aimed=bool(player.output)), or_usual=True)

    def _failed(self) -> None:
        self._tell_once(_cannot_speak())

    def _tell_once(self, notice: str) -> None:
        if notice not in self._told:
            self._told.add(notice)
            self._context.notify(notice)


def _cannot_speak() -> str:
    remedy = _("Check the sound settings and that a voice is installed (on Linux, espeak-ng).")
    return _("emgd cannot speak. {remedy}", remedy=remedy)
