"""For the doctor: whether a voice really makes sound, and whether a player really takes it."""

import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import numpy as np

from emgd.audio.backends import play_file, players
from emgd.audio.voice import Utterance, Voice
from emgd.audio.wav import Audio, write_wav
from emgd.errors import EmgdError

VOICE_S = 40.0
"""Long enough for a model to load."""
PLAYER_S = 5.0
_AUDIBLE = 300


def makes_sound(voice: Voice, utterance: Utterance) -> bool:
    """Nothing is played."""
    heard = threading.Event()

    def listen() -> None:
        with suppress(Exception):
            if any([(abs(block.samples) > _AUDIBLE).any() for block in voice.synthesize(utterance)]):  # noqa: C419 (let it finish)
                heard.set()

    (thread := threading.Thread(target=listen, daemon=True)).start()
    thread.join(VOICE_S)
    return heard.is_set()


def working_player() -> str:
    """The first that plays a moment of silence to its end, or "" if none does."""
    with suppress(OSError, EmgdError), tempfile.TemporaryDirectory(prefix="emgd-") as folder:
        write_wav(file := Path(folder, "silence.wav"), [Audio(np.zeros(800, np.int16), 16000)])
        return next((name for name in players() if _plays(name, file)), "")
    return ""


def _plays(player: str, file: Path) -> bool:
    with suppress(OSError):
        playback, deadline = play_file(player, file), time.monotonic() + PLAYER_S
        while (succeeded := playback.succeeded()) is None and time.monotonic() < deadline:
            time.sleep(0.02)
        playback.stop()
        return bool(succeeded)
    return False
