"""Finding frames of one size in a stream that may start anywhere, lose bytes or hold garbage."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from emgd import EmgdError, Samples
from emgd import translate as _
from emgd_serial.protocols.decoder import Decoder

GIVE_UP_S = 3.0


class Frame(NamedTuple):
    counter: int
    values: Sequence[float]


class Framed(Decoder):
    """A frame counts only within a run of them whose counters follow on. Every other one is a row of NaN."""

    modulus: ClassVar[int] = 256
    """Of the counter; 1 if there is none."""
    run: ClassVar[int] = 4
    """So many frames in a row are no accident."""
    ahead: ClassVar[int] = 1
    """Without a strong checksum, only the next frame shows that this one has lost no bytes."""

    listening = True
    """False while a board has yet to say how its frames are to be read."""

    _held = b""
    _size = 0
    _last: int | None = None  # the counter of the last frame given
    _in_step = False
    _skipped = 0  # bytes since that frame

    @abstractmethod
    def sizes(self) -> Sequence[int]:
        """The sizes that a frame may have."""

    @abstractmethod
    def parse(self, frame: bytes) -> Frame | None:
        """None unless it is well formed."""

    def name_channels(self, count: int) -> tuple[str, ...]:
        return tuple(str(number + 1) for number in range(count))

    def feed(self, data: bytes) -> Samples:
        self._held += data if self.listening else b""
        rows: list[Sequence[float]] = []
        at = 0 if self._size else self._learn()
        while self._size and (step := self._step(at, rows)) is not None:
            at += step
        self._held = self._held[at:]
        if self._size and self._skipped / self._size > GIVE_UP_S * self.nominal_rate:
            raise EmgdError(_("its frames can no longer be read"), remedy=_("check the cable"))
        return np.array(rows, float).reshape(len(rows), len(self.channels))

    def _learn(self) -> int:
        """Look for the first run. Gives where it starts, or how much is not worth keeping."""
        sizes = self.sizes()
        stop = max(len(self._held) - self.run * max(sizes) + 1, 0)
        for at in range(stop):
            for size in sizes:
                if first := self._run_at(at, size):
                    self._size, self.channels = size, self.name_channels(len(first.values))
                    return at
        return stop

    def _step(self, at: int, rows: list[Sequence[float]]) -> int | None:
        """Deal with what is at `at`, and give the bytes used. None if more must come first."""
        size = self._size
        if len(self._held) - at < size * (1 + self.ahead if self._in_step else self.run):
            return None
        if self._in_step:
            frame = self._frame_at(at, size)
            following = self._frame_at(at + size, size) if self.ahead else frame
            if frame and following and not self._missed(frame):
                rows.append(frame.values)
                self._last = frame.counter
                return size
            self._in_step = False
            return 0
        frame = self._run_at(at, size)
        if frame and not (self.modulus > 1 and frame.counter == self._last):  # some boards repeat a frame
            self._mourn(self._unmourned(frame), rows)
            self._in_step, self._skipped, self._last = True, 0, (frame.counter - 1) % self.modulus
            return 0
        self._skipped += 1
        self._mourn(self._skipped % size == 0, rows)  # at once, so that garbage is a fault while it lasts
        return 1

    def _unmourned(self, frame: Frame) -> int:
        """The lost frames for which the skipped bytes have not already stood."""
        mourned, rest = divmod(self._skipped, self._size)
        if self.modulus == 1:
            return int(rest > 0)
        more = (self._missed(frame) - mourned) % self.modulus
        # More bytes than frames are missing: either the counter has gone round, or they were never frames.
        return 0 if mourned > self._missed(frame) and more > 2 else more

    def _missed(self, frame: Frame) -> int:
        return 0 if self._last is None else (frame.counter - self._last - 1) % self.modulus

    def _mourn(self, count: int, rows: list[Sequence[float]]) -> None:
        rows += [[math.nan] * len(self.channels)] * count

    def _run_at(self, at: int, size: int) -> Frame | None:
        """The first frame of a run, if one starts here."""
        if not (first := self._frame_at(at, size)):
            return None
        for number in range(1, self.run):
            frame = self._frame_at(at + number * size, size)
            if not frame or frame.counter != (first.counter + number) % self.modulus:
                return None
        return first

    def _frame_at(self, at: int, size: int) -> Frame | None:
        frame, limits = self.parse(self._held[at : at + size]), self.limits
        return None if frame and limits and max(frame.values) > limits[1] else frame
