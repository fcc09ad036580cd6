"""What the commands share: a profile's glove, with its settings, its files and its readings."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from emgd import EmgdError, Fitting
from emgd import translate as _
from emgd.recordings import open_recording
from emgd_glove.files import with_advice
from emgd_glove.guide import Guide
from emgd_glove.interpreter import Glove
from emgd_glove.meter import Meter, Voltages
from emgd_glove.patient import Patient

Readings = tuple[Iterator[Voltages], float]
"""With how many there are in a second."""


def say(text: str) -> None:
    """For people. Standard output is for results."""
    print(text, file=sys.stderr, flush=True)


class GloveSession(Patient):
    def __init__(self, profile: str | None, name: str | None) -> None:
        self.fitting = Fitting(Glove, profile, name)
        super().__init__(self.fitting.settings, self.fitting.path, self.fitting.models / self.fitting.name)

    @contextmanager
    def readings(self, source: Path | None = None, rate: float | None = None) -> Iterator[Readings]:
        """Of a recording, or else of the glove."""
        if source:
            recording = open_recording(source, rate)
            try:
                meter = Meter(self.settings, recording.signal)
            except EmgdError as error:
                raise error.at(source) from None
            yield (reading for block in recording.blocks() for reading in meter.process(block)), meter.rate
            return
        with self.fitting.live() as live:
            meter = Meter(self.settings, live.signal)

            def arriving() -> Iterator[Voltages]:
                while True:
                    yield from meter.process(live.read())

            yield arriving(), meter.rate

    @contextmanager
    def guide(self, move_s: float, hold_s: float, resuming: str) -> Iterator[Guide]:
        """If it stops early, the user is told of the command `resuming`."""
        with self.readings() as (readings, rate):
            pressed = _Enter() if sys.stdin and sys.stdin.isatty() else None
            say(_("The steps go on by themselves, with a bell as each hold begins and ends."))
            if pressed:
                say(_("Enter, or a pedal that types it, repeats the last step."))
            kept = _("What was measured is kept: go on with {option}", option=resuming)
            try:
                yield Guide(readings, rate, say, move_s, hold_s, pressed)
            except EmgdError as error:
                raise with_advice(error, kept) from None
            except KeyboardInterrupt:
                say(kept)
                raise


class _Enter:
    """Says whether Enter was pressed since it was last called."""

    def __init__(self) -> None:
        self._pressed = threading.Event()
        threading.Thread(target=self._listen, args=[sys.stdin.fileno()], daemon=True).start()

    def __call__(self) -> bool:
        if pressed := self._pressed.is_set():
            self._pressed.clear()
        return pressed

    def _listen(self, terminal: int) -> None:
        # Not through sys.stdin, whose lock this thread would still hold when Python exits.
        with suppress(OSError):
            while os.read(terminal, 1024):
                self._pressed.set()
