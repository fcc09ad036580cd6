"""The one audio player, and the contract of voices. Plugins may use these names; docs/audio.md explains them."""

from emgd.audio.backends import players
from emgd.audio.player import Playable, Player
from emgd.audio.program import Program
from emgd.audio.voice import Utterance, Voice, ways_to_say
from emgd.audio.wav import Audio, write_wav

__all__ = [
    "Audio",
    "Playable",
    "Player",
    "Program",
    "Utterance",
    "Voice",
    "players",
    "ways_to_say",
    "write_wav",
]
