"""How the adaptive detector decides: by adding up each frame's distance past a threshold."""

import math

from emgd.dsp.tracking import Tracker
from emgd.dsp.transients import Transients
from emgd.dsp.tuning import Tuning

CAUTION = 3.0  # the factor on the evidence for a press, at either end of the slider
FAINT = 1.0  # a press this far below the contraction level, at about a third of it, may be tone
FAINT_SCATTER = 0.45  # by this share of their scatter, the mean of frames' levels lies below the usual one
FAINT_S, LONGEST_S = 3.0, 60.0  # for which a faint press lasts, and any press


class Trigger:
    """Says when the muscle tenses and relaxes.

    `span` is from rest to the contraction, in log amplitude. `size` is the samples in a frame of raw EMG,
    or 0 for an envelope.
    """

    def __init__(
        self, tracker: Tracker, tuning: Tuning, span: float, size: int, caution: float, step: float
    ) -> None:
        self._tracker, self._tuning, self._step = tracker, tuning, step
        self._caution: float = CAUTION ** (2 * caution - 1)
        self._press = tuning.press * self._caution
        scatter = size and size**-0.5  # about that of a steady signal's levels
        clip = self._clip = tuning.clip * span + tuning.clip_scatter * scatter
        self._crossing, self._drop = _Evidence(clip, step), _Evidence(clip, step)
        self._transients = Transients(size, step) if size and tuning.transients else None
        self._faint_depth = FAINT + FAINT_SCATTER * scatter
        self._extra = self._faint_below = self._faint_s = self._held_s = 0.0
        self.forced = False
        """Whether the last edge was a letting go of a muscle that had not relaxed."""
        self.restart()

    def restart(self) -> None:
        """Let go, and press no more until the muscle has been seen relaxed."""
        self._pressed = self._armed = False
        self._crossing.clear()
        if self._transients:
            self._transients.restart()

    @property
    def fluttering(self) -> bool:
        return bool(self._transients and self._transients.fluttering)

    def step(self, level: float, loudness: float) -> int:
        """Take a frame's level, and its level with any hum left in.

        If it decides a press or a release, give how many frames ago that began, else 0.
        """
        tracker, crossing, tuning = self._tracker, self._crossing, self._tuning
        tracker.see(level)
        transients = self._transients
        most = transients.allow(level, loudness, tracker.on) * self._clip if transients else math.inf
        if self._pressed:
            return self._holding(level)
        if not self._armed:
            if crossing.add(tracker.off - level) > tuning.release:
                self._armed = True
                crossing.clear()
        elif tracker.ready:
            if not (evidence := crossing.add(min(level - tracker.on, most))):
                self._extra = 0.0
            elif transients and transients.extra > self._extra:
                self._extra = transients.extra
            if evidence > self._press * (1 + tuning.guarded * tracker.guard) + self._extra * self._caution:
                self._pressed, self.forced, self._extra = True, False, 0.0
                self._faint_below, self._faint_s, self._held_s = tracker.active - self._faint_depth, 0.0, 0.0
                tracker.begin()
                self._drop.clear()
                return crossing.clear()
        if tracker.ready:
            tracker.resting(level)
        else:
            tracker.first_look(level)
        return 0

    def _holding(self, level: float) -> int:
        tracker, tuning = self._tracker, self._tuning
        needed = tuning.release + (tuning.release_hold - tuning.release) * tracker.hold
        if self._crossing.add(tracker.off - level) > needed:
            ago = self._crossing.clear()
        else:
            if self._drop.add(tracker.peak - tuning.drop - level) > needed * tuning.drop_slower:
                ago = self._drop.clear()
            elif tuning.lets_go and self._overlong():
                ago, self._armed, self.forced = 1, False, True
            else:
                tracker.pressing(level)
                return 0
            self._crossing.clear()
            if tuning.lets_go:
                tracker.take_as_rest()
        self._pressed = False
        tracker.released()
        return ago

    def _overlong(self) -> bool:
        self._held_s += self._step
        if self._tracker.smooth < self._faint_below:
            self._faint_s += self._step
        elif self._faint_s > 0:
            self._faint_s -= self._step
        return self._faint_s > FAINT_S or self._held_s > LONGEST_S


class _Evidence:
    """A sum that cannot fall below zero (a CUSUM), in seconds. A distance of `clip` or more counts in full."""

    def __init__(self, clip: float, step: float) -> None:
        self._scale, self._step = step / clip, step
        self._sum, self._frames = 0.0, 0

    def add(self, distance: float) -> float:
        says, most = distance * self._scale, self._step
        self._sum += most if says > most else -most if says < -most else says
        if self._sum > 0:
            self._frames += 1
        else:
            self._sum, self._frames = 0.0, 0
        return self._sum

    def clear(self) -> int:
        """Start again, and give the number of frames since the sum was last zero."""
        frames, self._sum, self._frames = self._frames, 0.0, 0
        return frames
