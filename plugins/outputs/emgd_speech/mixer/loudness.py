"""Making a call heard in the room, and leaving the computer's sound as it was."""

import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from emgd import EmgdError, write_atomically
from emgd.audio import players
from emgd_speech.mixer.base import Control, Mixer, Port
from emgd_speech.mixer.systems import open_mixer

IN_THE_EARS = 0.5
"""Headphones are raised no further than this, since their wearer may be unable to take them off."""
RETRY_S = 3.0
SWITCH_S = 0.2
"""A port brings its own volume, a moment after it is chosen."""
CLOSE_S = 1.0


class _Change(BaseModel):
    output: str
    control: Control
    before: Any
    after: Any


class _Changes(BaseModel):
    version: Literal[1] = 1
    changes: list[_Change] = []


def where_to_call(ports: list[Port]) -> list[Port]:
    """A loudspeaker, and the usual output too, since nothing may be connected to the first. Headphones are last."""
    in_the_room = sorted(
        (port for port in ports if port.kind != "headphones"),
        key=lambda port: (not port.active, port.kind != "speaker"),
    )
    best = [*{port.output: port for port in reversed(in_the_room)}.values()][::-1]
    usual = [port for port in best if port.usual]
    speakers = [port for port in (*usual, *best) if port.kind == "speaker"]
    worn = [port for port in ports if port.usual and port.active]
    return list(dict.fromkeys(speakers[:1] + usual)) or best[:1] or worn


class Loudness:
    """A thread does the work, so that a sound server that hangs cannot hold up the call.

    Each change is first written to `file`, from which the next object can put it back after a crash.
    """

    def __init__(self, file: Path, failed: Callable[[], None], chosen: str = "") -> None:
        """`chosen` is the output on which the profile speaks."""
        self._chosen = chosen
        self.outputs = [chosen]
        """Those on which to call, in turn. Empty text is the usual one."""
        self._file, self._failed = file, failed
        self._changes: list[_Change] = []
        with suppress(OSError, ValueError):
            self._changes = _Changes.model_validate_json(file.read_bytes()).changes
        self._wanted = 0.0
        self._done: float | None = None
        self._closed = False
        self._asked = threading.Event()
        self._thread = threading.Thread(target=self._work, name="mixer", daemon=True)

    def want(self, volume: float) -> None:
        """At least this volume, from 0 to 1. With 0, everything is put back."""
        if volume != self._wanted:
            self._wanted = volume
            self._asked.set()
        if self._thread.ident is None and (volume or self._changes):
            self._thread.start()

    @property
    def settled(self) -> bool:
        """Whether the volume has been raised, or that has failed, since it was last put back."""
        return bool(self._done) or not self._wanted

    def close(self) -> None:
        self._wanted, self._closed = 0.0, True
        self._asked.set()
        if self._thread.is_alive():
            self._thread.join(CLOSE_S)

    def _work(self) -> None:
        tried: tuple[float, list[Port]] | None = None
        while True:
            self._asked.clear()
            last, volume = self._closed, self._wanted
            try:
                if volume or self._changes:
                    with closing(open_mixer()) as mixer:
                        # Looked at again and again, since headphones may be plugged in during a call.
                        if not volume:
                            self._put_back(mixer)
                        elif (volume, ports := self._ports(mixer)) != tried:
                            self._raise(mixer, ports, volume)
                            tried = volume, [port._replace(active=True) for port in ports]
            except Exception:
                self.outputs, tried = [self._chosen], None
                if volume:
                    self._failed()
            self._done, tried = volume, tried if volume else None
            if last:
                return
            self._asked.wait(RETRY_S if volume or self._changes else None)

    def _ports(self, mixer: Mixer) -> list[Port]:
        ports = mixer.ports()
        if self._chosen and any(port.output == self._chosen for port in ports):
            ports = [port._replace(usual=port.output == self._chosen) for port in ports]
        return where_to_call(ports)

    def _raise(self, mixer: Mixer, ports: list[Port], volume: float) -> None:
        """A step that fails leaves the others to be tried."""
        for port in ports:
            worn = port.kind == "headphones"
            if not port.active:
                worn = not self._change(mixer, port.output, "port", port.name)
                time.sleep(SWITCH_S)
            self._change(mixer, port.output, "volume", min(volume, IN_THE_EARS) if worn else volume)
            self._change(mixer, port.output, "muted", False)
        outputs = [port.output for port in ports]
        # The usual output is changed only where no player can be aimed: private cues would follow it.
        if outputs and outputs[0] and "paplay" not in players():
            self._change(mixer, outputs[0], "usual", outputs[0])
        self.outputs = outputs if any(outputs) else list(dict.fromkeys([self._chosen, ""]))

    def _change(self, mixer: Mixer, output: str, control: Control, value: Any) -> bool:
        """Whether it worked. A volume is only ever raised."""
        try:
            before = mixer.get(output, control)
            after = [max(share, value) for share in before] if control == "volume" else value
            if not _same(before, after):
                changes = [
                    *self._changes,
                    _Change(output=output, control=control, before=before, after=after),
                ]
                with suppress(EmgdError):  # a full disk must not keep the call quiet
                    write_atomically(self._file, _Changes(changes=changes).model_dump_json())
                mixer.set(output, control, after)
                self._changes = changes
        except Exception:
            self._failed()
            return False
        return True

    def _put_back(self, mixer: Mixer) -> None:
        """What somebody has changed since, or unplugged, is left as it is."""
        ports = {(port.output, port.name) for port in mixer.ports()}
        for change in reversed(self._changes):
            gone = change.control == "port" and (change.output, change.before) not in ports
            with suppress(Exception):
                if not gone and _same(mixer.get(change.output, change.control), change.after):
                    mixer.set(change.output, change.control, change.before)
        self._changes, self.outputs = [], [self._chosen]
        self._file.unlink(missing_ok=True)


def _same(one: Any, other: Any) -> bool:
    """A mixer rounds a volume to its own steps."""
    if isinstance(one, list) and isinstance(other, list):
        return all(abs(a - b) < 0.03 for a, b in zip(one, other, strict=False))
    return bool(one == other)
