"""Telling signal that is happening now from signal that happened some time ago."""

CATCH_UP_S, CATCH_UP_PACE = 0.8, 1.05
"""After a stall, samples count again once they have come no faster than this for this long."""
RUSH_PACE = 1.25
"""Without a stall, only what comes faster than this can be a backlog."""
MEASURE_S, REMEASURE_S = 1.0, 10.0
MAX_BACKLOG_S = 30.0
NEW_PACE_S = 2.5


class Freshness:
    """Samples carry no time of their own, so a backlog shows only by arriving faster than it was made."""

    def __init__(self, rate: float, limit_s: float, now: float) -> None:
        self.stale = False
        self._least_limit_s = limit_s
        self.rate = rate
        self._pace: float | None = None  # measured, since the declared rate may be wrong
        self._last = self._since = self._stalled_at = now
        self._count = 0
        self._owed_s = 0.0  # signal that may still be on its way; below zero, how far a rush has got ahead

    @property
    def limit_s(self) -> float:
        return max(self._least_limit_s, 3 / self.rate)

    def admit(self, count: int, now: float) -> bool:
        """Judge a read that gave `count` samples, perhaps none. False while the stream is stale."""
        silence, pace = self.silent_s(now), max(self.rate, self._pace or 0)
        if count:
            self._last = now
            self._owed_s = min(self._owed_s + silence, MAX_BACKLOG_S) - count / pace
        # Far above its declared rate, a sensor gives only large reads, and its pace must be learnt from them.
        learning = self.stale and not self._pace
        if silence > self.limit_s or (count / pace > self.limit_s and not learning):
            return self._stall(now)
        if not count:
            return not self.stale
        self._count += count
        elapsed = now - self._since
        if self.stale:
            if elapsed >= CATCH_UP_S:
                self._catch_up(pace * elapsed, now)
            return False  # this block may still hold the end of a backlog
        self._owed_s = min(self._owed_s + (RUSH_PACE - 1) * silence, 0) if self._pace else 0
        if -self._owed_s > self.limit_s:
            return self._stall(now)
        if elapsed >= (REMEASURE_S if self._pace else MEASURE_S):
            self._pace, self._since, self._count = self._count / elapsed, now, 0
        return True

    def silent_s(self, now: float) -> float:
        return now - self._last

    def _stall(self, now: float) -> bool:
        self.stale, self._since, self._stalled_at, self._count = True, now, now, 0
        return False

    def _catch_up(self, expected: float, now: float) -> None:
        self.stale = self._count > CATCH_UP_PACE * expected + 1
        if not self.stale:
            self._owed_s = 0.0
        elif self._owed_s < 0 and now - self._stalled_at > NEW_PACE_S:
            # More has come than the stall could have held back: the sensor really is this fast.
            self._pace = self._count / (now - self._since)
        self._since, self._count = now, 0
