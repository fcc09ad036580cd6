"""The `speech` output."""

from collections import deque
from functools import partial
from typing import Annotated

from pydantic import StringConstraints

from emgd import EmgdError, Finding, Output, OutputContext, Settings, action, setting, write_atomically
from emgd import translate as _
from emgd_speech import programs
from emgd_speech.alarm import Alarm, siren
from emgd_speech.channel import Channel

POLL_S = 0.05
MOST_WAITING = 20
INSISTING_S = 5.0
"""A second call this soon after the first is the same call, not a wish for silence."""

Text = Annotated[str, StringConstraints(max_length=10_000)]
# A name, which no program can take for an option or a path.
Voice = Annotated[str, StringConstraints(max_length=80, pattern=r"^(\w[\w +()-]*)?$")]


class SpeechSettings(Settings):
    voice: Voice = setting("", "The voice, by the system's name for it. Empty for the usual one.")
    japanese_voice: Voice = setting("", "The voice for text with kana in it. Empty for the usual one.")
    rate: int = setting(160, "How fast messages are spoken.", unit="words/min", ge=80, le=450)
    cue_rate: int = setting(220, "How fast the keyboard's cues are spoken.", unit="words/min", ge=80, le=450)
    alarm_text: str = setting(
        "", 'What the call for help says. Empty for "I need help. Please come."', max_length=120
    )
    alarm_seconds: float = setting(120, "How long the call for help goes on.", unit="s", ge=5, le=3600)


class Speech(Output):
    """Speaks messages and cues in the system's voice, and calls for help."""

    Settings = SpeechSettings
    settings: SpeechSettings

    def __init__(self, settings: SpeechSettings, context: OutputContext) -> None:
        super().__init__(settings, context)
        now = context.clock.now
        dumb = partial(self._complain, _("emgd cannot speak. {remedy}", remedy=_voice_remedy()))
        quiet = _("The call for help may not be heard. {remedy}", remedy=_player_remedy())
        self._message, self._cue = Channel(now, dumb), Channel(now, dumb)
        self._alarm = Alarm(Channel(now, partial(self._complain, quiet)))
        self._waiting: deque[str] = deque(maxlen=MOST_WAITING)
        self._siren = context.data_folder / "alarm.wav"
        self._complaints: set[str] = set()

    def open(self) -> None:
        # Nothing here may raise: the siren must work without a voice, and the voice without a siren.
        self._write_siren()

    def close(self) -> None:
        self.stop()

    def check(self) -> list[Finding]:
        voices, players = list(programs.voices()), programs.players()
        return [
            Finding("speech", "ok", _("speaks through {voices}", voices=voices[0]))
            if voices
            else Finding("speech", "problem", _("there is no program to speak with"), _voice_remedy()),
            Finding("call for help", "ok", _("its siren plays through {players}", players=players[0]))
            if players
            else Finding("call for help", "problem", _("no program can play its siren"), _player_remedy()),
        ]

    @action
    def say(self, text: Text) -> None:
        """Speak a message, after any that are still being spoken."""
        if text.strip():
            self._cue.stop()
            self._waiting.append(text)

    @action
    def cue(self, text: Text) -> None:
        """Speak a short prompt in place of the last one. It is left out while a message is spoken."""
        if not (self._waiting or self._message.busy()):
            self._speak(self._cue, text, self.settings.cue_rate)

    @action(while_paused=True)
    def stop(self) -> None:
        """Fall silent: end the messages and the call for help."""
        self._waiting.clear()
        for sound in (self._message, self._cue, self._alarm):
            sound.stop()

    @action(while_paused=True)
    def alarm(self) -> None:
        """Call for help with a siren and a voice, or silence the call that is sounding."""
        now, settings = self.context.clock.now(), self.settings
        if not self._alarm.ringing(now):
            self.stop()
            self._complaints.clear()
            self._write_siren()
            call = self._runs(settings.alarm_text or _("I need help. Please come."), settings.rate)
            sound = programs.playing(self._siren) if self._siren.is_file() else []
            self._alarm.start([sound, call], now, settings.alarm_seconds)
            self.context.notify(_("Help is needed here. To silence the call, make it again."))
        elif now - self._alarm.since > INSISTING_S:
            self._alarm.stop()

    def release_all(self) -> None:
        """A message and a call for help were meant, and go on through a pause or a fault of the sensor."""
        self._cue.stop()

    def tick(self) -> float | None:
        if not self._message.busy() and self._waiting:
            self._speak(self._message, self._waiting.popleft(), self.settings.rate)
        now, speaking = self.context.clock.now(), self._message.busy() or bool(self._waiting)
        self._alarm.tick(now, give_way=speaking)
        return POLL_S if self._cue.busy() or speaking or self._alarm.ringing(now) else None

    def _speak(self, channel: Channel, text: str, rate: int) -> None:
        # Time enough for every character to be a word.
        channel.start(self._runs(text, rate), 10 + len(text) * 60 / rate)

    def _runs(self, text: str, rate: int) -> list[programs.Run]:
        return programs.speaking(text, rate, self.settings.voice, self.settings.japanese_voice)

    def _write_siren(self) -> None:
        if not self._siren.is_file():
            try:
                write_atomically(self._siren, siren())
            except EmgdError as error:
                self._complain(_("The call for help has no siren: {error}", error=error))

    def _complain(self, notice: str) -> None:
        if notice not in self._complaints:
            self._complaints.add(notice)
            self.context.notify(notice)


def _voice_remedy() -> str:
    return _("Check the sound settings and that a voice is installed (on Linux, espeak-ng).")


def _player_remedy() -> str:
    return _("Check the sound settings. On Linux, install pipewire-bin, pulseaudio-utils or alsa-utils.")
