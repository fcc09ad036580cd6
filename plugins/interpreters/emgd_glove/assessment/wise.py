"""The Wise test: how much a muscle's RMS varies when one posture is taken again and again (Saggio et al., 4.1)."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from emgd import translate as _
from emgd_glove.calibration import curves
from emgd_glove.files import Stored
from emgd_glove.guide import Guide, Hold, Pose, Step, cue, with_hold
from emgd_glove.hand import EASY_SPREAD, MUSCLES_OF, Finger, Muscle

Kind = Literal["repeatability", "reproducibility"]

PAPER = 8.3, 21.1
"""The least and the most normalised standard deviation that the paper found, in per cent."""
MOST_BLOCKS = MOST_TRIALS = 20
WIDEST = 0
"""The trial's number of the maximal contraction that ends a block."""


class Scatter(NamedTuple):
    muscle: Muscle
    degrees: float
    holds: int
    blocks: int
    percent: float
    """The standard deviation of all the holds, over their mean."""
    within_percent: float | None
    """The same inside a block, on average."""
    rest_percent: float | None
    curve_degrees: float | None
    """The standard deviation as an angle, by the three-point curve through rest, posture and the widest."""

    @property
    def paper_degrees(self) -> float:
        """The paper's uncertainty: half the standard deviation, taken as a share of the angle."""
        return self.degrees * self.percent / 200


class WiseTest(Stored):
    noun = "Wise test"
    legend = (
        "A Wise test, from `emgd glove wise`: the RMS of each hold. Trial 0 is a block's widest spread.\n"
        "`reaches` are the angles of the widest spread."
    )

    kind: Kind
    blocks: int = Field(ge=1, le=MOST_BLOCKS)
    trials: int = Field(ge=2, le=MOST_TRIALS)
    reaches: dict[Finger, Annotated[float, Field(ge=5, le=90)]] = Field(min_length=1)
    holds: list[Hold] = Field(default_factory=list)

    def steps(self, rest_s: float = 0.0, break_s: float = 0.0) -> list[Step]:
        """Those that are still to do."""
        steps, done = [], {hold.pose for hold in self.holds}
        for block in range(1, self.blocks + 1):
            own = [step for finger in self.reaches for step in self._block(block, finger, rest_s)]
            if block > 1 and own:
                refit = _("Take off the glove and the electrodes, and put on new electrodes.")
                own[0] = own[0]._replace(
                    wait_s=break_s, notice=refit if self.kind == "reproducibility" else ""
                )
            steps += own
        return [step for step in steps if step.pose not in done]

    def scatters(self) -> list[Scatter]:
        """For each muscle that has two holds or more."""
        found = (self._scatter(finger, muscle) for finger in self.reaches for muscle in MUSCLES_OF[finger])
        return [scatter for scatter in found if scatter]

    def _posture(self, finger: Finger) -> float:
        """The paper's angle, unless that is near this hand's limit."""
        return min(EASY_SPREAD[finger], round(self.reaches[finger] * 2 / 3))

    def _block(self, block: int, finger: Finger, rest_s: float) -> list[Step]:
        steps = []
        for trial in range(1, self.trials + 1):
            spread, closed = (Pose(block, trial, finger, "abduction", a) for a in (self._posture(finger), 0))
            steps += [Step(spread, cue(spread), rest_s if trial > 1 else 0), Step(closed, cue(closed))]
        widest = Pose(block, WIDEST, finger, "abduction", self.reaches[finger])
        return [*steps, Step(widest, f"{cue(widest)} {_('That is as far as it goes.')}", rest_s)]

    def _scatter(self, finger: Finger, muscle: Muscle) -> Scatter | None:
        holds = [hold for hold in self.holds if muscle in hold.volts]
        widest = [hold.volts[muscle] for hold in holds if hold.trial == WIDEST]
        rest = [hold.volts[muscle] for hold in holds if not hold.degrees]
        blocks: dict[int, list[float]] = {}
        for hold in holds:
            if hold.trial != WIDEST and hold.degrees:
                blocks.setdefault(hold.block, []).append(hold.volts[muscle])
        volts = [value for block in blocks.values() for value in block]
        if (percent := normalised_sd(volts)) is None:
            return None
        within = [each for block in blocks.values() if (each := normalised_sd(block)) is not None]
        degrees, curve_degrees = self._posture(finger), None
        if rest and widest and np.mean(rest) < np.mean(volts) < np.mean(widest):
            angles, means = (
                np.array([0, degrees, self.reaches[finger]]),
                [*map(np.mean, (rest, volts, widest))],
            )
            near = curves.evaluate(
                *curves.through_three(angles, np.array(means)), degrees + np.array([-0.5, 0.5])
            )
            curve_degrees = float(np.std(volts, ddof=1) / np.diff(near)[0])
        mean_within = float(np.mean(within)) if within else None
        return Scatter(
            muscle, degrees, len(volts), len(blocks), percent, mean_within, normalised_sd(rest), curve_degrees
        )


def normalised_sd(values: Sequence[float]) -> float | None:
    """In per cent."""
    return float(100 * np.std(values, ddof=1) / np.mean(values)) if len(values) > 1 else None


def conduct(guide: Guide, test: WiseTest, path: Path, rest_s: float, break_s: float) -> WiseTest:
    """Measure what is still to do. Each hold is in the file before the next begins."""
    steps = test.steps(rest_s, break_s)
    steps[:1] = [step._replace(wait_s=0) for step in steps[:1]]  # an interruption was rest enough
    for hold in guide.lead(steps):
        test = test.model_copy(update={"holds": with_hold(test.holds, hold)})
        test.write(path)
    return test
