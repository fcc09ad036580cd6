"""Making a table's stamps rise throughout, where its clock passes midnight or starts again."""

from dataclasses import dataclass

import numpy as np

from emgd.plugin.device import Samples

_DAY_S, _SET_BACK_S = 86_400, 1.0
_FEWEST_ROWS = 8
"""Between two starts."""


@dataclass(frozen=True)
class Clock:
    index: int
    unit_s: float | None
    on_the_wall: bool = False
    """It is the computer's, which may be set back a little, and which passes midnight."""


class Straightener:
    """For one pass through a file."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.restarts = 0
        self._last: float | None = None
        self._first = self._began = self._offset = 0.0
        self._rows = 0  # since the clock began

    def straighten(self, stamps: Samples) -> int | None:
        """Change the next stamps in place. Gives the place of the first that is missing or goes backwards."""
        if self._last is None:
            self._last = self._first = self._began = float(stamps[0])
        slack = 0.0
        if self._clock.on_the_wall and self._clock.unit_s:
            day, slack = _DAY_S / self._clock.unit_s, _SET_BACK_S / self._clock.unit_s
            stamps += day * np.cumsum(np.rint(np.diff(stamps, prepend=self._last) / -day).clip(0))
        else:
            self._join_blocks(stamps, self._last)
        wrong = ~(np.diff(stamps, prepend=self._last) >= -slack) | (np.abs(stamps) > 1e30)
        if wrong.any():
            return int(wrong.argmax())
        if slack:
            stamps[:] = np.maximum.accumulate(stamps.clip(self._last))
        self._last = float(stamps[-1])
        return None

    def _join_blocks(self, stamps: Samples, last: float) -> None:
        """A clock that goes back to its beginning, and runs on from there, starts a block or has overflowed."""
        given, done = stamps.copy(), 0
        steps = np.diff(given, prepend=last - self._offset)
        for at in np.flatnonzero(steps < -1e-9 * abs(self._offset)).tolist():
            before, rows = given[at] - steps[at], self._rows + at - done
            period = (before - self._began) / max(rows - 1, 1)
            at_start = given[at] - self._first <= max(3 * period, (before - self._first) / 20)
            runs_on = (given[at + 1 : at + 2] < given[at] - steps[at] / 2).all()
            if rows < _FEWEST_ROWS or not (at_start and runs_on and period > 0):
                break
            stamps[done:at] += self._offset
            self._offset += period - steps[at]
            self._began, self._rows, done = float(given[at]), 0, at
            self.restarts += 1
        stamps[done:] += self._offset
        self._rows += len(stamps) - done
