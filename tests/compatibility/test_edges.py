"""A calibration that 0.2.0 stored gives the very edges that 0.2.0 gave."""

import numpy as np

from emgd.dsp import Calibration, Switch

STORED = Calibration(1.0, 20.0, 3.4, 2.5, (50.0, 60.0), (60.0, 180.0, 450.0), (0.4, 1.0, 1.2))
PLAN = [
    (1, 1),
    (0.3, 20),
    (1, 1),
    (2, 60),
    (0.3, 1),
    (0.2, 9),
    (2, 1),
    (6, 5),
    (1, 30),
    (3, 6),
    (1, 1),
    (0.06, 8),
]
EDGES = [(1039, 1000), (1379, 1310), (2339, 2300), (4389, 4310), (12849, 12800), (13989, 13820)]  # fmt: skip


def edges():
    size = np.concatenate([np.full(round(1000 * seconds), a) for seconds, a in [*PLAN, (1, 1)]])
    # Unlike numpy's newer generators, this one promises the same numbers for ever.
    x = size * np.random.RandomState(0).normal(size=len(size))
    return [(edge.sample, edge.onset) for edge in Switch(STORED, 1000).process(x)]


def test_a_stored_calibration_keeps_its_edges():
    assert edges() == EDGES
