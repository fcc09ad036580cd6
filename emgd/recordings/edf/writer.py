"""EDF+ or BDF+ that is a whole file at every moment: the last record is padded, and written again as it fills.

The header's recording field ends with `emgd-edf 1 rate=...`: the format's version and the exact rate. A
signal's transducer field has its full name and unit, percent-encoded, if they fit, and its filter field has
the converter's limits. Each event is an annotation. Lost samples hold the lowest digital value, under
`BAD_lost`, and the last record's padding lies under `BAD_ACQ_SKIP`.

Whole counts are exact while they span under about 50,000 in EDF, or 14 million in BDF. When a signal
outgrows the header's range, the file is written afresh with a wider one. A kill loses 0.1 s at most.
"""

import math
import re
from collections import deque
from collections.abc import Iterator
from datetime import datetime
from urllib.parse import quote

import numpy as np

from emgd.plugin.device import Samples, Signal
from emgd.recordings.edf import header
from emgd.recordings.edf.scale import Range, Scale
from emgd.recordings.integers import pack, unpack
from emgd.recordings.unbuffered import UnbufferedFile

_REACH = {2: 32_000, 3: 8_000_000}
_RECORD_BYTES = 60_000
_NOTE_BYTES, _TEXT_BYTES = 360, 200
_SAVED_EVERY_S = 0.1
_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"


class EdfWriter:
    def __init__(self, file: UnbufferedFile, signal: Signal, width: int) -> None:
        self.saved = 0
        self._file, self._signal, self._width, self._began = file, signal, width, datetime.now()
        self._length, self._duration = _record(signal.rate, _RECORD_BYTES // (width * len(signal.channels)))
        self._ranges = [Range(_REACH[width]) for _ in signal.channels]
        self._scales = [each.scale for each in self._ranges]
        self._start = 256 * (len(signal.channels) + 2)
        self._size = self._length * len(signal.channels) * width + _NOTE_BYTES
        self._rest = np.empty((0, len(signal.channels)))
        self._notes: deque[bytes] = deque()
        self._full = 0
        """The records that will not be written again."""
        self._records = 0
        file.write_at(0, self._header(self._scales))

    def annotate(self, t: float, text: str) -> None:
        self._notes.append(_note(t, text))

    def write(self, block: Samples) -> None:
        self._rest = np.concatenate([self._rest, block])
        while len(self._rest) >= self._length:
            self._settle()
        if self._full * self._length + len(self._rest) - self.saved >= _SAVED_EVERY_S * self._signal.rate:
            self._save(deque(self._notes))

    def finish(self) -> None:
        while len(self._rest) or (self._notes and self.saved):
            self._settle()

    def _settle(self) -> None:
        self._save(self._notes)
        self._rest, self._full = self._rest[self._length :], self._full + 1

    def _save(self, notes: deque[bytes]) -> None:
        """Write the record in hand, with as many of `notes` as it has room for."""
        values, first = self._rest[: self._length].copy(), self._full * self._length
        for each, channel in zip(self._ranges, values.T, strict=True):
            each.admit(channel)
        if (scales := [each.scale for each in self._ranges]) != self._scales:
            self._file.replace(self._rescaled(scales))
            self._scales = scales
        end = first + len(values) if len(values) else self.saved
        period = float(self._duration) / self._length
        text = f"+{self._full * float(self._duration):.6f}\x14\x14\0".encode()
        if len(lost := np.flatnonzero(np.isnan(values).any(axis=1))):
            text += _note((first + lost[0]) * period, "BAD_lost", (lost[-1] + 1 - lost[0]) * period)
        if len(values) < self._length:
            text += _note(end * period, header.PADDING, (first + self._length - end) * period)
            filler = values[-1:] if len(values) else np.full((1, len(scales)), np.nan)
            values = np.concatenate([values, filler.repeat(self._length - len(values), axis=0)])
        while notes and len(text) + len(notes[0]) < _NOTE_BYTES:
            text += notes.popleft()
        digits = np.array([scale.digits(channel) for scale, channel in zip(scales, values.T, strict=True)])
        record = pack(digits, self._width) + text.ljust(_NOTE_BYTES, b"\0")
        self._file.write_at(self._start + self._full * self._size, record)
        self.saved = end
        if self._records <= self._full:
            self._records = self._full + 1
            self._file.write_at(header.RECORDS_AT, f"{self._records:<8}".encode())

    def _rescaled(self, scales: list[Scale]) -> Iterator[bytes]:
        """The file so far, in new steps."""
        yield self._header(scales)
        for index in range(self._records):
            record = self._file.read_at(self._start + index * self._size, self._size)
            digits = unpack(np.frombuffer(record[:-_NOTE_BYTES], np.uint8), self._width).reshape(
                len(scales), -1
            )
            for channel, old, new in zip(digits, self._scales, scales, strict=True):
                if new != old:
                    channel[:] = new.digits(old.values(channel))
            yield pack(digits, self._width) + record[-_NOTE_BYTES:]

    def _header(self, scales: list[Scale]) -> bytes:
        signal, began, kind = self._signal, self._began, "EDF" if self._width == 2 else "BDF"
        day = f"{began:%d}-{_MONTHS.split()[began.month - 1]}-{began:%Y}"
        general = {
            "version": "0" if kind == "EDF" else "\xffBIOSEMI",
            "patient": "X X X X",
            "recording": f"Startdate {day} X X emgd-edf {header.VERSION} rate={float(signal.rate)!r}",
            "date": f"{began:%d.%m.%y}",
            "time": f"{began:%H.%M.%S}",
            "kind": f"{kind}+C",
            "record count": str(self._records),
            "record duration": self._duration,
        }
        signals = [
            {
                "label": _ascii(name).replace("Annotations", "annotations") or str(number),
                "transducer": f"{quote(name, errors='replace')} [{quote(unit, errors='replace')}]",
                "unit": _ascii(unit),
                "filters": "limits={!r}:{!r}".format(*map(float, signal.limits)) if signal.limits else "",
                **_extent(scale.ends(), -scale.reach, scale.reach, self._length),
            }
            for number, (name, unit, scale) in enumerate(
                zip(signal.channels, signal.units, scales, strict=True), 1
            )
        ]
        top = 1 << (8 * self._width - 1)
        notes = {
            "label": f"{kind} Annotations",
            **_extent(("-1", "1"), -top, top - 1, _NOTE_BYTES // self._width),
        }
        return header.write(general, [*signals, notes])


def _record(rate: float, most: int) -> tuple[int, str]:
    """The samples in a record and its seconds in eight characters, which together come nearest to `rate`."""
    most = min(math.ceil(rate), most)
    length = min(range(most, most // 2, -1), key=lambda n: round(abs(n / round(n / rate, 6) / rate - 1), 12))
    return length, f"{length / rate:.6f}".rstrip("0").rstrip(".")


def _extent(ends: tuple[str, str], lowest: int, highest: int, samples: int) -> dict[str, str]:
    return {
        "physical minimum": ends[0],
        "physical maximum": ends[1],
        "digital minimum": str(lowest),
        "digital maximum": str(highest),
        "samples per record": str(samples),
    }


def _note(t: float, text: str, seconds: float | None = None) -> bytes:
    short = re.sub(r"[\0-\x1f]", " ", text).encode(errors="replace")[:_TEXT_BYTES].decode(errors="ignore")
    lasting = "" if seconds is None else f"\x15{seconds:.6f}"
    return f"{t:+.6f}{lasting}\x14{short}\x14\0".encode()


def _ascii(text: str) -> str:
    return re.sub(r"[^ -~]", "", re.sub("[µμ]", "u", text)).strip()
