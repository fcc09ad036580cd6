"""From decisions to keys: one for each gesture, with a return to rest between."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emgd.gestures.errors import GestureError
from emgd.gestures.stream import Decision, Stream
from emgd.gestures.types import LEAST, REST, TOLERANCE, Floats
from emgd.i18n import translate as _

USUAL_HOLD = 0.5


def weigh(evidence: Floats, probabilities: Floats, least: float) -> Floats:
    """Each gesture's evidence after one more decision, in decisions that left no doubt."""
    return np.maximum(0, evidence + (probabilities - least) / (1 - least))


@dataclass(frozen=True, slots=True)
class Key:
    """A gesture that was held for long enough to be meant."""

    sample: int  # at which it was decided, counted as the stream counts
    label: int  # never REST


class Keys:
    """Gives a key once a gesture has been held for `hold` seconds, and no other until `rest` seconds of rest.

    Without `hold`, it is the one that training fitted to the user, or else half a second.
    A doubtful gesture takes longer. It starts disarmed, and a gap disarms it, so a gesture that is
    already under way types nothing. Nor does a movement whose strangeness is above `tolerance`.
    """

    def __init__(
        self, stream: Stream, hold: float | None = None, rest: float = 0.3, tolerance: float = TOLERANCE
    ) -> None:
        self._least = stream.least if hold is None and stream.hold else LEAST
        self.hold = hold = (stream.hold or USUAL_HOLD) if hold is None else hold
        """The one in use, in seconds. Provisional."""
        if not (0 < hold <= 10 and 0 < rest <= 10):
            raise GestureError(_("The times to hold and to rest must be above 0 and at most 10 s."))
        if not tolerance >= 1:
            raise GestureError(_("The tolerance must be 1 or more."))
        self.stream, self._tolerance = stream, tolerance
        self.armed = False
        """Whether the next gesture will give a key."""
        self._hold, self._rest = (max(1, round(time * stream.rate / stream.step)) for time in (hold, rest))
        self._evidence = np.zeros(len(stream.labels))
        self._rested = 0
        self._last = -1

    def process(self, block: ArrayLike) -> list[Key]:
        """The keys that these samples, [samples, channels], complete."""
        return [key for decision in self.stream.process(block) if (key := self.take(decision))]

    def gap(self) -> None:
        """The signal was interrupted: give no key until there has been rest."""
        self.stream.gap()
        self._disarm()

    def take(self, decision: Decision) -> Key | None:
        """For a caller that runs the stream itself, to show its decisions too."""
        if decision.sample - self._last != self.stream.step:
            self._disarm()
        self._last = decision.sample
        self._rested = self._rested + 1 if decision.label == REST and decision.sure else 0
        if self._rested >= self._rest:
            self.armed = True
            self._evidence[:] = 0
        if not self.armed:
            return None
        credible = decision.sure and decision.strangeness < self._tolerance
        self._evidence = weigh(self._evidence, np.array(decision.chances) * credible, self._least)
        if (
            decision.label == REST
            or self._evidence[self.stream.labels.index(decision.label)] < self._hold - 0.5
        ):
            return None
        self._disarm()
        return Key(decision.sample, decision.label)

    def _disarm(self) -> None:
        self.armed, self._rested = False, 0
