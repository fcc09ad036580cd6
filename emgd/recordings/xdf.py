"""XDF, as LabRecorder saves it. Of its streams, the one likeliest to be EMG is read.

pyxdf is not used, since it loads the whole file, and a night's recording would fill the memory.
"""

import math
import os
import re
import struct
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO
from xml.etree import ElementTree

import numpy as np

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import MAX_CHANNELS, Samples
from emgd.recordings.channels import Channel, choose, is_muscle, may_be_signal, others, signal_of, words
from emgd.recordings.recording import BLOCK_VALUES, FileRecording, UnknownRate, reading, take
from emgd.recordings.timing import Timing, measure

MAX_CHUNK = 1 << 26
_HEADER, _SAMPLES = 2, 3
_FORMATS = {"int8": "i1", "int16": "<i2", "int32": "<i4", "int64": "<i8", "float32": "<f4", "double64": "<f8"}
_JITTER_S = 0.25


@dataclass
class _Stream:
    name: str
    kind: str
    rate: float
    """Zero if it is irregular."""
    format: str | None
    channels: list[Channel]
    signal: list[Channel]
    """Those whose declared type allows it."""
    has_samples: bool = False

    def merit(self) -> tuple[bool, bool, bool, float]:
        muscle = any(map(is_muscle, [self.name, self.kind, *(channel.name for channel in self.channels)]))
        return muscle, self.rate > 0, words(self.kind) in ("eeg", "ecg", "eog"), self.rate


class XdfRecording(FileRecording):
    def __init__(self, path: Path, rate: float | None) -> None:
        self.path = path
        with reading(path) as file:
            streams: dict[int, _Stream] = {}
            for tag, number, size in _chunks(file):
                if tag == _HEADER:
                    streams[number] = _stream(take(file, size))
                elif number in streams and size > 1 and not streams[number].has_samples:
                    streams[number].has_samples = _count(file) > 0
            usable = [
                number
                for number, each in streams.items()
                if each.format and each.has_samples and each.signal and may_be_signal(each.kind)
            ]
            if not usable:
                cause = _("none of its streams holds samples of signal")
                raise EmgdError(cause, remedy=_("check that it is the right file."))
            self._number = max(usable, key=lambda number: streams[number].merit())
            self._stream = stream = streams.pop(self._number)
            chosen = choose(stream.signal)
            self._columns = [channel.index for channel in chosen]
            self.left_out = (
                *others(stream.channels, chosen),
                *(_("stream {name}", name=s.name) for s in streams.values()),
            )
            self.signal = signal_of(chosen, (stream.rate or self._timed_rate(file)) if rate is None else rate)

    def stretches(self) -> Generator[Samples | int, None, None]:
        period = 1 / (self._stream.rate or self.signal.rate)
        timing, last = Timing(period, max(_JITTER_S, 2.5 * period)), math.nan
        with reading(self.path) as file:
            for stamps, values in self._batches(file):
                # A sample with no stamp follows the one before by one period.
                stamps = np.concatenate([[last], stamps])
                places = np.arange(len(stamps))
                known = np.maximum.accumulate(np.where(np.isnan(stamps), 0, places))
                stamps = stamps[known] + (places - known) * period
                last = stamps[-1]
                yield from self._parted(values[:, self._columns], timing.missing(stamps))

    def _timed_rate(self, file: BinaryIO) -> float:
        stamps = next(self._batches(file))[0]
        timing = measure(stamps) if (np.diff(stamps) >= 0).all() else None
        if not timing or timing.doubt > 0.01:
            cause = _("its stream {name!r} has no steady rate", name=self._stream.name)
            raise UnknownRate(cause, remedy=_("give the rate (--rate)."))
        return timing.rate(1)

    def _batches(self, file: BinaryIO) -> Iterator[tuple[Samples, Samples]]:
        """Stamps and values. Chunks are small, so several are joined."""
        row = np.dtype((self._stream.format, (len(self._stream.channels),)))
        stamps, values, held = [], [], 0
        for tag, number, size in _chunks(file):
            if tag == _SAMPLES and number == self._number:
                start = file.tell()
                count = _count(file)
                data = take(file, max(start + size - file.tell(), 0))
                if not (found := _samples(data, count, row.itemsize)):
                    cause = _("the samples at byte {start:,} do not fit their stream", start=start)
                    raise EmgdError(cause, remedy=_("export it again."))
                stamps.append(found[0])
                values.append(found[1])
                held += count * row.shape[0]
            if held >= BLOCK_VALUES:
                yield _numbers(stamps, values, row)
                stamps, values, held = [], [], 0
        if held:
            yield _numbers(stamps, values, row)


def _chunks(file: BinaryIO) -> Iterator[tuple[int, int, int]]:
    """The tag, stream and size of each header and run of samples, with the file at its content."""
    end, start = file.seek(0, os.SEEK_END), 4
    while end - start >= 15:
        file.seek(start)
        if not file.read(15).strip(b"\0"):  # left by a power cut
            return
        file.seek(start)
        size = _count(file)
        after = file.tell() + size
        tag, number = struct.unpack("<HI", take(file, 6))
        # A recorder that was killed leaves part of a chunk, and so no footer after it.
        if after > end and size <= MAX_CHUNK and b"</info>" not in file.read():
            return
        if after > end or not (6 if tag in (_HEADER, _SAMPLES) else 2) <= size <= MAX_CHUNK:
            cause = _(
                "the chunk at byte {start:,} claims {size:,} bytes, which does not fit the file or the "
                "limit of {most:,}",
                start=start,
                size=size,
                most=MAX_CHUNK,
            )
            raise EmgdError(cause, remedy=_("export it again."))
        if tag in (_HEADER, _SAMPLES):
            yield tag, number, size - 6
        start = after


def _count(file: BinaryIO) -> int:
    if (width := take(file, 1)[0]) not in (1, 4, 8):
        cause = _("it is damaged at byte {tell:,}", tell=file.tell() - 1)
        raise EmgdError(cause, remedy=_("copy or export it again."))
    return int.from_bytes(take(file, width), "little")


def _stream(data: bytes) -> _Stream:
    try:
        if b"<!ENTITY" in data:  # entities can expand without end
            raise ValueError
        info = ElementTree.fromstring(re.sub(r"^\s*<\?xml.*?\?>", "", data.decode(errors="replace")))
        count, rate = int(info.findtext("channel_count", "")), float(info.findtext("nominal_srate") or 0)
        if not 0 <= rate < 1e9:
            raise ValueError
    except (ElementTree.ParseError, ValueError):
        cause = _("the header of one of its streams is damaged")
        raise EmgdError(cause, remedy=_("copy or export it again.")) from None
    name = info.findtext("name", "").strip()
    if not 0 <= count <= MAX_CHANNELS:
        cause = _(
            "its stream {name!r} has {count} channels, over the limit of {most}",
            name=name,
            count=count,
            most=MAX_CHANNELS,
        )
        raise EmgdError(cause, remedy=_("export fewer."))
    described = (info.findall("desc/channels/channel") + [ElementTree.Element("channel")] * count)[:count]
    channels = [
        Channel(
            index, (each.findtext("label") or each.findtext("name", "")).strip(), each.findtext("unit", "")
        )
        for index, each in enumerate(described)
    ]
    signal = [
        channel
        for channel, each in zip(channels, described, strict=True)
        if may_be_signal(channel.name) and may_be_signal(each.findtext("type", ""))
    ]
    form = _FORMATS.get(info.findtext("channel_format", "").strip())
    return _Stream(name, info.findtext("type", ""), rate, form, channels, signal)


def _samples(data: bytes, count: int, size: int) -> tuple[bytes, bytes] | None:
    """The stamps and the values. Each sample starts with the width of its stamp, which is 8 or 0."""
    raw, unstamped = np.frombuffer(data, np.uint8), struct.pack("<d", math.nan)
    for width in (8, 0):
        if count and len(data) == count * (1 + width + size):
            rows = raw.reshape(count, -1)
            if (rows[:, 0] == width).all():
                return rows[:, 1 : 1 + width].tobytes() or unstamped * count, rows[:, 1 + width :].tobytes()
    stamps, values, at = [], [], 0
    while at < len(data) and data[at] in (0, 8):
        start = at + 1 + data[at]
        stamps.append(data[at + 1 : start] or unstamped)
        values.append(data[start : (at := start + size)])
    return (b"".join(stamps), b"".join(values)) if at == len(data) and len(values) == count else None


def _numbers(stamps: list[bytes], values: list[bytes], row: np.dtype) -> tuple[Samples, Samples]:
    times = np.frombuffer(b"".join(stamps), "<f8")
    with np.errstate(invalid="ignore"):
        times = np.where(np.abs(times) < 1e12, times, np.nan)
        return times, np.frombuffer(b"".join(values), row).astype(float)
