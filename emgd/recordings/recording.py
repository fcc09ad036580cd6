"""What every format of recording offers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal
from emgd.system.text import open_binary

MAX_GAP_S = 3600
BLOCK_VALUES = 1 << 16
"""About how many values a reader takes in at once."""
_GAP_BLOCK = 4096
_SHORTFALL_S = 0.05


class UnknownRate(EmgdError):
    """The file can be read once its sample rate is given."""


class Recording(ABC):
    """It keeps no file open between calls. Its times count from its first sample."""

    path: Path
    signal: Signal

    @abstractmethod
    def blocks(self) -> Generator[Samples, None, None]:
        """All of it in constant memory, as [samples, channels], with NaN for what is missing."""

    def read(self, start_s: float = 0.0, stop_s: float | None = None) -> Samples:
        """The samples from `start_s` up to `stop_s`, or to the end. A span past the end is an error."""
        rate = self.signal.rate
        if not 0 <= start_s < 1e12 or not (stop_s is None or start_s <= stop_s < 1e12):
            cause = _("{start_s}:{stop_s} is not a span", start_s=start_s, stop_s=stop_s)
            raise EmgdError(cause, remedy=_("give seconds, such as 0:3."), place=self.path)
        start, stop = round(start_s * rate), math.inf if stop_s is None else round(stop_s * rate)
        parts, seen = [np.empty((0, len(self.signal.channels)))], 0
        with closing(self.blocks()) as blocks:
            for block in blocks:
                if seen + len(block) > start:
                    parts.append(block[max(start - seen, 0) : int(min(stop - seen, len(block)))])
                seen += len(block)
                if seen >= stop:
                    break
        wanted_s = start_s if stop_s is None else stop_s
        if wanted_s > (seen + 1) / rate + _SHORTFALL_S:
            cause = _("it ends at {seen:g} s, before {wanted_s:g} s", seen=seen / rate, wanted_s=wanted_s)
            raise EmgdError(cause, remedy=_("choose an earlier span."), place=self.path)
        return np.concatenate(parts)


class FileRecording(Recording):
    left_out: tuple[str, ...] = ()
    """The columns, channels or streams that are not signal."""
    remarks: tuple[str, ...] = ()
    """A sentence for each choice that the file left in doubt. More may come as it is read."""

    def remark(self, text: str) -> None:
        self.remarks = tuple(dict.fromkeys([*self.remarks, text]))

    @abstractmethod
    def stretches(self) -> Generator[Samples | int, None, None]:
        """The samples that the file holds and, where it skips some, how many."""

    def blocks(self) -> Generator[Samples, None, None]:
        with closing(self.stretches()) as stretches:
            for stretch in stretches:
                if isinstance(stretch, int):
                    for done in range(0, stretch, _GAP_BLOCK):
                        yield np.full((min(stretch - done, _GAP_BLOCK), len(self.signal.channels)), np.nan)
                elif len(stretch):
                    stretch[np.isinf(stretch)] = np.nan
                    yield stretch

    def _parted(self, values: Samples, missing: Samples) -> Iterator[Samples | int]:
        """`values` as stretches, given how many samples are missing before each."""
        start = 0
        for index in np.flatnonzero(missing).tolist():
            if not 0 < missing[index] <= MAX_GAP_S * self.signal.rate:
                cause = _("its time jumps by more than the limit of {most} s", most=MAX_GAP_S)
                raise EmgdError(cause, remedy=_("split the file there."))
            yield values[start:index]
            yield int(missing[index])
            start = index
        yield values[start:]


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before any complaint that lacks it."""
    try:
        yield
    except EmgdError as error:
        if not error.place:
            error.at(path)
        raise
    except OSError as error:
        cause = _("cannot read: {strerror}", strerror=error.strerror)
        raise EmgdError(cause, remedy=_("check the disk."), place=path) from error


@contextmanager
def reading(path: Path) -> Iterator[BinaryIO]:
    with naming(path), open_binary(path) as file:
        yield file


def take(file: BinaryIO, size: int) -> bytes:
    """Exactly `size` bytes."""
    if len(data := file.read(size)) < size:
        cause = _("it is cut off at byte {tell:,}", tell=file.tell())
        raise EmgdError(cause, remedy=_("copy or export it again."))
    return data
