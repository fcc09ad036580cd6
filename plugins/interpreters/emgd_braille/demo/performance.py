"""A phrase, from simulated signal to text."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from emgd import translate as _
from emgd.recordings import Writer
from emgd_braille.demo.hands import RATE, SIGNAL, perform
from emgd_braille.live.reader import StrokeReader
from emgd_braille.settings import BrailleSettings
from emgd_braille.strokes.found import Pause, Stroke
from emgd_braille.writing.code import cell
from emgd_braille.writing.settings import BraillerSettings

PHRASES = {"english": "⠠⠓⠑⠇⠇⠕⠂ ⠠⠊ ⠁⠍ ⠓⠑⠗⠑⠲ ⠠⠇⠥⠝⠉⠓ ⠊⠎ ⠁⠞ ⠼⠁⠃⠖", "kana": "⠪⠴⠇⠗⠄ ⠈⠪⠒⠄ ⠬⠐⠧⠟⠴⠐⠳⠐⠟ ⠥⠅⠳⠵⠹"}
BLANK = 0x2800
"""Unicode's cells count up from here, with a bit for each dot."""
ORDER = BraillerSettings().order


class Performance:
    def __init__(self, code: Literal["english", "kana"]) -> None:
        words = [[_dots(sign) for sign in word] for word in PHRASES[code].split()]
        self.code, self.count, self._samples = code, sum(map(len, words)), perform(words, ORDER)
        self.rewind()

    def rewind(self) -> None:
        self.reader = StrokeReader(BrailleSettings(fingers=True), BraillerSettings(code=self.code), SIGNAL)
        self.seconds = 0.0

    @property
    def over(self) -> bool:
        return self.seconds * RATE >= len(self._samples)

    def advance(self, seconds: float) -> list[Stroke | Pause]:
        start, self.seconds = round(self.seconds * RATE), self.seconds + seconds
        return self.reader.read(self._samples[start : round(self.seconds * RATE)])

    def lines(self) -> Iterator[str]:
        """The whole of it at once, for a terminal."""
        yield _("Six simulated fingers write Braille. Nothing is typed on the desktop.")
        yield f"{_('Time'):>8}  {_('Lasts'):>6}  {_('Strength'):>8}  {_('Dots'):<7} {_('Text')}"
        while not self.over:
            for found in self.advance(0.02):
                if isinstance(found, Stroke):
                    measures = f"{1000 * found.duration_s:3.0f} ms  {found.strength:5.3f} mV"
                    yield f"{found.onset_s:6.2f} s  {measures}  {self.reader.dots:<7} {self.reader.text}"
                else:
                    yield f"{found.onset_s:6.2f} s  {_('pause')}"
        ending = _("Found {found} strokes of {count}, and wrote: {text}")
        yield ending.format(found=self.reader.count, count=self.count, text=self.reader.text.rstrip())

    def save(self, path: Path) -> None:
        with Writer(path, SIGNAL) as recorder:
            recorder.write(self._samples.round(4))


def _dots(sign: str) -> str:
    return cell(bit + 1 for bit in range(len(ORDER)) if (ord(sign) - BLANK) >> bit & 1)
