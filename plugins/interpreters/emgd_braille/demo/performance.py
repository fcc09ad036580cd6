"""A phrase, from simulated signal to text."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from emgd import translate as _
from emgd.recordings import Writer
from emgd_braille.demo.hands import RATE, SIGNAL, perform
from emgd_braille.settings import BrailleSettings
from emgd_braille.strokes.finder import StrokeFinder
from emgd_braille.strokes.found import Pause, Stroke
from emgd_braille.writing.code import cell
from emgd_braille.writing.settings import CODES, BraillerSettings
from emgd_braille.writing.transcriber import Transcriber

PHRASES = {"english": "⠠⠓⠑⠇⠇⠕⠂ ⠠⠊ ⠁⠍ ⠓⠑⠗⠑⠲ ⠠⠇⠥⠝⠉⠓ ⠊⠎ ⠁⠞ ⠼⠁⠃⠖", "kana": "⠪⠴⠇⠗⠄ ⠈⠪⠒⠄ ⠬⠐⠧⠟⠴⠐⠳⠐⠟ ⠥⠅⠳⠵⠹"}
BLANK = 0x2800
"""Unicode's cells count up from here, with a bit for each dot."""
ORDER = BraillerSettings().order


class Performance:
    def __init__(self, code: str) -> None:
        words = [[_dots(sign) for sign in word] for word in PHRASES[code].split()]
        self.code, self.count, self._samples = code, sum(map(len, words)), perform(words, ORDER)
        self.rewind()

    def rewind(self) -> None:
        self.text, self.cells, self.seconds = "", [""], 0.0
        self.strokes: list[Stroke] = []
        self.iemg = np.zeros((0, len(ORDER)))
        self._finder = StrokeFinder(BrailleSettings(fingers=True), SIGNAL, self._watch)
        self.frame_s = self._finder.frame_s
        self._transcriber = Transcriber(CODES[self.code], {}, self._type, lambda key: None)

    @property
    def over(self) -> bool:
        return self.seconds * RATE >= len(self._samples)

    def advance(self, seconds: float) -> list[Stroke | Pause]:
        start, self.seconds = round(self.seconds * RATE), self.seconds + seconds
        happened: list[Stroke | Pause] = []
        for found in self._finder.process(self._samples[start : round(self.seconds * RATE)]):
            if isinstance(found, Stroke):
                self.strokes.append(found)
                self.cells.append(cell(ORDER[finger - 1] for finger in found.fingers))
                self._transcriber.write(self.cells[-1])
                happened.append(found)
            elif isinstance(found, Pause):
                self._transcriber.space()
                happened.append(found)
        return happened

    def lines(self) -> Iterator[str]:
        """The whole of it at once, for a terminal."""
        yield _("Six simulated fingers write Braille. Nothing is typed on the desktop.")
        yield f"{_('Time'):>8}  {_('Lasts'):>6}  {_('Strength'):>8}  {_('Dots'):<7} {_('Text')}"
        while not self.over:
            for found in self.advance(0.02):
                if isinstance(found, Stroke):
                    measures = f"{1000 * found.duration_s:3.0f} ms  {found.strength:5.3f} mV"
                    yield f"{found.onset_s:6.2f} s  {measures}  {self.cells[-1]:<7} {self.text}"
                else:
                    yield f"{found.onset_s:6.2f} s  {_('pause')}"
        ending = _("Found {found} strokes of {count}, and wrote: {text}")
        yield ending.format(found=len(self.strokes), count=self.count, text=self.text.rstrip())

    def save(self, path: Path) -> None:
        with Writer(path, SIGNAL) as recorder:
            recorder.write(self._samples.round(4))

    def _watch(self, iemg: np.ndarray) -> None:
        self.iemg = np.concatenate([self.iemg, iemg])

    def _type(self, text: str) -> None:
        self.text += text


def _dots(sign: str) -> str:
    return cell(bit + 1 for bit in range(len(ORDER)) if (ord(sign) - BLANK) >> bit & 1)
