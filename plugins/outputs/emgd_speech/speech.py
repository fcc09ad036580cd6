"""The `speech` output, which joins ordinary speech and the call for help."""

from typing import Annotated

from emgd import Event, Finding, Output, OutputContext, action, argument
from emgd_speech.alarm import INSISTING_S, Alarm, AlarmSettings
from emgd_speech.hearing import why_unheard
from emgd_speech.messages import Messages

POLL_S = 0.05
LATE_S = 1.0

Text = Annotated[str, argument("The words.", max_length=10_000)]
SoundName = Annotated[
    str,
    argument(
        "The file's name, as a cell that has a sound gives it.", pattern=r"^([0-9a-f]{24}\.[a-z0-9]{3,4})?$"
    ),
]
Code = Annotated[
    str, argument("A language's code, such as de. Empty for the voice's own.", pattern="^[a-z]{0,3}$")
]


class SpeechSettings(AlarmSettings):
    pass


class Speech(Output):
    """Speaks messages and cues, plays the person's own recordings, and calls for help."""

    title = "Speech"
    Settings = SpeechSettings
    settings: SpeechSettings
    offers = ("speech",)

    def __init__(self, settings: SpeechSettings, context: OutputContext) -> None:
        super().__init__(settings, context)
        self._messages = Messages(settings, context)
        self._speaker = self._messages.speaker
        self._alarm = Alarm(settings, context, self._speaker.voices.values())

    @property
    def fault(self) -> str | None:  # type: ignore[override]
        return self._messages.fault

    @classmethod
    def probe(cls, settings: SpeechSettings) -> str:
        return why_unheard(settings.output)

    def open(self) -> None:
        # Nothing here may raise: the siren must work without a voice, and the voice without a siren.
        self._alarm.open()
        self._messages.open()

    def close(self) -> None:
        self._messages.stop()
        self._alarm.close()
        self._speaker.close()

    def check(self) -> list[Finding]:
        return [*self._speaker.check(), self._alarm.check()]

    @action(title="Say something")
    def say(self, text: Text, language: Code = "") -> None:
        """Speak a message, after any that are still being spoken."""
        self._messages.say(text, language)

    @action(title="Play a board's sound", group="Advanced")
    def play(self, sound: SoundName = "", text: Text = "", language: Code = "") -> None:
        """Play a sound of the person's boards, as a message. If it cannot be played, speak the text."""
        self._messages.play(sound, text, language)

    @action(title="Speak a private cue", group="Advanced")
    def cue(self, text: Text, language: Code = "") -> None:
        """Speak a private prompt in place of the last one. It never sounds over a message on the same output."""
        self._messages.cue(text, language)

    @action(title="Read back", group="Advanced")
    def echo(self, text: Text, language: Code = "") -> None:
        """Read back, as privately as a cue, what was just written. The next cue waits for it."""
        self._messages.echo(text, language)

    @action(title="Say it again")
    def repeat(self) -> None:
        """Speak the last message again."""
        self._messages.repeat()

    @action(group="Voice")
    def louder(self) -> None:
        """Speak messages one step louder from now on."""
        self._messages.step_volume(1)

    @action(group="Voice")
    def quieter(self) -> None:
        """Speak messages one step quieter from now on, but never silently."""
        self._messages.step_volume(-1)

    @action(title="Next", group="Voice")
    def next_voice(self, language: Code = "") -> None:
        """Speak in the next voice that has this language, or else the language last spoken."""
        self._messages.step_voice(1, language)

    @action(title="Previous", group="Voice")
    def previous_voice(self, language: Code = "") -> None:
        """Speak in the voice before this one."""
        self._messages.step_voice(-1, language)

    @action(title="Back to the usual", group="Voice")
    def usual_voice(self) -> None:
        """Go back to the profile's voice and volume."""
        self._messages.usual_voice()

    @action(while_paused=True, title="Stop speaking")
    def hush(self) -> None:
        """End the messages and cues, but not a call for help."""
        self._messages.stop()

    @action(while_paused=True, title="Fall silent")
    def stop(self, event: Event | None = None) -> None:
        """Fall silent: end the messages and the call for help."""
        self._messages.stop()
        if self.context.situation().call:
            self._silence(event)

    @action(while_paused=True, title="Call for help")
    def alarm(self, event: Event | None = None) -> None:
        """Call for help with a siren and a voice, or silence the call for help that is sounding."""
        call = self.context.situation().call
        if not call or call.kind != "help":
            self._messages.stop()
            self.context.send("daemon.call", kind="help", seconds=self.settings.alarm_seconds)
        elif self.context.clock.now() - call.since > INSISTING_S:
            self._silence(event)

    def _silence(self, event: Event | None) -> None:
        """What had to wait was asked while no call could be heard, so it may have been a further cry for help."""
        if not event or self.context.clock.now() - event.at <= LATE_S:
            self.context.send("daemon.silence")

    @action(while_paused=True, title="Ring the bell")
    def bell(self) -> None:
        """Ring a gentle bell, for what is not urgent."""
        self.context.send("daemon.call", kind="bell")

    def observe(self, event: Event) -> None:
        """Defined only so that a call's beginning is followed by a tick."""

    def release_all(self) -> None:
        """A message and a call for help were meant, and go on through a pause or a fault of the sensor."""
        self._messages.stop_cue()

    def tick(self) -> float | None:
        busy = self._messages.tick()
        call = self.context.situation().call
        self._alarm.tick(call, give_way=self._messages.speaking())
        return POLL_S if busy or call else None
