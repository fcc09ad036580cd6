"""Fitting the step time to the user."""

from statistics import fmean, pstdev

from emgd.selection import Timing
from emgd_scanning.preferences import Preferences
from emgd_scanning.settings import ScanningSettings

BATCH = 20
"""Timed selections between adjustments."""
REACTION_SHARE = 0.65
"""The share of a step that a reaction should take (Simpson, Koester and LoPresti, 2006)."""


class Pace:
    """Keeps the method's step, and the one that is remembered, within the therapist's limits."""

    def __init__(self, settings: ScanningSettings, preferences: Preferences, timing: Timing) -> None:
        self._settings, self._preferences, self._timing = settings, preferences, timing
        self._tuner = Tuner()
        self._set(preferences.step)

    def corrected(self) -> None:
        self._tuner.corrected()

    def reacted(self, seconds: float) -> None:
        if self._settings.auto_tune:
            self._set(self._tuner.reacted(seconds, self._timing.step))

    def scale(self, factor: float) -> None:
        """At the user's word. Reactions to the old step then say nothing of the new."""
        self._set(self._timing.step * factor)
        self._tuner = Tuner()

    def _set(self, seconds: float) -> None:
        settings = self._settings
        fastest, slowest = min(settings.fastest, settings.step), max(settings.slowest, settings.step)
        self._timing.step = self._preferences.step = min(max(round(seconds, 3), fastest), slowest)


class Tuner:
    def __init__(self) -> None:
        self._reactions: list[float] = []
        self._corrections = 0

    def corrected(self) -> None:
        self._corrections += 1

    def reacted(self, seconds: float, step: float) -> float:
        """The step to use from now on."""
        self._reactions.append(seconds)
        if len(self._reactions) < BATCH:
            return step
        mean = fmean(self._reactions)
        wanted = max(mean / REACTION_SHARE, mean + 3 * pstdev(self._reactions))
        # A press that comes too late looks like a very quick one on the next item. Only corrections
        # tell the two apart, so they outrank the reaction times.
        if self._corrections:
            wanted = max(wanted, step * (1.2 if self._corrections > 2 else 1))
        self._reactions, self._corrections = [], 0
        return min(max(wanted, step * 0.9), step * 1.25)
