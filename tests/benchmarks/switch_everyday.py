"""A whole site under troubles that its calibration never saw, all SIMULATED on real rest and contractions.

Each person makes eight contractions of half a second, with an RMS of 60. Each trouble is drawn afresh.
"""

from collections import Counter

import numpy as np

from emgd import dsp
from tests.benchmarks.switch_recordings import looped
from tests.support.sites import effort, make_site, run

RATE, STRENGTH, HOLD_S, SECONDS = 1000, 60.0, 0.5, 36
ONSETS = np.arange(4, SECONDS, 4)
BETWEEN = ONSETS + 2
TIME = np.arange(SECONDS * RATE) / RATE


def during(start, stop):
    return (start < TIME) & (stop > TIME)


def mains(rng):
    """With an RMS of 1, and harmonics at random."""
    phase = 2 * np.pi * rng.choice([50, 60]) * rng.uniform(0.997, 1.003) * TIME
    sizes = [1, *rng.random(6) ** 2]
    x = sum(size * np.sin(k * phase + rng.uniform(0, 7)) for k, size in enumerate(sizes, 1))
    return x / x.std()


def hum(_, rng):
    """Four spells, each over one contraction."""
    spells = (during(t - rng.uniform(1, 3), t + rng.uniform(1.5, 3)) for t in ONSETS[::2])
    return sum(rng.uniform(15, 90) * spell * mains(rng) for spell in spells)


def doublets(_, rng):
    starts = BETWEEN + rng.random(len(BETWEEN)) / 10
    times = np.r_[starts, starts + rng.uniform(0.005, 0.05, len(starts))]
    u = (TIME[:, None] - times) / np.tile(rng.uniform(0.0012, 0.003, len(starts)), 2)
    return (rng.uniform(100, 450, len(times)) * u * np.exp(-u * u / 2)).sum(axis=1)


def knocks(_, rng):
    since = np.clip(TIME[:, None] - BETWEEN - rng.random(len(BETWEEN)) / 10, 0, None)
    return 300 * (np.exp(-since / 0.08) * np.sin(2 * np.pi * rng.uniform(8, 25, len(BETWEEN)) * since)).sum(
        axis=1
    )


def fluttering_lead(_, rng):
    edges = np.concatenate([t - 0.8 + np.cumsum(rng.uniform(0.03, 0.2, 8)) for t in BETWEEN])
    return np.searchsorted(edges, TIME) % 2 * (150 * mains(rng) + 100)


def tone(active, _):
    """A quarter of the contraction, for 20 s."""
    return during(6, 26) * active / 4


def play(r, trouble, rng):
    rest, active = ((x[200:-200] - x.mean()) * STRENGTH / r.active.std() for x in (r.rest, r.active))
    site = make_site(dsp.Switch.calibrate(rest, active, RATE).calibration)
    active = looped(active, len(TIME))
    meant = effort(SECONDS, [(t, t + HOLD_S) for t in ONSETS], RATE)
    events = run(site, looped(rest, len(TIME)) + meant * active + trouble(active, rng))
    presses = np.array([event.sample / RATE for event in events if event.kind == "press"])
    heard = sum(((presses >= t) & (presses < t + HOLD_S + 0.15)).any() for t in ONSETS)
    return Counter(false=len(presses) - heard, lost=len(ONSETS) - heard)


def report(sets):
    people = sets["splice"]
    for trouble, episodes in {hum: 4, doublets: 8, knocks: 8, fluttering_lead: 8, tone: 1}.items():
        rng = np.random.default_rng(1)
        total = sum((play(r, trouble, rng) for r in people), Counter())
        false, lost = (
            f"{total['false']} in {episodes * len(people)}",
            total["lost"] / len(ONSETS) / len(people),
        )
        yield trouble.__name__, f"false presses {false} episodes, contractions lost {lost:.0%}"
