"""The contract of voices, and the order in which they are tried."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

from emgd.audio.player import Playable
from emgd.audio.program import Program
from emgd.audio.wav import AtVolume, Audio
from emgd.errors import EmgdError
from emgd.system.sound import voices_start_quickly

SYSTEM = "system"
"""As a voice's name: the system's usual voice, even though a model is installed."""


@dataclass(frozen=True)
class Utterance:
    """What to say, and how. Its text is private: never log it."""

    text: str
    rate: int = 160
    """Words a minute."""
    voice: str = ""
    """The name that the user chose. Empty for the usual one."""
    language: str = ""
    """A code such as "ja". Empty for the voice's own."""
    volume: int = 100
    """Per cent. Only a `program` need heed it: samples are scaled afterwards."""


@dataclass(frozen=True)
class VoiceName:
    """One of the voices that a user can choose."""

    name: str
    """As in `Utterance.voice`."""
    title: str
    language: str = ""
    """A code such as "en", if it is known."""


class Voice(ABC):
    """Turns text into samples. It is made with no arguments, and should load nothing until it is used."""

    system: ClassVar[bool] = False
    """It comes with the computer and needs no model. Such voices are the fallback, and call for help."""

    @abstractmethod
    def can_say(self, utterance: Utterance) -> bool:
        """Whether it is installed, and may have this voice and language. It answers at once."""

    def synthesize(self, utterance: Utterance) -> Iterable[Audio]:
        """Return at once, as a generator does. Another thread takes the blocks, and plays each as it comes.

        Several utterances may be under way. To cancel one, the player calls the result's `close`, if any.
        """
        raise NotImplementedError

    def program(self, utterance: Utterance) -> Program | None:
        """A program that says it by itself, for when samples cannot be made or played."""
        return None

    def names(self) -> Iterable[VoiceName]:
        """What the user can choose from. It may take seconds, and is called from a thread of its own."""
        return ()

    def prepare(self, utterance: Utterance) -> None:  # noqa: B027 (most voices load nothing)
        """Begin to load what such utterances need, without waiting for it."""

    def obstacle(self) -> EmgdError | None:
        """Why voices that are installed cannot speak, for the doctor and the editor."""
        return None

    def close(self) -> None:  # noqa: B027
        """Give back what it took, such as a helper process."""


def able_to_say(utterance: Utterance, voices: Iterable[Voice]) -> list[Voice]:
    able = []
    for voice in voices:
        with suppress(Exception):  # one voice's fault must not silence the others
            able += [voice] if voice.can_say(utterance) else []
    return able


def in_order(utterance: Utterance, voices: Iterable[Voice]) -> list[tuple[Voice, Utterance]]:
    """The chosen voice, then the usual one, and at last the system's own in whatever language it has."""
    ordered = sorted(voices, key=lambda voice: voice.system)
    system = [voice for voice in ordered if voice.system]
    usual = replace(utterance, voice="")
    if utterance.voice == SYSTEM:
        steps = [(usual, system)]
    elif models := able_to_say(utterance, (voice for voice in ordered if not voice.system)):
        steps = [(utterance, models), (usual, system)]
    else:
        steps = [(utterance, system), (usual, ordered)]
    steps.append((replace(usual, language=""), system))
    return list(dict.fromkeys((voice, each) for each, among in steps for voice in able_to_say(each, among)))


def gives_samples(voice: Voice) -> bool:
    return type(voice).synthesize is not Voice.synthesize


def samples_of(voice: Voice, utterance: Utterance) -> Iterable[Audio]:
    return AtVolume(voice.synthesize(replace(utterance, volume=100)), utterance.volume)


def ways_to_say(utterance: Utterance, voices: Iterable[Voice], *, aimed: bool = False) -> list[Playable]:
    """For `Player.play`: the chosen voice and then the usual one, each from the system's voices last.

    Give `aimed` if the player has an `output`, since only samples can be sent to one.
    """
    wants_samples = aimed or utterance.volume > 100 or not voices_start_quickly()
    ways: list[Playable] = []
    for voice, each in in_order(utterance, voices):
        with suppress(Exception):
            program = voice.program(each)
            if gives_samples(voice) and (wants_samples or not program):
                ways.append(partial(samples_of, voice, each))
            ways += [program] if program else []
    return ways
