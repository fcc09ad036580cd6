"""A table that reads back exactly."""

import numpy as np

from emgd.plugin.device import Samples, Signal
from emgd.recordings.csv.own import header
from emgd.recordings.unbuffered import UnbufferedFile

_ROWS_AT_ONCE = 100


class CsvWriter:
    def __init__(self, file: UnbufferedFile, signal: Signal) -> None:
        self._file, self._signal, self.saved = file, signal, 0
        file.write_at(0, header(signal).encode(errors="replace"))

    def write(self, block: Samples) -> None:
        # In pieces, so that a full disk takes only the end of a long block.
        for start in range(0, len(block), _ROWS_AT_ONCE):
            self._append(block[start : start + _ROWS_AT_ONCE])

    def _append(self, block: Samples) -> None:
        time = (np.arange(self.saved, self.saved + len(block)) / self._signal.rate).round(9)
        row = ",".join(["%r"] * (len(self._signal.channels) + 1)) + "\n"
        # repr gives the shortest text that reads back as the same number.
        text = (row * len(block)) % tuple(np.column_stack([time, block]).ravel().tolist())
        self._file.write_at(self._file.size, text.replace(".0,", ",").replace(".0\n", "\n").encode())
        self.saved += len(block)
