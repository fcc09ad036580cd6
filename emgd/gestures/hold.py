"""Fitting the hold to the user: the one that would have cost them least time in their own training."""

import numpy as np

from emgd.gestures.dataset import Dataset, runs
from emgd.gestures.keys import USUAL_HOLD, weigh
from emgd.gestures.types import REST, STEP, Floats

HOLDS = (0.1, 0.15, 0.2, 0.25, 0.3, 0.4, USUAL_HOLD)
_WRONG, _MISSED = 4.0, 2.0  # seconds that it takes to notice each and put it right
_FEWEST_ONSETS = 4
_AROUND = 0.3  # seconds before and after a gesture in which a key belongs to it


def fit_hold(dataset: Dataset, chances: Floats, least: float) -> float | None:
    """From each held-out window's probabilities, which are zero if it was refused.

    None without enough gestures that begin from rest: steady holds say nothing of the way into them.
    """
    classes, around = dataset.classes, round(_AROUND / dataset.step)
    trials = []
    for first, last in runs(dataset.windows[:, 0]):
        for start, end in runs(classes[first:last]):
            if start and classes[first + start] != REST == classes[first + start - 1]:
                rows = chances[first:last][max(0, start - around) : end + around]
                trials.append((classes[first + start], np.repeat(rows, round(dataset.step / STEP), axis=0)))
    if len(trials) < _FEWEST_ONSETS:
        return None
    return HOLDS[int(np.mean([_costs(*trial, least) for trial in trials], axis=0).argmin())]


def _costs(meant: int, chances: Floats, least: float) -> list[float]:
    """In seconds, at each hold."""
    evidence, leaders = np.zeros(chances.shape[1]), []
    for row in chances:
        evidence = weigh(evidence, row, least)
        if (likeliest := int(row.argmax())) != REST:
            leaders.append((evidence[likeliest] * STEP, likeliest))
    keys = (next((k for held, k in leaders if held >= hold - STEP / 2), None) for hold in HOLDS)
    return [
        hold + (0 if key == meant else _MISSED if key is None else _WRONG)
        for hold, key in zip(HOLDS, keys, strict=True)
    ]
