"""How long to wait for a board's first sample, going by what it has sent so far.

Opening the port again restarts an Uno. So a sketch that is slow to start must be waited for in one go.
"""

import re
import statistics
from collections import deque
from itertools import pairwise

_NOISE = re.compile(r"[\x00-\x08\x0e-\x1a\x7f\ufffd]")
_SPELL_S = 0.5
_NOISY_SPELLS = 5
"""Noise in so many spells is a wrong speed or protocol. An ESP's start-up message fills only one or two."""
_PAUSES = 3


class Wait:
    def __init__(self, began: float, usual_s: float, longest_s: float) -> None:
        self._began, self._usual_s, self._longest_s = began, usual_s, longest_s
        self.heard = b""
        """The last few bytes."""
        self._noisy: set[int] = set()
        self._arrivals: deque[float] = deque(maxlen=1000)  # of the lines with numbers
        self._line = b""

    def hear(self, data: bytes, now: float) -> None:
        self.heard = (self.heard + data)[-32:]
        if 8 * len(_NOISE.findall(data.decode(errors="replace"))) > len(data):
            self._noisy.add(int((now - self._began) / _SPELL_S))
        *lines, self._line = (self._line[-100:] + data).split(b"\n")
        self._arrivals.extend(now for line in lines if re.search(rb"(?<![A-Za-z])\d", line))

    def is_long(self, now: float) -> bool:
        return now - self._began > self._usual_s

    def is_over(self, now: float) -> bool:
        return self.is_long(now) and (
            now - self._began > self._longest_s or len(self._noisy) >= _NOISY_SPELLS
        )

    def pace(self, lines: int) -> float | None:
        """Roughly, the samples each second, if the last few of so many `lines` came evenly."""
        times = list(self._arrivals)[::-lines][: _PAUSES + 1]
        pauses = [later - earlier for later, earlier in pairwise(times)]
        if len(pauses) < _PAUSES - 1 or not min(pauses) > max(pauses) / 2:
            return None
        return max(float(f"{1 / statistics.mean(pauses):.2g}"), 1.0)
