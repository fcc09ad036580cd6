"""Sounds the daemon's call: a siren or a bell, and words, in turn."""

import math
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from emgd import Call, Context, EmgdError, Finding, language_in_use, setting
from emgd import translate as _
from emgd.audio import (
    Audio,
    Playable,
    Player,
    Voice,
    VoiceSettings,
    players,
    ways_to_say,
    working_player,
    write_wav,
)
from emgd_speech.mixer import Loudness

RATE = 16000
NOTES = (520, 780) * 4
"""Hz. Low and rich in harmonics: walls and ageing ears take the high tones first."""
NOTE_S = 0.3
CHIMES = ((659, 0.6), (523, 1.6))
"""Hz and seconds: a doorbell's falling third."""
LONGEST_PART_S = 20.0
SHORTEST_PART_S = 1.0
"""Programs that fail at once are tried no oftener than this."""
INSISTING_S = 5.0
"""A second call this soon after the first is the same call, not a wish for silence."""
UNANSWERED_S = 120.0
"""After this long, emgd's own calls change the bell for the siren."""
ROUND_S = {"help": 0.0, "bell": 4.0, "fault": 12.0, "battery": 30.0}
"""From one sounding to the next."""
GENTLY = 0.75
"""The bell's share of the call's volume."""
MIXER_S = 2.0
"""The first sound waits this long at most to learn where it should go."""


class AlarmSettings(VoiceSettings):
    alarm_text: str = setting(
        "",
        'What the call for help says. Empty for "I need help. Please come."',
        max_length=120,
        title="What the call says",
        group="Calling for help",
    )
    alarm_seconds: float = setting(
        120,
        "How long the call for help goes on.",
        unit="s",
        ge=5,
        le=3600,
        title="How long it calls",
        group="Calling for help",
    )
    alarm_volume: int = setting(
        100,
        "How far a call raises the computer's volume. 0 leaves the sound settings alone.",
        unit="%",
        ge=0,
        le=100,
        title="How loud it calls",
        group="Calling for help",
    )


def siren() -> Iterator[Audio]:
    """Square waves near full scale."""
    times = np.arange(round(NOTE_S * RATE)) / RATE
    for pitch in NOTES:
        yield Audio(np.where(np.sin(math.tau * pitch * times) > 0, 30000, -30000).astype(np.int16), RATE)


def bell() -> Iterator[Audio]:
    """Struck notes that die away."""
    for pitch, seconds in CHIMES:
        times = np.arange(round(seconds * RATE)) / RATE
        tone = sum(np.sin(math.tau * pitch * n * times) * np.exp(-2.5 * n * times) / n**2 for n in (1, 2, 3))
        edges = np.minimum(1, np.minimum(times, seconds - times) / 0.01)  # a sudden one would click
        yield Audio((22000 * tone * edges).astype(np.int16), RATE)


SOUNDS = {"alarm.wav": siren, "bell.wav": bell}


class _Part(NamedTuple):
    round: int
    ways: list[Playable]
    then_s: float = SHORTEST_PART_S
    """The least time from its start to the next part's."""


class Alarm:
    _loudness: Loudness | None = None

    def __init__(self, settings: AlarmSettings, context: Context, voices: Iterable[Voice]) -> None:
        self._settings, self._context, self._now = settings, context, context.clock.now
        self._voices = [voice for voice in voices if voice.system]  # a call never depends on a model
        self._player = Player(self._now, self._failed)
        self._call: Call | None = None
        self._parts: Iterator[_Part] = iter(())
        self._began = self._next = -math.inf
        self._told: set[str] = set()

    def open(self) -> None:
        """It never raises: the voice must call without a siren."""
        self._write_sounds()
        self._loudness = Loudness(
            self._context.data_folder / "mixer.json", self._no_mixer, self._settings.output
        )

    def close(self) -> None:
        self._player.stop()
        if self._loudness:
            self._loudness.close()

    def check(self) -> Finding:
        if player := working_player():
            return Finding(_("call for help"), "ok", _("its siren plays through {player}", player=player))
        return Finding(_("call for help"), "problem", _("no program can play its siren"), _remedy())

    def tick(self, call: Call | None, *, give_way: bool) -> None:
        """With `give_way` the next part waits, so that the user can tell whoever came what is wrong."""
        before, self._call = self._call, call
        if (before and (before.kind, before.since)) != (call and (call.kind, call.since)):
            self._player.stop()
            self._told.clear()
            self._parts, self._began, self._next = self._rounds(), self._now(), -math.inf
        if loudness := self._loudness:
            share = 0 if not call else 1 if self._is_urgent(call) else GENTLY
            loudness.want(share * self._settings.alarm_volume / 100)
            if not loudness.settled and self._now() - self._began < MIXER_S:
                return
            if not loudness.settled:
                self._no_mixer()
        if call and not self._player.busy() and self._now() >= self._next and not give_way:
            part, outputs = next(self._parts), loudness.outputs if loudness else [""]
            self._next = self._now() + part.then_s
            self._player.output = outputs[part.round % len(outputs)]
            self._player.play(part.ways, LONGEST_PART_S, or_usual=True)

    def _is_urgent(self, call: Call) -> bool:
        return call.kind == "help" or (call.kind != "bell" and self._now() - call.since > UNANSWERED_S)

    def _rounds(self) -> Iterator[_Part]:
        """A part that no installed program can sound is left out."""
        self._write_sounds()
        for number in count():
            call = self._call
            assert call
            file = self._context.data_folder / ("alarm.wav" if self._is_urgent(call) else "bell.wav")
            sound: list[Playable] = [file] if file.is_file() and players() else []
            own_words = call.kind == "help" and self._settings.alarm_text
            utterance = self._settings.utterance(self._words(call), "" if own_words else language_in_use())
            spoken = ways_to_say(utterance, self._voices)
            parts = [ways for ways in (sound, spoken) if ways] or [[]]
            *first, last = parts[:1] if call.kind == "bell" else parts
            yield from (_Part(number, ways) for ways in first)
            yield _Part(number, last, max(ROUND_S[call.kind], SHORTEST_PART_S))

    def _words(self, call: Call) -> str:
        if call.kind == "help":
            return self._settings.alarm_text or _("I need help. Please come.")
        return _("Please come.") if call.kind == "bell" else _("Please come. {why}.", why=call.text)

    def _write_sounds(self) -> None:
        try:
            for name, make in SOUNDS.items():
                if not (file := self._context.data_folder / name).is_file():
                    write_wav(file, make())
        except (EmgdError, OSError) as error:  # the second if libsndfile is missing
            self._tell_once(_("The call for help has no siren: {error}", error=error))

    def _failed(self) -> None:
        self._tell_once(_("The call for help may not be heard. {remedy}", remedy=_remedy()))

    def _no_mixer(self) -> None:
        self._tell_once(_("emgd cannot raise the volume for the call. Turn it up by hand."))

    def _tell_once(self, notice: str) -> None:
        if notice not in self._told:
            self._told.add(notice)
            self._context.notify(notice)


def _remedy() -> str:
    return _("Check the sound settings. On Linux, install pipewire-bin, pulseaudio-utils or alsa-utils.")
