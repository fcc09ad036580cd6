"""A calibration that must prove itself on fresh contractions, since a restless rest can pass for one."""

from typing import NamedTuple

import numpy as np

from emgd import dsp
from emgd.calibration.guide import CUES, LATE_S, Cue, Guide
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal
from emgd.profile.site import SiteSettings, stored

# Uneven, so that a regular disturbance cannot pass for the user.
PROOF = (
    *(Cue("rest", 3), Cue("tense", 1), Cue("rest", 4), Cue("tense", 1)),
    *(Cue("rest", 3), Cue("tense", 1), Cue("rest", 2.5)),
)
ALL_CUES = (*CUES, *PROOF)
CONTRACTIONS = sum(cue.kind == "tense" for cue in ALL_CUES)
SETTLE_S = 1.5
"""A slow person is still relaxing from the calibration for so long."""


class Score(NamedTuple):
    missed: int
    stray: int
    doubled: int


class Recalibration:
    """Time is counted in samples."""

    def __init__(self, site: SiteSettings, signal: Signal, pace: float = 1.0) -> None:
        """Every time is `pace` times as long."""
        self.site, self.signal, self.pace = site, signal, pace
        ends = np.cumsum([cue.seconds for cue in ALL_CUES]) * pace * signal.rate
        self._ends = np.rint(ends).astype(int).tolist()
        self._blocks: list[Samples] = []
        self._count = 0

    def add(self, block: Samples) -> None:
        self._blocks.append(block)
        self._count += len(block)

    @property
    def done(self) -> bool:
        return bool(self._count >= self._ends[-1])

    @property
    def step(self) -> int:
        """The index in `ALL_CUES` of the present cue."""
        return min(int(np.searchsorted(self._ends, self._count, side="right")), len(ALL_CUES) - 1)

    @property
    def left_s(self) -> float:
        """Of the present cue."""
        return float(max(self._ends[self.step] - self._count, 0) / self.signal.rate)

    @property
    def progress(self) -> float:
        return float(min(self._count / self._ends[-1], 1))

    @property
    def guide(self) -> Guide:
        """The part that is learnt from."""
        guide = Guide(self.signal, self.pace)
        guide.add(np.concatenate(self._blocks)[: self._ends[len(CUES) - 1]])
        return guide

    def result(self) -> dsp.Calibration:
        """The new calibration, or `EmgdError` if there is none that has proved itself. It takes a while."""
        found = self.guide.calibrate(self.site)
        new, old = self.score(self.site, found), self.score(self.site)
        remedy = _("rest, and try again")
        if new.missed:
            raise EmgdError(_("the new calibration missed a contraction"), remedy=remedy)
        if new.stray or (new.doubled and new > old):
            raise EmgdError(_("the new calibration pressed by itself"), remedy=remedy)
        return found

    def score(self, site: SiteSettings, calibration: dsp.Calibration | None = None) -> Score:
        """How the site answers the cues of the proof, with this calibration or else its own."""
        if calibration:  # as it will be stored, since that is what will run
            site = SiteSettings(**site.model_dump() | stored(calibration))
        second, begins, running = (
            self.pace * self.signal.rate,
            self._ends[len(CUES) - 1],
            site.build(self.signal),
        )
        events = running.process(np.concatenate(self._blocks)[begins:]) if running else []
        presses = [begins + e.sample for e in events if e.kind == "press" and e.sample > SETTLE_S * second]
        spans = zip(ALL_CUES, [0, *self._ends], self._ends, strict=False)
        answers = [
            sum(start <= at < end + LATE_S * second for at in presses)
            for cue, start, end in spans
            if cue.kind == "tense" and start >= begins
        ]
        return Score(answers.count(0), len(presses) - sum(answers), sum(n > 1 for n in answers))
