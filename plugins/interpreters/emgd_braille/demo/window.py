"""The demo's window."""

from PySide6.QtCore import QElapsedTimer, QTimer

from emgd import translate as _
from emgd_braille.demo.performance import Performance
from emgd_braille.live.lanes import HEIGHT, WIDTH, Lanes

FRAME_MS = 33


class Stage(Lanes):
    def __init__(self, performance: Performance) -> None:
        super().__init__(_("Six simulated fingers. A shaded stroke is one that the finger took part in."))
        self.performance, self.reader = performance, performance.reader
        self.setWindowTitle(_("Finger Braille demo"))
        self.resize(WIDTH, HEIGHT)
        self._clock, self._timer = QElapsedTimer(), QTimer(self, interval=FRAME_MS)
        self._timer.timeout.connect(self._advance)
        self._clock.start()
        self._timer.start()

    def _advance(self) -> None:
        if self.performance.over:
            self.performance.rewind()
            self.reader = self.performance.reader
        self.performance.advance(min(self._clock.restart() / 1000, 0.2))
        self.update()
