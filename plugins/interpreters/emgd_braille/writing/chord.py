"""Gathering six switches into whole chords."""

from collections.abc import Mapping

from emgd import Reading

SILENT_S = 0.05
"""A switch that has said nothing for this long may be hiding a finger."""


class Chord:
    """A chord is every finger that went down until all were up, with all six known to work throughout."""

    def __init__(self) -> None:
        self.fingers: set[int] = set()
        self._ready = False
        self._let_go_at: float | None = None
        self._heard_at = 0.0

    def abandon(self) -> None:
        """The rest of this chord must not pass for another, so nothing counts until all six are relaxed."""
        self.fingers, self._ready, self._let_go_at = set(), False, None

    def press(self, finger: int) -> set[int]:
        """The chord before, if this press came before it could be confirmed."""
        done: set[int] = set()
        if self._let_go_at is not None:
            if self._heard_at < self._let_go_at - SILENT_S:
                self.abandon()
            done = self._take()
        if self._ready:
            self.fingers.add(finger)
        return done

    def sense(self, readings: Mapping[str, Reading]) -> set[int]:
        """The chord that is now complete, if any."""
        switches = readings.values()
        self._heard_at = min(switch.at for switch in switches)
        if any(switch.fault for switch in switches):
            self.abandon()
        elif not self._ready:
            self._ready = all(switch.resting for switch in switches)
        elif any(switch.held for switch in switches):
            self._let_go_at = None
        elif self.fingers:
            if self._let_go_at is None:
                self._let_go_at = max(switch.at for switch in switches)
            # A fault lets go too, and says so only afterwards; and a stalled sensor may hide a finger.
            if self._heard_at > self._let_go_at:
                return self._take()
        return set()

    def _take(self) -> set[int]:
        done, self.fingers, self._let_go_at = self.fingers, set(), None
        return done
