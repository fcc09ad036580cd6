"""WAV, as Backyard Brains and sound cards save it. Whole samples stay counts.

soundfile decodes the samples. The header is read here, since libsndfile drops what a killed recorder wrote
past the size that it claims, and takes a file that was cut short for a whole one.
"""

import os
import re
import struct
from collections.abc import Generator
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

import numpy as np

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal
from emgd.recordings.recording import BLOCK_VALUES, FileRecording, reading, take

_PCM, _FLOAT, _A_LAW, _MU_LAW, _EXTENSIBLE = 1, 3, 6, 7, 0xFFFE
_SUBTYPES = {
    _PCM: {1: "PCM_U8", 2: "PCM_16", 3: "PCM_24", 4: "PCM_32", 8: ""},  # libsndfile has none of 64 bits
    _FLOAT: {4: "FLOAT", 8: "DOUBLE"},
    _A_LAW: {1: "ALAW"},
    _MU_LAW: {1: "ULAW"},
}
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
            if self._code not in _SUBTYPES:
                cause = _("its sound is compressed (format {code})", code=self._code)
                raise EmgdError(cause, remedy=_("save it as plain PCM."))
            unit = "" if self._code == _FLOAT else "counts"
            names = tuple(str(number + 1) for number in range(count))
            self.signal = Signal(float(own_rate if rate is None else rate), names, (unit,) * count)
            self._width = frame // count
            if frame % count or self._width not in _SUBTYPES[self._code] or not 0 < bits <= 8 * self._width:
                cause = _(
                    "its header gives {count} samples of {bits} bits in {frame} bytes",
                    count=count,
                    bits=bits,
                    frame=frame,
                )
                raise EmgdError(cause, remedy=_("export it again."))
            self._start = file.tell()
            self._frames = _true_size(file, claimed) // frame
            if not self._frames:
                cause = _("it has a header but no samples")
                raise EmgdError(cause, remedy=_("check that it is the right file."))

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
        cause = _("its header is damaged: no samples follow their format")
        raise EmgdError(cause, remedy=_("export it again."))

    def _decode(self, data: bytes) -> Samples:
        import soundfile  # only now, so that other formats never load libsndfile

        if not (subtype := _SUBTYPES[self._code][self._width]):
            return np.frombuffer(data, f"{self._order}i8").astype(float)
        endian = "BIG" if self._order == ">" else "LITTLE"
        values: Samples = soundfile.read(
            BytesIO(data), format="RAW", subtype=subtype, endian=endian, channels=1, samplerate=1
        )[0]
        if self._code == _FLOAT:
            return values
        # soundfile scales whole numbers to ±1. Bytes have no sign, and G.711 stands for 16 bits.
        bits = 8 * self._width if self._code == _PCM else 16
        return (values + (bits == 8)) * 2.0 ** (bits - 1)


def _true_size(file: BinaryIO, claimed: int) -> int:
    start = file.tell()
    held = file.seek(0, os.SEEK_END) - start
    if claimed > held:
        # Some recorders count the header in.
        if claimed in _UNFINISHED or claimed <= held + start:
            return held
        cause = _(
            "its header claims {claimed:,} bytes of samples, but it holds {held:,}",
            claimed=claimed,
            held=held,
        )
        raise EmgdError(cause, remedy=_("copy or export it again."))
    file.seek(start + claimed)
    # Anything but a chunk or a tag after the samples is more of them: the recorder was killed.
    after = re.match(rb"\0?(?:ID3|TAG|[A-Za-z_][\w ]{3}(....))", file.read(9), re.DOTALL)
    size = (
        min(int.from_bytes(after[1], "little"), int.from_bytes(after[1], "big")) if after and after[1] else 0
    )
    return claimed if (after and size <= held - claimed) or held - claimed < 2 else held
