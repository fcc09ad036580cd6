"""Choose the switch's constants without some people, and score the choice on those people.

The candidates are drawn at random around the shipped constants, which are not among them. The method and
the middle of the ranges did see everyone, so this still flatters a little.
"""

from contextlib import ExitStack
from dataclasses import replace
from unittest.mock import patch

import numpy as np

from emgd.dsp import tracking, transients
from emgd.dsp.tuning import METHOD, TUNINGS
from tests.benchmarks.switch_tally import MAX_DELAY, MAX_STUCK, MIN_CLEAN, Tally, emgd_switch

CANDIDATES = 24
FALSE_LEFT_OUT = 0.3  # the target, a minute
# The factor by which each constant may be wrong, either way.
TUNING = {
    "on": 1.2, "on_extra": 1.5, "off": 1.1, "clip": 1.4, "clip_scatter": 1.2, "press": 1.2, "guarded": 1.5,
    "release": 1.2, "release_hold": 1.2, "drop": 1.15, "drop_slower": 1.4, "rise": 1.5, "fall": 1.5,
    "of_active": 1.25, "unrest_margin": 1.25, "unrest_rise": 1.5, "unrest_fall": 2,
}  # fmt: skip
OTHERS = {
    transients: {"TAIL": 1.25, "FADE": 1.4, "AGAINST": 1.7, "LEAP": 1.15, "AFTER_LEAP": 1.5},
    tracking: {"FOLLOW": 1.5, "OF_REST": 1.25, "GUARD": 1.25, "HIGHEST": 1.1},
}


def attempt(recordings, seed):
    """Each recording's tally with one random choice of constants."""
    rng = np.random.default_rng(seed)

    def drawn(owner, ranges):
        return {name: getattr(owner, name) * factor ** rng.uniform(-1, 1) for name, factor in ranges.items()}

    with ExitStack() as stack:
        stack.enter_context(
            patch.dict(TUNINGS, {METHOD: replace(TUNINGS[METHOD], **drawn(TUNINGS[METHOD], TUNING))})
        )
        for module, ranges in OTHERS.items():
            stack.enter_context(patch.multiple(module, **drawn(module, ranges)))
        return [Tally.of(r, emgd_switch(r)) for r in recordings]


def cost(tally):
    """Each figure as a share of what its target allows, squared so that the nearest to failing counts most."""
    clean, false, stuck, delay = tally.figures()
    shares = [(100 - clean) / (100 - MIN_CLEAN), false / FALSE_LEFT_OUT, stuck / MAX_STUCK, delay / MAX_DELAY]
    return np.square(shares).sum()


def pooled(tallies, chosen):
    return sum((tally for tally, kept in zip(tallies, chosen, strict=True) if kept), Tally())


def report(recordings, others):
    """`others`, by name, have no say in the choice: they are scored with the one that all `recordings` make."""
    results = [attempt(recordings, seed) for seed in range(CANDIDATES)]
    people = np.array([r.person for r in recordings])
    sources = np.array([person.split()[0] for person in people])
    for title, groups in (("person", people), ("set", sources)):
        best = {g: min(results, key=lambda t, g=g: cost(pooled(t, groups != g))) for g in set(groups)}
        unseen = [best[group][n] for n, group in enumerate(groups)]
        for source in dict.fromkeys(sources):
            yield f"{title} left out: {source}", pooled(unseen, sources == source)
        yield f"{title} left out: all", sum(unseen, Tally())
    chosen = min(range(CANDIDATES), key=lambda seed: cost(sum(results[seed], Tally())))
    for name, more in others.items():
        yield f"set left out: {name}", sum(attempt(more, chosen), Tally())
    totals = sorted((sum(tallies, Tally()) for tallies in results), key=cost)
    yield "the median candidate", totals[CANDIDATES // 2]
    yield "the worst candidate", totals[-1]
