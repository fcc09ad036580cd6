"""A cued recording: its cues, and the examples that they gather. Time is counted in samples."""

from bisect import bisect_right
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

import numpy as np

from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal
from emgd.training.examples import Examples
from emgd.training.flicks import find_flick
from emgd.training.settings import GestureSettings

REPETITIONS, SECONDS = 4, 3.0
FLICKS, EVERYDAY_S = 3, 120.0
LEAST_EVERYDAY_S = 10.0
READING_S = 8.0
"""To take in what a new stage asks."""
LATE = 0.3
"""The share of each cue that goes in following it, and is not learnt from."""


class Cue(NamedTuple):
    gesture: str
    """To be made, or else the one that comes next. Empty for everyday activity."""
    hold: bool
    stage: Literal["hold", "flick", "everyday"]
    seconds: float


def how_to(gesture: str) -> str:
    """How a usual gesture is made, in a few words. Empty for one of the therapist's own. Provisional."""
    return {
        "flexion": _("Bend the wrist towards the palm"),
        "extension": _("Bend the wrist back"),
        "radial": _("Tilt the hand towards the thumb"),
        "ulnar": _("Tilt the hand towards the little finger"),
        "pronation": _("Turn the palm down"),
        "supination": _("Turn the palm up"),
        "grasp": _("Make a fist"),
        "release": _("Open the hand wide"),
        "thumb": _("Bend the thumb"),
        "index": _("Bend the index finger"),
        "middle": _("Bend the middle finger"),
        "ring": _("Bend the ring finger"),
        "little": _("Bend the little finger"),
    }.get(gesture, "")


def everyday_advice() -> str:
    return _(
        "Use the arm as on any day: reach, hold a phone, write, shift about, let it be moved. Make no gestures."
    )


class Course:
    """Every gesture in turn with a rest before it, and then all again, so that tiring touches each alike.

    Then each is flicked, so that the hold can be fitted, and last the arm does what must type nothing.
    Provisional.
    """

    def __init__(
        self,
        settings: GestureSettings,
        signal: Signal,
        repetitions: int = REPETITIONS,
        seconds: float = SECONDS,
        flicks: int = 0,
        everyday_s: float = 0.0,
    ) -> None:
        self.signal = signal
        self._gestures, self._columns, self._envelope = (
            settings.taught,
            settings.columns(signal),
            settings.envelope,
        )
        self._plan(cues_for(settings, repetitions, seconds, flicks, everyday_s))
        self._blocks: list[Samples] = []
        self._count = 0

    def add(self, block: Samples) -> None:
        """The next samples, with all the device's channels."""
        self._blocks.append(block[:, self._columns])
        self._count += len(block)

    def repeat(self) -> None:
        """Go back to the rest before the present gesture, as when the signal broke during it.

        Everyday activity only notes the break, and goes on.
        """
        if self.cue.stage != "everyday" or not self.cue.hold:
            self._rewind()
        elif not np.isnan(self._blocks[-1][-1:]).any():
            self.add(np.full((1, len(self.signal.channels)), np.nan))

    def skip(self) -> None:
        """Leave out what is left of the flicks, or of the everyday activity, for a user who has had enough."""
        step, (_gesture, hold, stage, seconds) = self.step, self.cue
        if stage == "everyday" and hold and seconds - self.left_s >= LEAST_EVERYDAY_S:
            self._plan([*self.cues[:step], self.cue._replace(seconds=seconds - self.left_s)])
        elif stage != "hold":
            self._rewind()
            self._plan([cue for at, cue in enumerate(self.cues) if at < step // 2 * 2 or cue.stage != stage])

    @property
    def step(self) -> int:
        """The index in `cues` of the present one."""
        return min(bisect_right(self._starts, self._count), len(self.cues)) - 1

    @property
    def cue(self) -> Cue:
        """The present one: its `gesture`, whether to `hold` it now, its `stage` and its `seconds`."""
        return self.cues[self.step]

    @property
    def left_s(self) -> float:
        """Of the present cue."""
        return max(self._starts[self.step + 1] - self._count, 0) / self.signal.rate

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        return min(self._count / self._starts[-1], 1.0)

    @property
    def done(self) -> bool:
        """Whether the last cue is over."""
        return self._count >= self._starts[-1]

    def examples(self) -> Examples:
        """What was gathered, to be learnt from."""
        recorded, rate, everyday = np.concatenate(self._blocks), self.signal.rate, None
        pieces, flicks = [], [0, 0]
        for cue, (start, end) in zip(self.cues, pairwise(self._starts), strict=True):
            label = self._gestures.index(cue.gesture) + 1 if cue.hold and cue.gesture else 0
            if cue.stage == "hold":
                samples = recorded[start + round(LATE * (end - start)) : end]
                pieces.append((samples, np.full(len(samples), label)))
            elif cue.hold and cue.stage == "everyday":
                everyday = recorded[start:end]
            elif cue.hold:
                margin = (end - start) // 2
                samples = recorded[start - margin : min(end + margin // 2, self._starts[-1])]
                if (burst := find_flick(samples, rate, self._envelope)) is not None:
                    pieces.append((samples, label * burst))
                flicks[burst is None] += 1
        return Examples(
            rate, tuple(self._columns), self._gestures, pieces, everyday, (flicks[0], sum(flicks))
        )

    def _plan(self, cues: list[Cue]) -> None:
        self.cues = cues
        self._starts = [0, *accumulate(round(cue.seconds * self.signal.rate) for cue in cues)]

    def _rewind(self) -> None:
        start = self._starts[self.step // 2 * 2]
        while self._count > start:
            block = self._blocks.pop()
            self._count -= len(block)
            if self._count < start:
                self._blocks.append(block[: start - self._count])
                self._count = start


def cues_for(
    settings: GestureSettings, repetitions: int, seconds: float, flicks: int, everyday_s: float
) -> list[Cue]:
    """In pairs: a rest that names what comes, and then that."""
    cues = [
        Cue(name, hold, "hold", seconds) for name in settings.taught for hold in (False, True)
    ] * repetitions
    brief = max(2 * seconds / 3, 1.5)
    quick = [Cue(name, hold, "flick", brief) for name in settings.gestures for hold in (False, True)] * flicks
    if quick:
        quick[0] = quick[0]._replace(seconds=READING_S)
    daily = [Cue("", False, "everyday", READING_S), Cue("", True, "everyday", everyday_s)]
    return cues + quick + daily * bool(everyday_s)
