"""Saggio's frame: seven little-endian 16-bit values every millisecond, with no sync byte or checksum.

The values have 10 bits, so their range shows which byte of a pair comes first. It cannot show which value
is channel 1: a stream joined or cut at a whole value is as valid with its channels rotated. But the board
sends each frame in one piece, so reads that keep ending at one place in the frame show where frames end.
Only at the start, for want of that, is the first value taken for channel 1. After a slip nothing is assumed.
"""

import numpy as np

from emgd import EmgdError, Samples
from emgd import translate as _
from emgd_serial.protocols.decoder import Decoder, Limits

CHANNELS = 7
FRAME = 2 * CHANNELS
_HIGH_BYTES = bytes(range(4))

_READS_TO_AGREE = 8
_FRAMES_TO_ASSUME = 250
_FRAMES_TO_GIVE_UP = 2000


class Saggio(Decoder):
    baud = 460_800
    rate = 1000.0
    bits = 10
    expects = _("frames of seven 10-bit values")
    least_bytes = FRAME

    def __init__(
        self, limits: Limits | None = None, rate: float | None = None, wanted: int | None = None
    ) -> None:
        super().__init__(limits, rate, wanted)
        self._held = b""
        self._ends: list[int] = []  # where in the held bytes the latest reads ended
        self._aligned = self._in_pieces = False
        self._lost = 0

    def feed(self, data: bytes) -> Samples:
        if data:
            self._held += data
            self._ends = [*self._ends[1 - _READS_TO_AGREE :], len(self._held)]
        if self._aligned:
            # A read that ends inside a frame may be a slip by whole values: wait for one that does not.
            doubtful = self._in_pieces and len(self._held) % FRAME
            if _valid_from(self._held, 0) or (doubtful and len(self._ends) == _READS_TO_AGREE):
                self._aligned = False
            else:
                return self._give(0, 0 if doubtful else len(self._held))
        if self._ends_agree():
            start = self._ends[0]
            if not self.channels:
                # Go back over the frames before it, but not to a value that may hold a byte of junk.
                valid = _valid_from(self._held, start % 2)
                start -= max(start - valid - 2 * (valid > 1), 0) // FRAME * FRAME
            return self._align(start, in_pieces=True)
        return self._mourn() if self.channels else self._assume()

    def _ends_agree(self) -> bool:
        return (
            len(self._ends) == _READS_TO_AGREE
            and len({end % FRAME for end in self._ends}) == 1
            and _valid_from(self._held, self._ends[0] % 2) <= self._ends[0]
        )

    def _assume(self) -> Samples:
        start = min(_valid_from(self._held, 0), _valid_from(self._held, 1))
        agreeing = 1 < len(self._ends) < _READS_TO_AGREE and len({end % FRAME for end in self._ends}) == 1
        if agreeing and len(self._held) < _FRAMES_TO_GIVE_UP * FRAME:
            return np.empty((0, 0))  # a few more reads may settle it
        if len(self._held) - start < _FRAMES_TO_ASSUME * FRAME:
            self._drop(max(len(self._held) - _FRAMES_TO_ASSUME * FRAME, 0))
            return np.empty((0, 0))
        self.warning = _(
            "the order of the seven channels cannot be confirmed. Check that each muscle moves its own "
            "meter; if not, plug the sensor in again."
        )
        return self._align(start, in_pieces=False)

    def _align(self, start: int, in_pieces: bool) -> Samples:
        lost = np.full((-(-start // FRAME) if self.channels else 0, CHANNELS), np.nan)
        self.channels = tuple(str(number + 1) for number in range(CHANNELS))
        self._aligned, self._in_pieces, self._lost = True, in_pieces, 0
        return np.concatenate([lost, self._give(start, len(self._held))])

    def _mourn(self) -> Samples:
        """NaN for the frames that are too old to be saved by finding the alignment."""
        count = self._ends[0] // FRAME
        self._drop(count * FRAME)
        self._lost += count
        if self._lost > _FRAMES_TO_GIVE_UP:
            cause = _("bytes were lost, and with them the order of the channels")
            raise EmgdError(cause, remedy=_("check the cable"))
        return np.full((count, CHANNELS), np.nan)

    def _give(self, start: int, stop: int) -> Samples:
        count = (stop - start) // FRAME
        values = np.frombuffer(self._held[start : start + count * FRAME], "<u2")
        if stop:
            self._held, self._ends = self._held[start + count * FRAME :], []
        return values.reshape(count, CHANNELS).astype(float)

    def _drop(self, size: int) -> None:
        self._held = self._held[size:]
        self._ends = [end - size for end in self._ends if end >= size]


def _valid_from(data: bytes, parity: int) -> int:
    """Where the last unbroken run of 10-bit values starts, if values start at bytes of this parity."""
    return parity + 2 * len(data[parity + 1 :: 2].rstrip(_HIGH_BYTES))
