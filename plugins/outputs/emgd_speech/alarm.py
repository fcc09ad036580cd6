"""The call for help: a siren and a spoken call in turn."""

import math
from collections.abc import Iterable, Iterator
from itertools import cycle

import numpy as np

from emgd import Context, EmgdError, Finding, Settings, setting
from emgd import translate as _
from emgd.audio import Audio, Playable, Player, Utterance, Voice, players, ways_to_say, write_wav

RATE = 16000
NOTES = (520, 780) * 4
"""Hz. Low and rich in harmonics: walls and ageing ears take the high tones first."""
NOTE_S = 0.3
LONGEST_PART_S = 20.0
SHORTEST_PART_S = 1.0
"""Programs that fail at once are tried no oftener than this."""
INSISTING_S = 5.0
"""A second call this soon after the first is the same call, not a wish for silence."""


class AlarmSettings(Settings):
    alarm_text: str = setting(
        "", 'What the call for help says. Empty for "I need help. Please come."', max_length=120
    )
    alarm_seconds: float = setting(120, "How long the call for help goes on.", unit="s", ge=5, le=3600)


def siren() -> Iterator[Audio]:
    """Square waves near full scale."""
    times = np.arange(round(NOTE_S * RATE)) / RATE
    for pitch in NOTES:
        yield Audio(np.where(np.sin(math.tau * pitch * times) > 0, 30000, -30000).astype(np.int16), RATE)


class Alarm:
    def __init__(self, settings: AlarmSettings, context: Context, voices: Iterable[Voice]) -> None:
        self._settings, self._context, self._now = settings, context, context.clock.now
        self._voices = [voice for voice in voices if voice.system]  # a call never depends on a model
        self._player = Player(self._now, self._failed)
        self._siren = context.data_folder / "alarm.wav"
        self._since = self._until = self._next = -math.inf
        self._parts: Iterator[list[Playable]] = iter(())
        self._told: set[str] = set()

    def write_siren(self) -> None:
        """It never raises: the voice must call without a siren."""
        try:
            if not self._siren.is_file():
                write_wav(self._siren, siren())
        except (EmgdError, OSError) as error:  # the second if libsndfile is missing
            self._tell_once(_("The call for help has no siren: {error}", error=error))

    def check(self) -> Finding:
        if found := players():
            return Finding(_("call for help"), "ok", _("its siren plays through {player}", player=found[0]))
        return Finding(_("call for help"), "problem", _("no program can play its siren"), _remedy())

    def ringing(self) -> bool:
        return self._now() < self._until

    def start(self, call: Utterance) -> None:
        """A part that no installed program can sound is left out."""
        self._told.clear()
        self.write_siren()
        sound: list[Playable] = [self._siren] if self._siren.is_file() and players() else []
        self._parts = cycle([part for part in (sound, ways_to_say(call, self._voices)) if part] or [[]])
        self._since = self._next = self._now()
        self._until = self._since + self._settings.alarm_seconds
        self._context.notify(_("Help is needed here. To silence the call, make it again."))

    def stop_unless_insisting(self) -> None:
        if self._now() - self._since > INSISTING_S:
            self.stop()

    def stop(self) -> None:
        self._until = -math.inf
        self._player.stop()

    def tick(self, *, give_way: bool) -> None:
        """With `give_way` the next part waits, so that the user can tell whoever came what is wrong."""
        if not self.ringing():
            self.stop()
        elif not self._player.busy() and self._now() >= self._next and not give_way:
            self._next = self._now() + SHORTEST_PART_S
            self._player.play(next(self._parts), LONGEST_PART_S)

    def _failed(self) -> None:
        self._tell_once(_("The call for help may not be heard. {remedy}", remedy=_remedy()))

    def _tell_once(self, notice: str) -> None:
        if notice not in self._told:
            self._told.add(notice)
            self._context.notify(notice)


def _remedy() -> str:
    return _("Check the sound settings. On Linux, install pipewire-bin, pulseaudio-utils or alsa-utils.")
