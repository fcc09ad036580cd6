"""The contract of voices, and the order in which they are tried."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

from emgd.audio.backends import streaming_players
from emgd.audio.player import Playable
from emgd.audio.program import Program
from emgd.audio.wav import Audio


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

    def close(self) -> None:  # noqa: B027 (most voices hold nothing)
        """Give back what it took, such as a helper process."""


def ways_to_say(utterance: Utterance, voices: Iterable[Voice]) -> list[Playable]:
    """For `Player.play`: the chosen voice and then the usual one, each from the system's voices last."""
    ordered, streams = sorted(voices, key=lambda voice: voice.system), bool(streaming_players())
    ways: list[Playable] = []
    for each in dict.fromkeys([utterance, replace(utterance, voice="")]):
        for voice in ordered:
            with suppress(Exception):  # one voice's fault must not silence the others
                if voice.can_say(each):
                    program = voice.program(each)
                    # A backend that needs a whole file would start later than the voice does by itself.
                    if type(voice).synthesize is not Voice.synthesize and (streams or not program):
                        ways.append(partial(voice.synthesize, each))
                    ways += [program] if program else []
    return ways
