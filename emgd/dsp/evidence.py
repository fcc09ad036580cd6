"""How the adaptive detector decides: by adding up each frame's distance past a threshold."""

from emgd.dsp.tracking import Tracker

CLIP = 0.3  # of the way from rest to the contraction: the most that a frame can say, so no spike is enough
PRESS = 0.035  # s of the clearest evidence that make a press, at the middle caution
CAUTION = 3.0  # the factor on it at either end of the slider
GUARDED = 0.5  # how much more it takes just after a hold
RELEASE, RELEASE_HOLD = 0.048, 0.068  # s of the same that end a twitch, and a hold
DROP = 1.0  # a press also ends this far below its own peak, at about a third of it,
DROP_SLOWER = 2.0  # but on this many times the evidence


class Trigger:
    """Says when the muscle tenses and relaxes. `span` is from rest to the contraction, in log amplitude."""

    def __init__(self, tracker: Tracker, span: float, caution: float, step: float) -> None:
        self._tracker = tracker
        self._press: float = PRESS * CAUTION ** (2 * caution - 1)
        self._crossing, self._drop = _Evidence(CLIP * span, step), _Evidence(CLIP * span, step)
        self.restart()

    def restart(self) -> None:
        """Let go, and press no more until the muscle has been seen relaxed."""
        self._pressed = self._armed = False
        self._crossing.clear()

    def step(self, level: float) -> int:
        """Take a frame. If it decides a press or a release, give how many frames ago that began, else 0."""
        tracker, crossing = self._tracker, self._crossing
        if self._pressed:
            return self._holding(level)
        if not self._armed:
            if crossing.add(tracker.off - level) > RELEASE:
                self._armed = True
                crossing.clear()
        elif tracker.ready and crossing.add(level - tracker.on) > self._press * (1 + GUARDED * tracker.guard):
            self._pressed = True
            tracker.begin()
            self._drop.clear()
            return crossing.clear()
        if tracker.ready:
            tracker.resting(level)
        else:
            tracker.first_look(level)
        return 0

    def _holding(self, level: float) -> int:
        tracker = self._tracker
        needed = RELEASE + (RELEASE_HOLD - RELEASE) * tracker.hold
        if self._crossing.add(tracker.off - level) > needed:
            ago = self._crossing.clear()
        elif self._drop.add(tracker.peak - DROP - level) > needed * DROP_SLOWER:
            ago = self._drop.clear()
            self._crossing.clear()
        else:
            tracker.pressing(level)
            return 0
        self._pressed = False
        tracker.released()
        return ago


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
