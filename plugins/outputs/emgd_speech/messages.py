"""Ordinary speech: messages, which wait their turn, and cues, which do not."""

import re
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated

from pydantic import StringConstraints

from emgd import Context, Finding, Settings, setting
from emgd import translate as _
from emgd.audio import Player, Utterance, Voice, ways_to_say

MOST_WAITING = 20
_KANA = re.compile("[\u3040-\u30ff\uff66-\uff9f]")

# A name, which no program can take for an option or a path.
VoiceName = Annotated[str, StringConstraints(max_length=80, pattern=r"^(\w[\w +()-]*)?$")]


class MessageSettings(Settings):
    voice: VoiceName = setting("", "The voice, by the system's name for it. Empty for the usual one.")
    japanese_voice: VoiceName = setting("", "The voice for text with kana in it. Empty for the usual one.")
    rate: int = setting(160, "How fast messages are spoken.", unit="words/min", ge=80, le=450)
    cue_rate: int = setting(220, "How fast the keyboard's cues are spoken.", unit="words/min", ge=80, le=450)

    def utterance(self, text: str, rate: int | None = None) -> Utterance:
        voice, language = (self.japanese_voice, "ja") if _KANA.search(text) else (self.voice, "")
        return Utterance(text, rate or self.rate, voice, language)


def make_voices(context: Context) -> dict[str, Voice]:
    voices = {}
    for name, factory in context.offered("voices").items():
        with suppress(Exception):  # one voice's fault must not silence the others
            voices[name] = factory()
    return voices


class Messages:
    def __init__(self, settings: MessageSettings, context: Context, voices: Mapping[str, Voice]) -> None:
        self._settings, self._context, self._voices = settings, context, voices
        self._message, self._cue = (Player(context.clock.now, self._failed) for __ in range(2))
        self._waiting: deque[str] = deque(maxlen=MOST_WAITING)
        self._told = False

    def check(self) -> Finding:
        for name, voice in self._voices.items():
            if voice.can_say(self._settings.utterance("")):
                return Finding(_("speech"), "ok", _("speaks through {voice}", voice=name))
        return Finding(_("speech"), "problem", _("there is no program to speak with"), _remedy())

    def say(self, text: str) -> None:
        if text.strip():
            self._cue.stop()
            self._waiting.append(text)

    def cue(self, text: str) -> None:
        if not self.speaking():
            self._speak(self._cue, self._settings.utterance(text, self._settings.cue_rate))

    def speaking(self) -> bool:
        """Whether a message is being spoken or waits. A cue is not one."""
        return self._message.busy() or bool(self._waiting)

    def stop_cue(self) -> None:
        self._cue.stop()

    def stop(self) -> None:
        self._waiting.clear()
        self._message.stop()
        self._cue.stop()

    def tick(self) -> bool:
        """True while there is more to do."""
        if not self._message.busy() and self._waiting:
            self._speak(self._message, self._settings.utterance(self._waiting.popleft()))
        return self._cue.busy() or self.speaking()

    def _speak(self, player: Player, utterance: Utterance) -> None:
        seconds = 10 + len(utterance.text) * 60 / utterance.rate  # enough for every character to be a word
        player.play(ways_to_say(utterance, self._voices.values()), seconds)

    def _failed(self) -> None:
        if not self._told:
            self._told = True
            self._context.notify(_("emgd cannot speak. {remedy}", remedy=_remedy()))


def _remedy() -> str:
    return _("Check the sound settings and that a voice is installed (on Linux, espeak-ng).")
