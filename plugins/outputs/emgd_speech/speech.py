"""The `speech` output, which joins ordinary speech and the call for help."""

from typing import Annotated

from pydantic import StringConstraints

from emgd import Event, Finding, Output, OutputContext, action
from emgd_speech.alarm import INSISTING_S, Alarm, AlarmSettings
from emgd_speech.messages import Messages, MessageSettings, make_voices

POLL_S = 0.05

Text = Annotated[str, StringConstraints(max_length=10_000)]


class SpeechSettings(AlarmSettings, MessageSettings):
    pass


class Speech(Output):
    """Speaks messages and cues in the system's voice, and calls for help."""

    Settings = SpeechSettings
    settings: SpeechSettings
    offers = ("speech",)

    def __init__(self, settings: SpeechSettings, context: OutputContext) -> None:
        super().__init__(settings, context)
        self._voices = make_voices(context)
        self._messages = Messages(settings, context, self._voices)
        self._alarm = Alarm(settings, context, self._voices.values(), settings.utterance)

    def open(self) -> None:
        # Nothing here may raise: the siren must work without a voice, and the voice without a siren.
        self._alarm.open()

    def close(self) -> None:
        self._messages.stop()
        self._alarm.close()
        for voice in self._voices.values():
            voice.close()

    def check(self) -> list[Finding]:
        return [self._messages.check(), self._alarm.check()]

    @action
    def say(self, text: Text) -> None:
        """Speak a message, after any that are still being spoken."""
        self._messages.say(text)

    @action
    def cue(self, text: Text) -> None:
        """Speak a short prompt in place of the last one. It is left out while a message is spoken."""
        self._messages.cue(text)

    @action(while_paused=True)
    def stop(self) -> None:
        """Fall silent: end the messages and the call for help."""
        self._messages.stop()
        if self.context.situation().call:
            self.context.send("daemon.silence")

    @action(while_paused=True)
    def alarm(self) -> None:
        """Call for help with a siren and a voice, or silence the call for help that is sounding."""
        call = self.context.situation().call
        if not call or call.kind != "help":
            self._messages.stop()
            self.context.send("daemon.call", kind="help", seconds=self.settings.alarm_seconds)
        elif self.context.clock.now() - call.since > INSISTING_S:
            self.context.send("daemon.silence")

    @action(while_paused=True)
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
