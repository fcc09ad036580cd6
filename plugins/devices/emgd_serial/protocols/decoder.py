"""What the device needs of a protocol."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar

from emgd import Samples

Limits = tuple[float, float]
Greeting = Iterator[tuple[bytes, float]]

SLOW_HZ = 100
"""Below this rate the signal is an envelope, and waiting to judge a leap would delay presses."""
BRISK_HZ = 2000
"""From this rate on, one wrong value within the converter's range is too brief to press."""


def limits_of(bits: int | None) -> Limits | None:
    return (0.0, 2.0**bits - 1) if bits else None


class Decoder(ABC):
    baud: ClassVar[int]
    rate: float | None = None
    bits: int | None = None
    """These three stand where the profile gives none. A board that names itself may change the last two."""
    expects: ClassVar[str]
    """What should arrive, in words for a message."""
    least_bytes: int
    """The size of the shortest likely sample on the wire."""
    start_up_s: ClassVar[float] = 4.0
    """Opening the port restarts many boards, which then take a second or two."""
    longest_wait_s: ClassVar[float] = 0.0
    """How long a board may stay silent, or print only words, before its first sample."""
    takes_channels: ClassVar[bool] = False
    """Whether the board can be told how many to send."""
    farewell: ClassVar[bytes] = b""
    """The command that stops the stream."""
    checked: ClassVar[bool] = False
    """Whether a strong checksum guards each value."""

    channels: tuple[str, ...] = ()
    """Empty until the stream has shown them. The samples that did are then given, not lost."""
    board: str = ""
    """What the board calls itself."""
    warning: str = ""
    """Something that the user should know about this stream."""

    def __init__(
        self, limits: Limits | None = None, rate: float | None = None, wanted: int | None = None
    ) -> None:
        """The arguments are what the profile says. `wanted` is a number of channels."""
        self._limits, self._declared, self._wanted = limits, rate, wanted

    @property
    def limits(self) -> Limits | None:
        return self._limits or limits_of(self.bits)

    @property
    def nominal_rate(self) -> float:
        return self._declared or self.rate or 0.0

    @property
    def fragile(self) -> bool:
        """Whether one damaged value could pass unseen, and press."""
        rate = self.nominal_rate
        return not self.checked and rate >= SLOW_HZ and (rate < BRISK_HZ or not self.limits)

    def greet(self) -> Greeting:
        """The commands that start the stream, each with the seconds to wait before the next.

        A wait ends early when the board names itself, and the greeting ends when samples come.
        """
        return iter(())

    @abstractmethod
    def feed(self, data: bytes) -> Samples:
        """The samples that `data`, all that had arrived, completes. Corrupt ones are NaN.

        Raise EmgdError if only opening the port again can mend the stream.
        """
