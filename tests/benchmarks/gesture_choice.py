"""Choose the gestures' constants with people left out: python -m tests.benchmarks.gesture_choice [STAGE ...]

Each stage draws candidates from its grid, tries them on everyone, and picks for each person the one that
did best on the others. The picks go to gesture_choices.json, from which the other gesture benchmarks train
each person's model. The pick with everyone is printed, and belongs in emgd/gestures/tuning.py.
Name the stages to run: `raw`, `intent` or `envelope`, which take about 8, 2 and 2 minutes. Without a name,
it prints the present picks.
"""

import json
import sys
from collections import Counter
from dataclasses import replace
from unittest.mock import patch

import numpy as np

from emgd.gestures import GestureModel, Keys, dataset, envelope, network, raw, tuning
from emgd.gestures.spectrum import Spectrum
from tests.benchmarks import gesture_intent
from tests.benchmarks.gesture_keys import outcome
from tests.benchmarks.gesture_people import CHOICES, EVERYONE, named, picked
from tests.benchmarks.score_gestures import NEW_STREAM_PER_SESSION

RAW = {
    "taper_rise": (0.1, 0.7), "taper_fall": (0.04, 0.1), "directions": (7, 10, 14), "own": (0.5, 0.7, 1),
    "sharpness": (7, 10, 14), "faint": (3, 4, 6), "change": (0.02, 0.05, 0.1), "familiar": (1.15, 1.3, 1.5),
    "outlier": (3, 4, 6), "tie": (0.8, 0.9, 1), "contact": (0.3, 0.4, 0.6), "effort": (0.4, 0.6, 0.9),
    "slide": (0.1, 0.15, 0.2), "turn_memory": (250, 400, 600), "most_held": (30, 40, 60),
    "turn_penalty": (20, 30, 45), "coarse": (0.2, 0.3, 0.45), "same_shape": (0.3, 0.4, 0.6),
    "some_shape": (1.2, 1.5, 2), "still": (0.2, 0.3, 0.4), "heeded": (30, 40, 60), "clear": (0.8, 0.9, 0.95),
    "lenient": (1.4, 1.7, 2), "fewest_windows": (3, 4, 6), "peak": (0.7, 0.8, 0.9), "spread": (0.3, 0.5, 0.8),
    "own_offset": (0.2, 0.3, 0.45), "moved": (0.4, 0.6, 0.9),
}  # fmt: skip
ENVELOPE = {
    "softening": (0.005, 0.015, 0.04), "noise": (0.1, 0.15, 0.22), "rest_share": (0.3, 0.4, 0.5),
    "onset_weight": (1, 3, 6), "weight_decay": (1e-4, 3e-4, 1e-3),
}  # fmt: skip
LEAST = (0.5, 0.6, 0.7, 0.8)
INTENT = {
    "look_back": (0.5, 0.75, 1), "lead_weight": (0.25, 0.5, 1), "distance_weight": (0.05, 0.25, 0.5),
    "lateness": (0, 0.4, 0.8), "rest_drift": (0.15, 0.25, 0.4), "distance_slack": (0.7, 0.9, 1.1, 1.3),
    "shape_weight": (0.1, 0.25, 0.5), "usual_shape": (0.15, 0.22, 0.33),
}  # fmt: skip
EVERYDAY_BARS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
ERRORS = {"3dc": 4.0, "flex": 0.05, "shift": 4.0, "days": 2.5}  # in %: what the targets allow


def drawn(grid, count):
    """Each value comes equally often, in random company."""
    random = np.random.default_rng(0)
    columns = [random.permutation(np.resize(random.permutation(len(v)), count)) for v in grid.values()]
    return [{name: grid[name][i] for name, i in zip(grid, row, strict=True)} for row in np.transpose(columns)]


def remembered(owner, name, key):
    """Most candidates measure a window alike, so it is measured once."""
    function, known = getattr(owner, name), {}

    def recall(*arguments):
        if (found := key(*arguments)) not in known:
            known[found] = function(*arguments)
        return known[found]

    return patch.object(owner, name, recall)


def trained(train, settings, candidate):
    with patch.object(tuning, "CHOSEN", replace(tuning.Tuning(), **candidate)):
        return GestureModel.train(train, **settings)


def decisions(model, test, sessions, apart):
    streams = {}
    for (x, _), session in zip(test, sessions, strict=True):
        stream, start = streams.get(session * apart) or (model.stream(), 0)
        streams[session * apart] = stream, start + len(x)
        stream.gap()
        yield start, stream.process(x)


def error(test, found):
    """As `score_gestures` counts it, in %."""
    pairs = [
        (y[d.sample - start], d.label) for (_, y), (start, ds) in zip(test, found, strict=True) for d in ds
    ]
    truth, guess = np.array(pairs).T
    return 100 * np.mean([np.mean(guess[truth == k] != k) for k in np.unique(truth)])


def try_raw(name, recordings, candidates):
    train, test, sessions, settings = recordings
    with (
        remembered(
            raw, "_features", lambda s, x, floor: (hash(s._taper.tobytes()), hash(x.tobytes()), floor)
        ),
        remembered(Spectrum, "features", lambda _, p, __, w: (hash(p.tobytes()), hash(w.tobytes()))),
    ):
        models = (trained(train, settings, candidate) for candidate in candidates)
        errors = [error(test, decisions(m, test, sessions, name in NEW_STREAM_PER_SESSION)) for m in models]
    return [Counter({name: found, (name, "people"): 1}) for found in errors]


def try_envelope(recordings, candidates):
    """With half the networks, trained half as long."""
    (train, test, sessions, settings), tallies = recordings, []
    with (
        remembered(envelope, "_history", lambda x, _: hash(x.tobytes())),
        patch.object(dataset, "_FOLDS", 2),
        patch.object(network, "_STEPS", network._STEPS // 2),
    ):
        for candidate in candidates:
            model = trained(train, settings, candidate)
            found, stream = list(decisions(model, test, sessions, False)), model.stream()
            for stream.least in LEAST:
                tallies.append(tally := Counter(error=error(test, found)))
                for (_, y), (start, made) in zip(test, found, strict=True):
                    keys = [replace(k, sample=k.sample - start) for k in map(Keys(stream).take, made) if k]
                    result, delay, _ = outcome(keys, y, model.rate)
                    tally["seconds"] += {"right": delay, "wrong": 4, "missed": 2}[result]
    return tallies


def raw_stage():
    candidates = drawn(RAW, 18)
    tallies = {who: try_raw(name, found, candidates) for name in ERRORS for who, found in named(name)}

    def cost(tally):
        return sum((tally[name] / max(tally[name, "people"], 1) / ERRORS[name]) ** 2 for name in ERRORS)

    return candidates, tallies, cost


def envelope_stage():
    networks = drawn(ENVELOPE, 6)
    tallies = {who: try_envelope(found, networks) for who, found in named("nina")}
    candidates = [candidate | {"least": least} for candidate in networks for least in LEAST]
    return candidates, tallies, lambda tally: tally["error"] * tally["seconds"]


def intent_stage():
    candidates = [c | {"everyday_bar": bar} for c in drawn(INTENT, 120) for bar in EVERYDAY_BARS]
    return candidates, gesture_intent.tallies(candidates), gesture_intent.cost


def choose(candidates, tallies, cost):
    """By person. One who had no say in a stage gets everyone's pick."""

    def best(without):
        others = zip(*(found for who, found in tallies.items() if who != without), strict=True)
        costs = [cost(sum(found, Counter())) for found in others]
        return candidates[costs.index(min(costs))]

    return {who: best(who) for who in (EVERYONE, *tallies)}


def main(*names):
    stages = {"raw": raw_stage, "envelope": envelope_stage, "intent": intent_stage}
    if not names:
        print(picked(EVERYONE))
    for name in names:
        picks = choose(*stages[name]())
        everyone = picks[EVERYONE]
        different = {who: pick for who, pick in picks.items() if pick != everyone}
        print(f"{name}: {len(different)} of {len(picks) - 1} people change the pick, which is", everyone)
        choices = json.loads(CHOICES.read_text()) | {name: {EVERYONE: everyone} | different}
        parts = (
            f'"{stage}": {{\n' + ",\n".join(f' "{who}": {json.dumps(c)}' for who, c in found.items()) + "\n}"
            for stage, found in choices.items()
        )
        CHOICES.write_text("{" + ", ".join(parts) + "}\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
