"""WAV, as Backyard Brains and sound cards save it. Whole samples stay counts."""

import os
import re
import struct
from collections.abc import Generator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal
from emgd.recordings.integers import unpack
from emgd.recordings.recording import BLOCK_VALUES, FileRecording, reading, take

_PCM, _FLOAT, _A_LAW, _MU_LAW, _EXTENSIBLE = 1, 3, 6, 7, 0xFFFE
_WIDTHS = {_PCM: (1, 2, 3, 4, 8), _FLOAT: (4, 8), _A_LAW: (1,), _MU_LAW: (1,)}
# What recorders write for the size until they are stopped.
_UNFINISHED = (0x7FFF_F000, 0x7FFF_FFFF, 0x8000_0000, 0xFFFF_FFFF)
_MAX_CHUNKS = 1000


class WavRecording(FileRecording):
    def __init__(self, path: Path, rate: float | None) -> None:
        self.path = path
        with reading(path) as file:
            self._order = ">" if take(file, 12).startswith(b"RIFX") else "<"
            form, claimed = self._find_data(file)
            self._code, count, own_rate, __, frame, bits = struct.unpack(self._order + "HHIIHH", form[:16])
            if self._code == _EXTENSIBLE and len(form) >= 28:
                self._code = struct.unpack(self._order + "I", form[24:28])[0]
            if self._code not in _WIDTHS:
                raise EmgdError(
                    _("its sound is compressed (format {code})", code=self._code),
                    remedy=_("save it as plain PCM."),
                )
            unit = "" if self._code == _FLOAT else "counts"
            names = tuple(str(number + 1) for number in range(count))
            self.signal = Signal(float(own_rate if rate is None else rate), names, (unit,) * count)
            self._width = frame // count
            if frame % count or self._width not in _WIDTHS[self._code] or not 0 < bits <= 8 * self._width:
                raise EmgdError(
                    _(
                        "its header gives {count} samples of {bits} bits in {frame} bytes",
                        count=count,
                        bits=bits,
                        frame=frame,
                    ),
                    remedy=_("export it again."),
                )
            self._start = file.tell()
            self._frames = _true_size(file, claimed) // frame
            if not self._frames:
                raise EmgdError(
                    _("it has a header but no samples"), remedy=_("check that it is the right file.")
                )

    def stretches(self) -> Generator[Samples | int, None, None]:
        count = len(self.signal.channels)
        step = BLOCK_VALUES // count
        with reading(self.path) as file:
            file.seek(self._start)
            for done in range(0, self._frames, step):
                data = take(file, min(step, self._frames - done) * count * self._width)
                yield self._decode(data).reshape(-1, count)

    def _find_data(self, file: BinaryIO) -> tuple[bytes, int]:
        """The format chunk and the size claimed for the samples, at whose start the file is left."""
        form, long_size = b"", None
        for _chunk in range(_MAX_CHUNKS):
            name, size = struct.unpack(self._order + "4sI", take(file, 8))
            if name == b"data" and len(form) >= 16:
                return form, long_size if long_size is not None and size == 0xFFFF_FFFF else size
            end = file.tell() + size + size % 2
            if name == b"fmt ":
                form = take(file, min(size, 40))
            elif name == b"ds64":
                long_size = int.from_bytes(take(file, 16)[8:], "little")
            file.seek(end)
        raise EmgdError(
            _("its header is damaged: no samples follow their format"), remedy=_("export it again.")
        )

    def _decode(self, data: bytes) -> Samples:
        if self._code == _FLOAT:
            with np.errstate(invalid="ignore"):
                return np.frombuffer(data, f"{self._order}f{self._width}").astype(float)
        raw = np.frombuffer(data, np.uint8).reshape(-1, self._width)
        if self._width == 1:
            return _byte_values(self._code)[raw]
        return unpack(raw if self._order == "<" else raw[:, ::-1], self._width).astype(float)


def _true_size(file: BinaryIO, claimed: int) -> int:
    start = file.tell()
    held = file.seek(0, os.SEEK_END) - start
    if claimed > held:
        # Some recorders count the header in.
        if claimed in _UNFINISHED or claimed <= held + start:
            return held
        raise EmgdError(
            _(
                "its header claims {claimed:,} bytes of samples, but it holds {held:,}",
                claimed=claimed,
                held=held,
            ),
            remedy=_("copy or export it again."),
        )
    file.seek(start + claimed)
    # Anything but a chunk or a tag after the samples is more of them: the recorder was killed.
    after = re.match(rb"\0?(?:ID3|TAG|[A-Za-z_][\w ]{3}(....))", file.read(9), re.DOTALL)
    size = (
        min(int.from_bytes(after[1], "little"), int.from_bytes(after[1], "big")) if after and after[1] else 0
    )
    return claimed if (after and size <= held - claimed) or held - claimed < 2 else held


def _byte_values(code: int) -> Samples:
    """What each byte stands for: itself, or by G.711 a count of 16 bits."""
    byte = np.arange(256)
    if code == _PCM:
        return byte.astype(float)
    plain = byte ^ (0x55 if code == _A_LAW else 0xFF)
    power, part = (plain >> 4) & 7, plain & 15
    if code == _A_LAW:
        size = np.where(power, (16 * part + 264) * 2.0 ** (power - 1), 16 * part + 8)
    else:
        size = (8 * part + 132) * 2.0**power - 132
    return np.where(byte & 0x80, size, -size)
