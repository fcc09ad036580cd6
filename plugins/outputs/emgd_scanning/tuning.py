"""Fitting the pace to the user."""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from emgd.selection import Choice, Timing
from emgd_scanning.preferences import Preferences
from emgd_scanning.settings import ScanningSettings

BATCH = 20
"""Timed selections between adjustments."""
REACTION_SHARE = 0.65
"""The share of its time that a reaction should take (Simpson, Koester and LoPresti, 2006)."""
EARLIEST, LATEST = 2.7, 2.7
"""Standard deviations of the logarithm of the reaction: one press in 300 falls outside either."""
HASTE = 3.5
"""`LATEST` falls by so much times the share of strays: a slower scan would gather more of them than it saved."""
WIDEST = 0.4
MOST_STRAYS = 0.4
CEILING = 1.5
"""Corrections alone slow the scan no further than so many times the profile's step."""
PAUSE_CHANGES = {"short": 0.2, "enough": -0.012, "ample": -0.12}
"""In steps: how a pause changes after each choice."""
MISSES_CHANGE = 0.25
"""Taken off each change, times the share of missed targets: a little more than they add by seeming "short"."""
MISSES_MEMORY = 30
"""Choices over which the share of missed targets is averaged."""
LONGEST_PAUSE = 3.0
LEAST_FIRST_DELAY = 0.25
"""As a share of the profile's."""


class Pace:
    """Keeps the method's timing, and the one that is remembered, within the therapist's limits."""

    def __init__(self, settings: ScanningSettings, preferences: Preferences, timing: Timing) -> None:
        self._settings, self._preferences, self._timing = settings, preferences, timing
        timing.learned = dict(preferences.learned)
        self._tuner = Tuner(CEILING * settings.step, timing.learned.get("lag", 0.0))
        self._set(preferences.step)

    def corrected(self) -> None:
        self._tuner.corrected()

    def chose(self, choice: Choice) -> None:
        timing, learned = self._timing, self._timing.learned
        if self._settings.auto_tune:
            misses = learned.get("misses", 0.0)
            if choice.missed is not None:
                learned["misses"] = round(misses + (choice.missed - misses) / MISSES_MEMORY, 4)
            if choice.pause:
                # An undetected press lets a target pass wherever it stands, and no pause can help that.
                change = timing.step * (PAUSE_CHANGES[choice.pause] - MISSES_CHANGE * misses)
                if choice.frame.menu.is_page:
                    learned["page_delay"] = round(timing.page_delay + change, 3)
                else:
                    learned["first_delay"] = round(
                        timing.first_delay - self._settings.first_delay + change, 3
                    )
            self._set(self._tuner.reacted(choice.reaction, timing.step))
            learned["lag"] = round(self._tuner.lag, 3)
        self._preferences.learned = dict(learned)

    def scale(self, factor: float) -> None:
        """At the user's word. Reactions to the old step then say nothing of the new."""
        self._tuner = Tuner(CEILING * self._settings.step, self._tuner.lag)
        self._set(self._timing.step * factor)

    def _set(self, seconds: float) -> None:
        settings, timing = self._settings, self._timing
        fastest, slowest = min(settings.fastest, settings.step), max(settings.slowest, settings.step)
        timing.step = self._preferences.step = min(max(round(seconds, 3), fastest), slowest)
        if settings.auto_tune:
            usual, longest = settings.first_delay, LONGEST_PAUSE * timing.step
            first_delay = usual + timing.learned.get("first_delay", 0.0)
            timing.first_delay = min(max(first_delay, LEAST_FIRST_DELAY * usual), max(usual, timing.step))
            timing.page_delay = min(max(timing.learned.get("page_delay", 0.0), 0), longest)
            timing.lag = min(max(self._tuner.lag, 0), timing.step / 2)


class Tuner:
    """Finds the span in which the user's reactions fall. Its start is the `lag`, and its length the step."""

    def __init__(self, ceiling: float, lag: float = 0.0) -> None:
        self.lag, self._ceiling = lag, ceiling
        self._reactions: deque[float] = deque(maxlen=5 * BATCH)
        self._choices = self._timed = self._corrections = 0
        self._strays = 0.0

    def corrected(self) -> None:
        self._corrections += 1

    def reacted(self, seconds: float | None, step: float) -> float:
        """The step to use after a choice, which may not have been timed."""
        self._choices += 1
        if seconds is not None:
            self._reactions.append(max(seconds, 0.02))
            self._timed += 1
        if self._timed < BATCH:
            return step
        corrected = self._corrections / self._choices
        # Strays cause corrections. Without those, an odd reaction is still a reaction.
        self._strays += (min(corrected, MOST_STRAYS) - self._strays) / 3
        middle, spread = _fit(self._reactions, step + self.lag, self._strays)
        usual = math.exp(middle)
        earliest = min(math.exp(middle - EARLIEST * spread), usual / 2)
        latest = max(math.exp(middle + (LATEST - HASTE * self._strays) * spread), usual / REACTION_SHARE)
        # A press that comes too late looks like a very quick one on the next item, and only corrections tell
        # the two apart. But strays cause them too, and a slower scan would only give those more time.
        late = corrected > 0.5 and step < self._ceiling
        self.lag = (self.lag + (0 if late else earliest)) / 2
        wanted = max(latest - self.lag, step * 1.2 * late)
        self._choices = self._timed = self._corrections = 0
        return min(max(wanted, step * 0.9), step * 1.25)


def _fit(reactions: Sequence[float], span: float, strays: float) -> tuple[float, float]:
    """The mean and spread of their logarithms, leaving out this share of strays, which come anywhere in the span."""
    times = np.array(reactions)
    logarithms = np.log(times)
    middle, spread, strays = float(np.median(logarithms)), 0.3, strays + 1e-4
    for __ in range(10):
        density = np.exp(-(((logarithms - middle) / spread) ** 2) / 2) / (
            times * spread * math.sqrt(2 * math.pi)
        )
        meant = (1 - strays) * density / ((1 - strays) * density + strays / span) + 1e-9
        middle = float(np.average(logarithms, weights=meant))
        spread = math.sqrt(np.average((logarithms - middle) ** 2, weights=meant))
        spread = min(max(spread, 0.05), WIDEST)
    return middle, spread
