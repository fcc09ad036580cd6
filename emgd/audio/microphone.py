"""Recording speech from the system's usual microphone."""

import subprocess
import threading
from contextlib import suppress

import numpy as np

from emgd.audio.bank import LONGEST_S
from emgd.audio.program import Process, Program
from emgd.audio.wav import Audio
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.sound import record_commands

RATE = 44100
_BLOCK = 2 * RATE // 20


class Microphone:
    """It records from when it is made until `stop`, or until the longest that a recording may be."""

    def __init__(self) -> None:
        self._blocks: list[bytes] = []
        self._process: Process | None = None
        self._stopped, self._starting = False, threading.Lock()
        self._thread = threading.Thread(target=self._run, name="microphone", daemon=True)
        self._thread.start()

    def recording(self) -> bool:
        return self._thread.is_alive()

    def seconds(self) -> float:
        return len(self._blocks) * _BLOCK / 2 / RATE

    def level(self) -> float:
        """The latest peak, from 0 to 1."""
        return peak_of(_audio(self._blocks[-2:]))

    def stop(self) -> Audio:
        with self._starting:
            self._stopped = True
        if self._process:
            self._process.stop()
        self._thread.join(1)
        if not (sound := _audio(self._blocks)).samples.any():
            remedy = _("check that one is plugged in, is not muted, and may be used by emgd")
            raise EmgdError(_("the microphone gave no sound"), remedy=remedy)
        return sound

    def _run(self) -> None:
        for command in record_commands(RATE):
            with suppress(OSError):
                with self._starting:
                    if self._stopped or self._blocks:
                        return
                    process = self._process = Process(Program(command), stdout=subprocess.PIPE)
                assert process.popen.stdout
                with process.popen.stdout as samples:
                    while self.seconds() < LONGEST_S - 1 and (block := samples.read(_BLOCK)):
                        self._blocks.append(block)
                process.stop()


def peak_of(sound: Audio) -> float:
    return float(np.abs(sound.samples / 32768).max(initial=0))


def _audio(blocks: list[bytes]) -> Audio:
    data = b"".join(blocks)
    return Audio(np.frombuffer(data, np.int16, len(data) // 2), RATE)
