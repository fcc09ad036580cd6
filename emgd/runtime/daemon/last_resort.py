"""The supervisor's own call, for when no engine stays up to make one. It needs no library and no plugin."""

import subprocess
import wave
from array import array
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

from emgd.i18n import translate as _
from emgd.system.folders import run_folder
from emgd.system.processes import end
from emgd.system.sound import installed_players

DOWN_S = 30.0
ROUND_S = 5.0
RATE = 8000
PERIODS = (16, 10) * 2
"""In samples, of each note: 500 and 800 Hz."""


class LastResort:
    def __init__(self, notify: Callable[[str], None]) -> None:
        self._notify = notify
        self._down_s: float | None = None
        self._rounds = 0
        self._player: subprocess.Popen[bytes] | None = None

    def engine_failed(self) -> None:
        self._down_s = self._down_s or 0.0

    def stop(self) -> None:
        self._down_s, self._rounds = None, 0
        self._hush()

    def watch(self, elapsed_s: float) -> None:
        if self._down_s is None:
            return
        self._down_s += elapsed_s
        if self._down_s >= DOWN_S + self._rounds * ROUND_S:
            if not self._rounds:
                self._notify(
                    _("emgd keeps failing, so the user cannot call. Run `emgd doctor`; Quit silences this.")
                )
            self._hush()
            with suppress(OSError, RuntimeError):
                self._sound()
            self._rounds += 1

    def _sound(self) -> None:
        file = str(run_folder() / "call.wav")
        with wave.open(file, "wb") as sound:
            sound.setparams((1, 2, RATE, 0, "NONE", ""))
            for period in PERIODS:
                square = (20000 if n % period < period / 2 else -20000 for n in range(RATE // 3))
                sound.writeframes(array("h", square))
        players = installed_players(brief=True)
        if players == ["winsound"]:
            winsound = import_module("winsound")
            winsound.PlaySound(file, winsound.SND_FILENAME | winsound.SND_ASYNC)
        elif players:  # each in turn, since one may be installed and yet silent
            quiet = subprocess.DEVNULL
            command = [players[self._rounds % len(players)], file]
            self._player = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)

    def _hush(self) -> None:
        if self._player:
            end(self._player, 0)
            self._player = None
