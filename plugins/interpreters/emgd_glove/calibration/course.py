"""The guided calibration: its steps, and the draft that outlives an interruption."""

from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np
from pydantic import Field

from emgd_glove.calibration.model import Calibration, Point, Unusable, fit
from emgd_glove.files import Stored
from emgd_glove.guide import Guide, Hold, Pose, Step, cue, with_hold
from emgd_glove.hand import ANGLES, EASY_SPREAD, FINGERS, Finger, Movement, angle_name
from emgd_glove.settings import GloveSettings

STEP = 5.0
FEWEST_STEPS = 5
"""A short reach is divided more finely, or too few models could be tested."""
DRAFT = "unfinished.toml"


class Draft(Stored):
    noun = "unfinished calibration"
    legend = (
        "What was measured before a calibration stopped. `emgd glove calibrate --resume` goes on from here."
    )

    holds: list[Hold] = Field(default_factory=list)


def plan(
    settings: GloveSettings, *, short: bool = False, rounds: int = 1, angles: Collection[str] = ANGLES
) -> list[Step]:
    poses = [
        Pose(number, 1, finger, movement, degrees)
        for finger in FINGERS
        for kind in ("flexion", "abduction")
        if angle_name(finger, kind) in angles and (reach := settings.reach(finger, kind))
        for number in range(1, 2 if kind == "flexion" else rounds + 1)
        for movement, degrees in _sweep(finger, kind, reach, short)
    ]
    return [Step(pose, cue(pose)) for pose in poses]


def calibrate(
    guide: Guide, steps: Sequence[Step], folder: Path, earlier: Calibration | None, resume: bool
) -> tuple[Calibration, Path]:
    """Measure, fit and save. Angles that have no steps are kept from `earlier`."""
    path = folder / DRAFT
    holds = Draft.read(path).holds if resume else []
    done = {hold.pose for hold in holds}
    for hold in guide.lead([step for step in steps if step.pose not in done]):
        Draft(holds=(holds := with_hold(holds, hold))).write(path)
    wanted = {step.pose for step in steps}
    points = [
        Point(sensor, hold.movement, hold.degrees, volts)
        for hold in holds
        if hold.pose in wanted
        for sensor, volts in hold.volts.items()
    ]
    try:
        calibration = fit(points, earlier)
    except Unusable as error:
        Draft(holds=[h for h in holds if angle_name(h.finger, h.movement) != error.angle]).write(path)
        raise
    saved = calibration.add_to(folder)
    path.unlink(missing_ok=True)
    return calibration, saved


def _sweep(finger: Finger, kind: Movement, reach: float, short: bool) -> list[tuple[Movement, float]]:
    if kind == "flexion":
        return [(kind, degrees) for degrees in ((0, reach) if short else (0, round(reach / 2), reach))]
    if short:
        angles = [0, min(EASY_SPREAD[finger], round(reach / 2)), reach]
    else:
        step = min(STEP, reach // FEWEST_STEPS)
        angles = [*np.arange(0, reach - step / 2, step).tolist(), reach]
    opening: list[tuple[Movement, float]] = [("abduction", degrees) for degrees in angles]
    return opening + [("adduction", degrees) for degrees in reversed(angles)]
