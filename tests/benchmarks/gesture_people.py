"""The people of the gesture benchmarks, each with the constants that `gesture_choice` picked without them.

With EMGD_SHIPPED=1, everyone has the shipped constants instead.
"""

import json
import os
from pathlib import Path
from unittest.mock import patch

import numpy as np

from emgd.gestures import tuning
from tests.support.shared import DATA

CHOICES, EVERYONE = Path(__file__).with_name("gesture_choices.json"), "everyone"


def picked(who):
    stages = json.loads(CHOICES.read_text()).values()
    return tuning.Tuning(**{k: v for picks in stages for k, v in picks.get(who, picks[EVERYONE]).items()})


def left_out(paths):
    """Each person's name and file. Until the next is taken, training uses their constants."""
    for path in sorted(paths):
        who = path.stem.removesuffix("_train")
        with patch.object(tuning, "CHOSEN", tuning.CHOSEN if os.environ.get("EMGD_SHIPPED") else picked(who)):
            yield who, path


def load(path):
    """The arrays, the pieces as (samples, labels), and each piece's session."""
    d = dict(np.load(path))
    cuts = np.flatnonzero(np.diff(d["trial"])) + 1
    samples, labels = np.split(d["x"].astype(float), cuts), np.split(d["label"].astype(int), cuts)
    return d, list(zip(samples, labels, strict=True)), d["session"][np.r_[0, cuts]]


def named(name):
    for who, path in left_out((DATA / "gestures").glob(f"{name}_*_train.npz")):
        meta, train, _ = load(path)
        _, test, sessions = load(path.with_name(path.name.replace("_train", "_test")))
        ring = meta.get("grid", None if name == "nina" else np.arange(meta["x"].shape[1]))
        yield (
            who,
            (train, test, sessions, {"rate": float(meta["fs"]), "envelope": name == "nina", "ring": ring}),
        )


def people(name):
    return (recordings for _, recordings in named(name))
