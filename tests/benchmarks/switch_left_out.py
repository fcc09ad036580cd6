"""Choose the switch's constants without some people, and score the choice on those people.

The candidates are drawn at random around the shipped constants, which are not among them. The method and
the middle of the ranges did see everyone, so this still flatters a little.
"""

from contextlib import ExitStack
from unittest.mock import patch

import numpy as np

from emgd.dsp import evidence, switch, tracking
from tests.benchmarks.switch_tally import MAX_DELAY, MAX_FALSE, MAX_STUCK, MIN_CLEAN, Tally, emgd_switch

CANDIDATES = 32
# The factor by which each constant may be wrong, either way.
RANGES = {
    switch: {"ON": 1.2, "OFF": 1.2},
    evidence: {"CLIP": 1.5, "PRESS": 1.3, "GUARDED": 2, "RELEASE": 1.3, "RELEASE_HOLD": 1.3, "DROP": 1.3},
    tracking: {"FOLLOW": 1.5, "WARY": 1.25, "RISE": 1.5, "FALL": 1.5, "ATTACK": 1.5, "TELLING": 1.5}
    | {"FORGET": 2, "OF_ACTIVE": 1.25, "OF_REST": 1.25, "GUARD": 1.25, "DRIFT": 1.25},
}


def attempt(recordings, seed):
    """Each recording's tally with one random choice of constants."""
    rng = np.random.default_rng(seed)
    with ExitStack() as stack:
        for module, ranges in RANGES.items():
            for name, factor in ranges.items():
                stack.enter_context(
                    patch.object(module, name, getattr(module, name) * factor ** rng.uniform(-1, 1))
                )
        return [Tally.of(r, emgd_switch(r)) for r in recordings]


def cost(tally):
    """Each figure as a share of what its target allows, squared so that the nearest to failing counts most."""
    clean, false, stuck, delay = tally.figures()
    shares = [(100 - clean) / (100 - MIN_CLEAN), false / MAX_FALSE, stuck / MAX_STUCK, delay / MAX_DELAY]
    return np.square(shares).sum()


def pooled(tallies, chosen):
    return sum((tally for tally, kept in zip(tallies, chosen, strict=True) if kept), Tally())


def report(recordings):
    results = [attempt(recordings, seed) for seed in range(CANDIDATES)]
    people = np.array([r.person for r in recordings])
    sources = np.array([person.split()[0] for person in people])
    for title, groups in (("person", people), ("set", sources)):
        best = {g: min(results, key=lambda t, g=g: cost(pooled(t, groups != g))) for g in set(groups)}
        unseen = [best[group][n] for n, group in enumerate(groups)]
        for source in dict.fromkeys(sources):
            yield f"{title} left out: {source}", pooled(unseen, sources == source)
        yield f"{title} left out: all", sum(unseen, Tally())
    totals = sorted((sum(tallies, Tally()) for tallies in results), key=cost)
    yield "the median candidate", totals[CANDIDATES // 2]
    yield "the worst candidate", totals[-1]
