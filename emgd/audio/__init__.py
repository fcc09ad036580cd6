"""The one audio player, and the contract of voices. Plugins may use these names; docs/audio.md explains them."""

from emgd.audio.backends import players
from emgd.audio.bank import recorded_phrases
from emgd.audio.player import Playable, Player
from emgd.audio.program import Program
from emgd.audio.proof import working_player
from emgd.audio.speaker import Passage, Speaker, VoiceSettings
from emgd.audio.voice import Utterance, Voice, VoiceName, ways_to_say
from emgd.audio.wav import Audio, write_wav
from emgd.system.sound import espeak_program, outputs

__all__ = [
    "Audio",
    "Passage",
    "Playable",
    "Player",
    "Program",
    "Speaker",
    "Utterance",
    "Voice",
    "VoiceName",
    "VoiceSettings",
    "espeak_program",
    "outputs",
    "players",
    "recorded_phrases",
    "ways_to_say",
    "working_player",
    "write_wav",
]
