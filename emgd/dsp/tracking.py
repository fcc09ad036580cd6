"""How the adaptive detector's thresholds follow the muscle. Levels here are logarithms of amplitude.

This runs for every frame, so it often compares where `min` or `max` would cost three times as much.
"""

import math

from emgd.dsp.tuning import Tuning

DRIFT = 0.9  # rest and contractions may each change by two and a half times, either way
FIRST_LOOK = 0.2  # s of signal that give the day's rest level
FOLLOW = 1.0  # s: the time constant of the rest level and the guard
ATTACK = 0.8  # s over which a twitch becomes a hold. Only they show a press's strength, since holds sag.
TELLING = 0.3  # a press shows nothing until this far from `off` to the contraction level
FORGET = 120.0  # s of rest over which unusual contractions are forgotten
OF_REST = 0.5  # how much of a change in rest the thresholds take
GUARD = 0.55  # after a hold, `on` starts this far towards the contraction level
PEAK_RISE, PEAK_FALL = 0.3, 3.0  # s: the time constants of a press's own peak
SMOOTH = 0.08  # s: that of `smooth`
HIGHEST = 0.67  # of the way from rest to the contraction level: as far as unrest lifts `on`
REACH = 0.2  # of the way down from the calibrating contraction: as far as anything but rest lifts `on`
OFF_LIFT = 0.5  # the share of that lift that `off` takes


class Tracker:
    """Moves `on` and `off` together, with the changes in rest and in contractions since calibration."""

    def __init__(
        self, rest: float, active: float, on: float, off: float, tuning: Tuning, step: float
    ) -> None:
        self._rest, self._active, self._on, self._off = rest, active, on, off
        self._gap, self._step = off - rest, step
        self._tuning, self._margin = tuning, min(tuning.unrest_margin, on - rest)
        self._follow, self._rise, self._fall, self._forget, self._peak_rise, self._peak_fall = (
            -math.expm1(-step / time)
            for time in (FOLLOW, tuning.rise, tuning.fall, FORGET, PEAK_RISE, PEAK_FALL)
        )
        self._smoothing, self._unrest_rise, self._unrest_fall = (
            -math.expm1(-step / time) for time in (SMOOTH, tuning.unrest_rise, tuning.unrest_fall)
        )
        self._unrest = rest  # the upper levels of what goes on between presses
        self._rest_change = self._active_change = 0.0
        self._looks = 0
        self._usual = active  # the contraction level before this press
        self._top = max(on, active - REACH * (active - rest)) if tuning.lets_go else math.inf
        self.on, self.off = on, off
        self.ready = False
        """Whether the day's rest level is known."""
        self.guard = 0.0
        """1 just after a hold, which small bursts often follow, and fading to 0 at rest."""
        self.hold = 0.0
        """From 0 at a press to 1 once it is a hold."""
        self.peak = off
        """The recent level of this press, which follows a sag only slowly."""
        self.smooth = rest
        """The level of the last few frames."""

    @property
    def active(self) -> float:
        """The level of recent contractions."""
        return self._active + self._active_change

    def see(self, level: float) -> None:
        self.smooth += (level - self.smooth) * self._smoothing

    def first_look(self, level: float) -> None:
        self._looks += 1
        self.ready = self._looks * self._step >= FIRST_LOOK
        self._rest_change += (_limit(level - self._rest) - self._rest_change) / self._looks
        # A quiet start suggests less gain. A loud one may be a contraction, so it suggests nothing.
        self._active_change = min(self._rest_change, 0.0) / 2
        self._place()

    def resting(self, level: float) -> None:
        rest, active = self._rest_change, self._active_change
        error = level - self._rest - rest
        if error < 0.3 * self._gap:
            self.guard -= self.guard * self._follow
            rest += _limit(error) * self._follow
        else:
            rest += _limit(error) * self._follow * self._tuning.wary
        gain = _limit(rest)
        if rest > DRIFT:
            # Rest stays well under the contraction level, so that a full contraction always presses.
            self._rest_change = max(min(rest, active + 0.6 * (self._active - self._rest)), DRIFT)
        else:
            self._rest_change = gain
        # A change in contractions is kept only as far as a like change in rest bears it out.
        if active * gain <= 0:
            self._active_change -= active * self._forget
        elif abs(active) > abs(gain):
            self._active_change += (gain - active) * self._forget
        above = self.smooth - self._unrest
        self._unrest += above * (self._unrest_rise if above > 0 else self._unrest_fall)
        self._place()

    def begin(self) -> None:
        """A press starts."""
        self.hold, self.peak = 0.0, self.off
        self._usual = self.active

    def pressing(self, level: float) -> None:
        active = self._active + self._active_change
        if self.hold < 1:
            self.hold = min(self.hold + self._step / ATTACK, 1.0)
            if level > self.off + TELLING * (active - self.off):
                change = (level - active) * (self._rise if level > active else self._fall)
                self._active_change = _limit(self._active_change + change)
                self._place()
        self.peak += (level - self.peak) * (self._peak_rise if level > self.peak else self._peak_fall)
        # Coming down from a spasm to a usual effort is not letting go.
        usual = self._usual if self._tuning.lets_go else active
        if self.peak > usual and self.peak > self._active:
            self.peak = max(usual, self._active)

    def take_as_rest(self) -> None:
        """A press is ending above `off`: this is as far as the muscle relaxes."""
        self._unrest = max(self._unrest, self.smooth)
        self._rest_change = max(self._rest_change, self.smooth - self._rest)

    def released(self) -> None:
        """A press ends."""
        self.guard = self.hold
        self._place()

    def _place(self) -> None:
        rest, active = self._rest_change, self._active_change
        # Silence alone takes no more than half the gap, lest ordinary rest come back as a press.
        fall = (active * OF_REST if active < 0 else 0.0) - self._gap / 2
        shift = self._tuning.of_active * active + (rest * OF_REST if rest * OF_REST > fall else fall)
        # A muscle that no longer relaxes fully must still be able to release.
        if shift < (lowest := rest - 0.6 * self._gap):
            shift = lowest
        self.on, self.off = self._on + shift, self._off + shift
        if (clear := self._unrest + self._margin) > self.on:
            highest = (1 - HIGHEST) * (self._rest + rest) + HIGHEST * (self._active + active)
            if (lift := (clear if clear < highest else highest) - self.on) > 0:
                self.on, self.off = self.on + lift, self.off + OFF_LIFT * lift
        # However strong recent presses were, the calibrating contraction must still do.
        if self.on > (top := self._top + rest if rest > 0 else self._top):
            self.on, self.off = top, min(self.off, top)
        if (headroom := self._active + active - self.on) > 0:
            self.on += GUARD * self.guard * headroom


def _limit(change: float) -> float:
    return DRIFT if change > DRIFT else -DRIFT if change < -DRIFT else change
