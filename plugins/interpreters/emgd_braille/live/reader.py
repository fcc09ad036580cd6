"""From a signal or six switches to strokes and text, keeping the last few seconds to be drawn."""

from collections import deque
from collections.abc import Iterable, Sequence

import numpy as np

from emgd import Event, Reading, Samples, Signal
from emgd_braille.settings import BrailleSettings
from emgd_braille.strokes.finder import StrokeFinder
from emgd_braille.strokes.found import Fault, Pause, Stroke
from emgd_braille.writing.chord import Chord
from emgd_braille.writing.code import cell
from emgd_braille.writing.settings import CODES, BraillerSettings
from emgd_braille.writing.transcriber import Transcriber

SHOWN_S = 4.0


class Reader:
    def __init__(
        self, writing: BraillerSettings, names: Sequence[str], frame_s: float, *, chords: bool
    ) -> None:
        self.names, self.frame_s, self.order = names, frame_s, writing.order if chords else ""
        self.text, self.dots, self.count, self.seconds = "", "", 0, 0.0
        self.strokes: deque[Stroke] = deque(maxlen=100)
        self.levels = np.zeros((0, len(names)))
        """The latest frames, which end at `seconds`."""
        self._transcriber = Transcriber(CODES[writing.code], writing.commands, self._type, self._press)

    def _watch(self, levels: np.ndarray) -> None:
        self.seconds += len(levels) * self.frame_s
        self.levels = np.concatenate([self.levels, np.nan_to_num(levels)])[-round(SHOWN_S / self.frame_s) :]

    def _take(self, stroke: Stroke) -> None:
        self.strokes.append(stroke)
        self.count += 1
        if stroke.fingers:
            self.dots = cell(self.order[finger - 1] for finger in stroke.fingers)
            self._transcriber.write(self.dots)

    def _type(self, text: str) -> None:
        self.text = (self.text + text)[-200:]

    def _press(self, key: str) -> None:
        self.text = self.text[:-1] if key == "backspace" else self.text + "↵"


class StrokeReader(Reader):
    def __init__(
        self,
        settings: BrailleSettings,
        writing: BraillerSettings,
        signal: Signal,
        *,
        pause_is_space: bool = True,
    ) -> None:
        self.finder, self._pause_is_space = StrokeFinder(settings, signal, self._watch), pause_is_space
        super().__init__(writing, self.finder.names, self.finder.frame_s, chords=settings.fingers)

    def read(self, samples: Samples) -> list[Stroke | Pause]:
        happened = [found for found in self.finder.process(samples) if not isinstance(found, Fault)]
        for found in happened:
            if isinstance(found, Stroke):
                self._take(found)
            elif self._pause_is_space and self.order:
                self._transcriber.space()
        return happened


class SwitchReader(Reader):
    def __init__(self, writing: BraillerSettings) -> None:
        super().__init__(writing, writing.switches, 0.01, chords=True)
        self._chord, self._down = Chord(), set[str]()
        self._now = self._began = 0.0

    def read(self, events: Iterable[Event], seconds: float) -> list[Stroke]:
        chords = []
        for event in (each for each in events if each.source in self.names):
            if event.kind == "press":
                chords.append(self._chord.press(self.names.index(event.source) + 1))
                self._began = self._began if self._down else self._now
                self._down.add(event.source)
            elif event.kind == "release":
                self._down.discard(event.source)
        self._now += seconds
        down = [name in self._down for name in self.names]
        self._watch(np.tile(down, (max(round((self._now - self.seconds) / self.frame_s), 0), 1)))
        readings = (Reading(self._now, "press" if held else None, resting=not held) for held in down)
        chords.append(self._chord.sense(dict(zip(self.names, readings, strict=True))))
        strokes = [
            Stroke(0, self._began, self._now - self._began, (), None, tuple(sorted(c))) for c in chords if c
        ]
        for stroke in strokes:
            self._take(stroke)
        return strokes
