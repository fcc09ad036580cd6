"""Giving out samples at the pace of a real sensor."""

from emgd.system.clock import Clock

_BLOCK_S, _PATIENCE_S = 0.01, 0.1
_MOST_BEHIND_S = 1.0


class Pacer:
    """For a device that makes or polls its samples, and so has no sensor to wait for. Make it in `open`."""

    def __init__(self, clock: Clock, rate: float) -> None:
        self._clock, self._rate, self._start = clock, rate, clock.now()
        self.sent = 0
        """How many samples `wait` has counted out."""

    def wait(self, most: int | None = None) -> int:
        """Sleep until about 10 ms of samples are due, but no more than 0.1 s, and say how many to give now."""
        clock, played = self._clock, self.sent / self._rate
        clock.sleep(min(self._start + played + max(_BLOCK_S, 1 / self._rate) - clock.now(), _PATIENCE_S))
        # After a suspend, go on from where it stopped rather than catch up.
        self._start = max(self._start, clock.now() - played - _MOST_BEHIND_S)
        due = max(0, int((clock.now() - self._start) * self._rate + 1e-3) - self.sent)
        count = due if most is None else min(due, most)
        self.sent += count
        return count
