"""One arm's samples to its events. Time is counted in samples, and the block size changes nothing."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from emgd import Samples, Signal, dsp
from emgd import translate as _
from emgd.gestures import Adaptation, Keys, Movement
from emgd.training import Guard, Trained
from emgd_gestures.activity import Activity
from emgd_gestures.settings import GesturesSettings

STORM_S, CALM_S = 10.0, 3.0
OFF_S, IDLE_S = 2.0, 30.0
"""After a fault so long, or so long without a gesture, the band may have been put on again."""
TAKE_BACK_S = 0.4
LONGEST = 2
"""Times a long gesture: after that, a key is no reason for the arm to be at work."""

Found = tuple[int, str, Movement | None]


class Arm:
    def __init__(
        self,
        settings: GesturesSettings,
        trained: Trained,
        signal: Signal,
        adaptation: Adaptation | None,
        tell: Callable[[dict[str, Any]], None],
    ) -> None:
        self.fault: str | None = None
        """Why gestures are being ignored, and the remedy."""
        self._settings, self._trained, self._rate = settings, trained, signal.rate
        self._guard = Guard(trained, signal)
        hold = settings.hold_ms / 1000 if settings.hold_ms else None
        self._keys = Keys(trained.model.stream(adaptation), hold, settings.rest_ms / 1000, settings.tolerance)
        self._activity, self._tell = Activity(trained, signal.rate), tell
        self._sound_at = self._settled_at = 0
        self._told = False
        self._rhythm = dsp.Rhythm(settings.patterns, self._samples(settings.long_ms))
        self._waiting: Samples = np.empty((0, len(trained.columns)))
        self._count = 0
        self._recent: deque[int] = deque(maxlen=settings.storm_gestures + 1)
        self._storm_until = 0
        self._gesture = ""
        self._held_since: int | None = None
        self._rested_since = 0
        self._ending = False
        """A pattern may have been made, if the rest goes on."""

    @property
    def movement(self) -> Movement | None:
        return self._keys.stream.movement

    def process(self, block: Samples) -> list[Found]:
        step, first = self._keys.stream.step, self._count + len(self._waiting)
        samples = np.concatenate([self._waiting, block[:, self._trained.columns]])
        whole = len(samples) // step * step
        self._waiting, events = samples[whole:], []
        for start in range(0, whole, step):
            self._count += step
            for kind in self._step(samples[start : start + step]):
                movement = self.movement if kind in self._settings.gestures else None
                events.append((self._count - 1 - first, kind, movement))
        return events

    def _step(self, samples: Samples) -> Iterator[str]:
        keys, guard = self._keys, self._guard
        # Faulty signal is kept from the stream, which would take it for news of how the band sits.
        if fault := guard.judge(samples):
            keys.gap()
        for decision in [] if fault else keys.stream.process(samples):
            # A decision that is passed over unarms the keys, as a gap does.
            if not (fault := guard.doubt(decision.label, keys.stream.dead)) and (key := keys.take(decision)):
                yield from self._made(self._trained.names[key.label])
        if not fault and self._count < self._storm_until:
            fault = _(
                "gestures came too fast to be meant, and are ignored until they stop; fix the band in place"
            )
        self.fault = fault
        if fault:
            self._held_since, self._rested_since, self._ending = None, self._count, False
            self._rhythm.spoil(self._count)
        else:
            self._follow(samples)
            yield from self._patterns()

    def _follow(self, samples: Samples) -> None:
        """Notice when the arm is no longer typing."""
        now, rate = self._count, self._rate
        if now - self._sound_at > OFF_S * rate or now - self._settled_at > IDLE_S * rate:
            self._keys.stream.refit()
            self._settled_at = now
        self._sound_at = now
        if self._held_since is not None and now - self._held_since < self._samples(
            LONGEST * self._settings.long_ms
        ):
            self._activity.reset()
        elif self._activity.busy(samples):
            self._tell({"busy": True})

    def _made(self, gesture: str) -> Iterator[str]:
        now, recent = self._count, self._recent
        if gesture not in self._settings.gestures:  # it is to be ignored, or was given up since training
            self._ending = False
            self._rhythm.spoil(now)
            return
        recent.append(now)
        if now < self._storm_until or (
            len(recent) == recent.maxlen and now - recent[0] < STORM_S * self._rate
        ):
            self._storm_until = now + round(CALM_S * self._rate)
            recent.clear()
            return
        if self._gesture not in ("", gesture):  # a pattern is made of one gesture
            self._rhythm.spoil(self._rested_since)
        self._gesture, self._ending, self._settled_at = gesture, False, now
        self._held_since = now - self._samples(1000 * self._keys.hold)
        yield gesture

    def _patterns(self) -> Iterator[str]:
        if self._held_since is not None and self._keys.armed:
            began, ended = self._held_since, self._count - self._samples(self._settings.rest_ms)
            self._rhythm.add(began, began, ended, ended - began >= self._samples(self._settings.long_ms))
            self._held_since, self._rested_since, self._ending = None, ended, True
            self._told = False
        waited = self._count - self._rested_since
        # Nothing can be typed once emgd is paused, so the keyboard is told before the pattern is given.
        if self._ending and not self._told and waited >= self._rhythm.ending - TAKE_BACK_S * self._rate:
            self._told = True
            for name in self._rhythm.matches():
                count = len(dsp.parse_pattern(self._settings.patterns[name]))
                self._tell({"rhythm": count, "gesture": self._gesture})
        if self._ending and waited >= self._rhythm.ending:
            self._ending = False
            yield from self._rhythm.matches()

    def _samples(self, milliseconds: float) -> int:
        return round(milliseconds * self._rate / 1000)
