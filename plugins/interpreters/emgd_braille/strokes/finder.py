"""Merging the modules, and finding strokes, pauses and faults in them."""

from collections.abc import Callable, Iterator

import numpy as np

from emgd import EmgdError, Samples, Signal
from emgd import translate as _
from emgd_braille.settings import BrailleSettings
from emgd_braille.strokes.bursts import SHORTEST, Burst, measure
from emgd_braille.strokes.found import Fault, Found, Pause, Stroke
from emgd_braille.strokes.frames import OPENING, STEP, Framer, Frames
from emgd_braille.strokes.history import FrameHistory
from emgd_braille.strokes.rules import LONGEST, Adaptive, Rule, Share

SLOWEST_HZ = 150
SHARES = {"10%": 0.1, "20%": 0.2}
LEAD, FORGET = 8, 1000
"""In frames: what is measured before a burst is noticed, and the rest that erases the past."""
RUN, IN_A_RUN = 500, 0.65
"""For so many frames after a clear stroke that was not the first, a peak of this share of `least_ratio` is enough."""
DOUBT = 1.15
"""A finger within this factor of `finger_share` may or may not have taken part."""


class StrokeFinder:
    """`watch` is shown the IEMG, as [frames, modules]. What the first second holds is decided at its end."""

    def __init__(
        self, settings: BrailleSettings, signal: Signal, watch: Callable[[np.ndarray], None] | None = None
    ) -> None:
        if signal.rate < SLOWEST_HZ:
            cause = _("{rate:g} Hz is too slow to part strokes", rate=signal.rate)
            raise EmgdError(cause, remedy=_("use raw EMG at {slowest_hz} Hz or more", slowest_hz=SLOWEST_HZ))
        modules = settings.modules(signal)
        self.names = tuple(modules)
        self.unusable: list[str] = []
        """The modules that are missing or flat now."""
        self._settings, self._rate, self._watch = settings, signal.rate, watch
        share = SHARES.get(settings.method)
        self._framer = Framer(list(modules.values()), signal.rate, plain=bool(share))
        self.frame_s = self._framer.hop / signal.rate
        self._history = FrameHistory(self._framer.hop, len(modules))
        self._rule: Rule = Share(share, settings.maximum) if share else Adaptive()
        self._scale = self._history.scale
        self._now = self._active_since = self._free_from = self._run_until = 0  # in frames
        self._last_stop: int | None = None
        self._forget_at: int | None = None
        self._pause_due = self._broken = False

    def process(self, block: Samples) -> list[Found]:
        return [found for frames in self._framer.process(block) for found in self._take(frames)]

    def finish(self) -> list[Found]:
        """At the end of a recording: whatever it cut short."""
        found = [found for frames in self._framer.finish() for found in self._take(frames)]
        if self._rule.active:
            self._rule.finish()
            found += self._end(self._now)
        return found

    def _take(self, frames: Frames) -> Iterator[Found]:
        history, first = self._history, self._now
        if self._watch:
            self._watch(frames.iemg)
        if first and first % STEP == 0:
            history.update_scale()
        history.add(frames)
        if not first:
            history.update_scale()
        while self._now < history.count:
            if self._rescale_due():
                self._scale = history.scale
            values, floor, broken = self._merge(frames.level[self._now - first :])
            for value, is_broken in zip(values, broken, strict=True):
                self._now += 1
                yield from self._step(value, floor, is_broken)
                if self._rescale_due():
                    break
        missing = np.isnan(frames.iemg[-1] * history.scale.floors)
        self.unusable = [name for name, is_missing in zip(self.names, missing, strict=True) if is_missing]

    def _rescale_due(self) -> bool:
        """Within a stroke the scale must stand still."""
        in_stroke = self._rule.active and self._now - self._active_since <= LONGEST
        return self._scale is not self._history.scale and not in_stroke

    def _merge(self, levels: np.ndarray) -> tuple[list[float], float, list[bool]]:
        """The one envelope, its floor, and where too little of the signal is sound."""
        floors, bad = np.nan_to_num(self._scale.floors), np.isnan(levels * self._scale.floors)
        weights = self._scale.weights if self._settings.method == "adaptive" else 1 / len(floors)
        values = (np.where(bad, floors, levels) * weights).sum(axis=1)
        broken = bad.any(axis=1) if self._settings.fingers else bad.all(axis=1)
        return values.tolist(), float((floors * weights).sum()), broken.tolist()

    def _step(self, value: float, floor: float, broken: bool) -> Iterator[Found]:
        if broken and not self._broken:
            yield self._fault()
        self._broken, was_active = broken, self._rule.active
        self._rule.step(value, floor)
        if self._rule.active:
            if not was_active:
                self._active_since = self._now
        elif was_active:
            yield from self._end(self._now - self._rule.lag)
        elif self._pause_due and self._last_stop is not None:
            if (self._now - self._last_stop) * self.frame_s >= self._settings.pause_ms / 1000:
                self._pause_due = False
                yield Pause(self._sample, self._last_stop * self.frame_s)
        elif self._forget_at and self._now > self._forget_at:
            self._forget_at = None
            self._rule.forget()

    def _end(self, until: int) -> Iterator[Found]:
        since, self._free_from = max(self._now - self._rule.length - LEAD, self._free_from), until
        if self._broken or not SHORTEST <= until - since <= LONGEST or self._rule.doubts():
            return
        in_a_run, frames = self._now < self._run_until, self._history.between(since, until)
        if not (frames.level >= IN_A_RUN * self._settings.least_ratio * self._scale.floors).any():
            return
        if not (burst := measure(frames, self._scale, self._rate, in_a_run)):
            return
        clear = burst.ratio >= self._settings.least_ratio
        if not clear and (self._settings.fingers or not in_a_run):
            return
        if self._settings.fingers and not burst.sound:
            yield self._fault()
            return
        self._rule.accept()
        start, stop = since + burst.start, since + burst.stop
        duration_s = (stop - start) * self.frame_s
        gap_s = None if self._last_stop is None else (start - self._last_stop) * self.frame_s
        self._last_stop, self._pause_due = stop, True
        if self._forget_at and clear:  # doubtful ones must not prolong a run
            self._run_until = self._now + RUN
        self._forget_at = self._now + FORGET
        types = self._settings.fingers and self._now > OPENING and duration_s < self._settings.long_ms / 1000
        efforts, fingers = tuple(burst.efforts.tolist()), self._fingers(burst) if types else ()
        yield Stroke(self._sample, start * self.frame_s, duration_s, efforts, gap_s, fingers)

    def _fingers(self, burst: Burst) -> tuple[int, ...]:
        """None if one is in doubt: a wrong chord may be Enter, and is harder to mend than a missing one."""
        efforts = burst.efforts / np.array(self._settings.strengths or 1)
        line = self._settings.finger_share * efforts.max()
        strong = (efforts > line / DOUBT) & (burst.efforts > self._scale.rests)
        return () if (efforts[strong] < line * DOUBT).any() else tuple((np.flatnonzero(strong) + 1).tolist())

    def _fault(self) -> Fault:
        self._last_stop, self._pause_due = None, False
        return Fault(self._sample)

    @property
    def _sample(self) -> int:
        return max(self._now, OPENING) * self._framer.hop - 1
