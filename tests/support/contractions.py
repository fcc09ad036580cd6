"""One muscle's signal, real or simulated: a rest, a contraction, a stream with five more, and their onsets."""

import numpy as np
import pytest

from emgd_simulator.muscle import Muscle
from tests.support.sensor import counts
from tests.support.shared import DATA, needs_data

RATE = 1000


def real():
    """Rest and a contraction to calibrate on, then five others, from the first person whose efforts are alike.

    Contractions under a fifth of the calibrating one may be missed; the detector's benchmark counts those.
    """
    for path in sorted((DATA / "switch").glob("splice_*.npz")):
        file = dict(np.load(path))
        x = file["x"][:, int(file["channel"])].astype(float)
        rest, active = x[slice(*file["cal_rest"])], x[slice(*file["cal_active"])]
        spans = [
            span for span in zip(file["onsets"], file["offsets"], strict=True) if span[0] > file["score_from"]
        ][:5]
        if all(x[a:b].std() > 0.4 * active.std() for a, b in spans):
            start = spans[0][0] - RATE
            return rest, active, x[start : spans[-1][1] + RATE // 2], [a - start for a, _ in spans]
    raise AssertionError("no recording suits")


def simulated():
    muscle = Muscle(RATE, 7, hum=0.03)
    rest, active = (counts(muscle.emit(3 * RATE, effort))[:, 0] for effort in (0, 0.6))
    pieces = [
        muscle.emit(n, effort) for e in (0.6, 0.3, 0.9, 0.4, 0.6) for n, effort in ((RATE, 0), (400, e))
    ]
    return (
        rest,
        active,
        counts(np.vstack([*pieces, muscle.emit(RATE, 0)]))[:, 0],
        [1000 + 1400 * n for n in range(5)],
    )


real_and_simulated = pytest.mark.parametrize("source", [pytest.param(real, marks=needs_data), simulated])
