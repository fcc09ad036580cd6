"""The `speech` output, which joins ordinary speech and the call for help."""

from typing import Annotated

from pydantic import StringConstraints

from emgd import Finding, Output, OutputContext, action
from emgd import translate as _
from emgd_speech.alarm import Alarm, AlarmSettings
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
        self._alarm = Alarm(settings, context, self._voices.values())

    def open(self) -> None:
        # Nothing here may raise: the siren must work without a voice, and the voice without a siren.
        self._alarm.write_siren()

    def close(self) -> None:
        self.stop()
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
        self._alarm.stop()

    @action(while_paused=True)
    def alarm(self) -> None:
        """Call for help with a siren and a voice, or silence the call that is sounding."""
        if self._alarm.ringing():
            self._alarm.stop_unless_insisting()
        else:
            self.stop()
            self._alarm.start(
                self.settings.utterance(self.settings.alarm_text or _("I need help. Please come."))
            )

    def release_all(self) -> None:
        """A message and a call for help were meant, and go on through a pause or a fault of the sensor."""
        self._messages.stop_cue()

    def tick(self) -> float | None:
        busy = self._messages.tick()
        self._alarm.tick(give_way=self._messages.speaking())
        return POLL_S if busy or self._alarm.ringing() else None
