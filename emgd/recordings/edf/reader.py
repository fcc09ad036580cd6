"""Records of equal length, each holding one signal's samples after another's.

edfio is not used, since its memory grows with the file: it maps all of an EDF, and loads all of a BDF.
"""

import os
import re
from collections.abc import Generator, Sequence
from itertools import accumulate
from pathlib import Path
from typing import BinaryIO
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal
from emgd.recordings.channels import Channel, choose, others, signal_of
from emgd.recordings.edf import header
from emgd.recordings.edf.header import Fields, damaged, number, whole
from emgd.recordings.integers import unpack
from emgd.recordings.recording import BLOCK_VALUES, FileRecording, reading, take

MAX_RECORD = 1 << 26
_NOTE = re.compile(r" emgd-edf (\d+)(?: rate=(\S+))?")
_ONSET = re.compile(rb"[-+]\d{1,12}(\.\d*)?(?=\x14)")
_PADDED = re.compile(rb"\+(\d{1,12}\.\d+)\x15[\d.]+\x14" + header.PADDING.encode())


class EdfRecording(FileRecording):
    def __init__(self, path: Path, rate: float | None) -> None:
        self.path = path
        with reading(path) as file:
            general, signals = header.read(file)
            self._start = file.tell()
            self._width = 3 if general["version"].endswith("BIOSEMI") else 2
            sizes = [whole(signal, "samples per record") for signal in signals]
            if min(sizes) < 0 or not 0 < sum(sizes) * self._width <= MAX_RECORD:
                cause = _("its header claims records outside 1 to {most:,} bytes", most=MAX_RECORD)
                raise EmgdError(cause, remedy=_("export it again."))
            self._offsets = [0, *accumulate(size * self._width for size in sizes)]
            self._records = self._count_records(file, whole(general, "record count"))
            if not (duration := number(general, "record duration")) > 0:
                raise damaged(general, "record duration")
            channels = [
                Channel(index, signal["label"], signal["unit"], float(f"{size / duration:.12g}"))
                for index, (signal, size) in enumerate(zip(signals, sizes, strict=True))
                if size and signal["label"] not in header.ANNOTATIONS
            ]
            self._notes = next(
                (i for i, each in enumerate(signals) if each["label"] in header.ANNOTATIONS), None
            )
            self._broken = general["kind"][3:5] == "+D"
            note = _NOTE.search(general["recording"])
            self._own = bool(note and channels)
            chosen = channels if self._own else choose(channels)
            self._length = sizes[chosen[0].index]
            chosen = [channel for channel in chosen if sizes[channel.index] == self._length]
            self._rate = chosen[0].rate or 0.0
            self._scales = {channel.index: _scale(signals[channel.index]) for channel in chosen}
            self.left_out = others(channels, chosen)
            self._samples = self._records * self._length
            if note and self._own:
                self.signal = _own_signal(note, [signals[each.index] for each in chosen], self._rate, rate)
                self._drop_padding(file)
            else:
                self.signal = signal_of(chosen, self._rate if rate is None else rate)

    def stretches(self) -> Generator[Samples | int, None, None]:
        size = self._offsets[-1]
        step, expected = max(BLOCK_VALUES * self._width // size, 1), None
        with reading(self.path) as file:
            file.seek(self._start)
            for done in range(0, self._records, step):
                data = take(file, min(step, self._records - done) * size)
                records = np.frombuffer(data, np.uint8).reshape(-1, size)
                values = np.column_stack([self._values(records, index) for index in self._scales])
                missing = np.zeros(len(values))
                for row in range(len(records) if self._broken else 0):
                    place = self._onset(records[row], done + row) * self._rate
                    if expected is not None and place < expected - 1:
                        cause = _("the time goes backwards at record {done}", done=done + row + 1)
                        raise EmgdError(cause, remedy=_("split the file there."))
                    missing[row * self._length] = 0 if expected is None else max(round(place - expected), 0)
                    expected = place + self._length
                yield from self._parted(values[: max(self._samples - done * self._length, 0)], missing)

    def _count_records(self, file: BinaryIO, claimed: int) -> int:
        """A count that is too low, or -1, is one that the recorder never finished."""
        held = (file.seek(0, os.SEEK_END) - self._start) // self._offsets[-1]
        if claimed > held:
            raise EmgdError(
                _("its header claims {claimed:,} records, but it holds {held:,}", claimed=claimed, held=held),
                remedy=_("copy or export it again."),
            )
        if not held:
            raise EmgdError(_("it has a header but no samples"), remedy=_("check that it is the right file."))
        return held

    def _part(self, records: NDArray[np.uint8], index: int) -> NDArray[np.uint8]:
        return records[..., self._offsets[index] : self._offsets[index + 1]]

    def _values(self, records: NDArray[np.uint8], index: int) -> Samples:
        digits = unpack(self._part(records, index), self._width).ravel()
        lowest_digit, lowest, step = self._scales[index]
        values: Samples = (digits - lowest_digit) * step + lowest
        if self._own:
            values[digits == lowest_digit] = np.nan
            # Clipping must show as it did live, though rounding has moved the samples.
            for limit in self.signal.limits or ():
                values[np.abs(values - limit) < 0.99 * step] = limit
        return values

    def _annotations(self, record: NDArray[np.uint8]) -> bytes:
        return b"" if self._notes is None else self._part(record, self._notes).tobytes()

    def _onset(self, record: NDArray[np.uint8], index: int) -> float:
        if not (found := _ONSET.match(self._annotations(record))):
            cause = _("record {index} does not say when it starts", index=index + 1)
            raise EmgdError(cause, remedy=_("copy or export it again."))
        return float(found[0])

    def _drop_padding(self, file: BinaryIO) -> None:
        size = self._offsets[-1]
        file.seek(self._start + (self._records - 1) * size)
        if found := _PADDED.search(self._annotations(np.frombuffer(take(file, size), np.uint8))):
            self._samples = round(float(found[1]) * self._rate)


def _scale(signal: Fields) -> tuple[float, float, float]:
    """The lowest digit, its value, and the value of one step."""
    lowest_digit, lowest = number(signal, "digital minimum"), number(signal, "physical minimum")
    if not 1 <= (digits := number(signal, "digital maximum") - lowest_digit) < 1e9:
        raise damaged(signal, "digital maximum")
    if not 0 < abs(span := number(signal, "physical maximum") - lowest) < 1e200:
        raise damaged(signal, "physical maximum")
    return lowest_digit, lowest, span / digits


def _own_signal(note: re.Match[str], signals: Sequence[Fields], stored: float, given: float | None) -> Signal:
    """As it was given to emgd's writer, unless another program has resampled it."""
    if int(note[1]) > header.VERSION:
        cause = _("it was written by a newer emgd (format {note})", note=note[1])
        raise EmgdError(cause, remedy=_("update emgd."))
    exact = number({"rate": note[2] or ""}, "rate")
    titles = [
        (unquote(found[1]), unquote(found[2]))
        if (found := re.fullmatch(r"(\S*) ?\[(\S*)\]", signal["transducer"]))
        else (signal["label"], signal["unit"])
        for signal in signals
    ]
    limits = re.fullmatch(r"limits=(?P<lowest>\S+):(?P<highest>\S+)", signals[0]["filters"])
    return Signal(
        (exact if abs(exact - stored) < 1e-4 * stored else stored) if given is None else float(given),
        tuple(name for name, __ in titles),
        tuple(unit for __, unit in titles),
        (number(limits.groupdict(), "lowest"), number(limits.groupdict(), "highest")) if limits else None,
    )
