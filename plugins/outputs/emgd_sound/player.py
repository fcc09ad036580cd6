"""Playing a file through the system without waiting for it, one at a time."""

import shutil
import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from emgd import OutputContext
from emgd import translate as _

REMEDY = "Install pipewire-bin, pulseaudio-utils or alsa-utils, and check the sound settings."
STUCK = 4.0
"""Seconds after which a player counts as hung. No cue lasts half as long."""


def players() -> list[str]:
    if sys.platform == "win32":
        return ["winsound"]
    names = ["afplay"] if sys.platform == "darwin" else ["pw-play", "paplay", "aplay"]
    return [name for name in names if shutil.which(name)]


class Player:
    def __init__(self, context: OutputContext) -> None:
        self._context = context
        self._players = players()
        self._process: subprocess.Popen[bytes] | None = None
        self._failures = 0

    def play(self, file: Path) -> None:
        """A new cue cuts off the old one: what is heard must be about now."""
        self._file, self._started = file, self._context.clock.now()
        if self._players == ["winsound"]:
            winsound = import_module("winsound")
            with suppress(RuntimeError):  # no sound device
                winsound.PlaySound(
                    str(file), winsound.SND_FILENAME | winsound.SND_ASYNC | winsound.SND_NODEFAULT
                )
        elif self.stop():
            quiet = subprocess.DEVNULL
            self._process = subprocess.Popen(
                [self._players[0], file], stdin=quiet, stdout=quiet, stderr=quiet
            )

    def stop(self) -> bool:
        """False if the last player will not go, as when it is stuck in a sound driver."""
        if self._process:
            self._process.kill()
            try:
                self._process.wait(0.05)
            except subprocess.TimeoutExpired:
                return False
            self._process = None
        return True

    def watch(self) -> bool:
        """Pass the cue to the next player if this one failed. True while there is one to watch."""
        if not self._process:
            return False
        status, late = self._process.poll(), self._context.clock.now() - self._started > STUCK
        if status == 0:
            self._process, self._failures = None, 0
        elif (status is not None or late) and self.stop():
            self._failures += 1
            self._players.append(self._players.pop(0))
            if self._failures < len(self._players) and not late:
                self.play(self._file)
            elif self._failures == len(self._players):
                self._context.notify(_("emgd cannot play its sounds. {remedy}", remedy=REMEDY))
        return self._process is not None
