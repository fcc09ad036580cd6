"""How often candidate patterns fire by accident, and how often a simulated user makes them on purpose.

python -m tests.benchmarks.false_wakes

The real recordings hold no attempt at a pattern, so every match is false. Chewing, coughing, sleep and
the deliberate user are simulated: their timing is drawn at random, and their signal is real rest and
real contraction.
"""

from collections import Counter

import numpy as np

from emgd.dsp import CalibrationError, Timing
from tests.support.sites import effort, make_site, recordings, run

CANDIDATES = (
    "short short short",
    "short short long",
    "long long",
    "long short long",
    "short long short long",
    "long long short long",
    "long long long short",
    "long short short long",
    "long short short long long",
    "short short long long long",
)
TIMING = Timing(patterns={text: text for text in CANDIDATES})
HOURS = 10  # of each simulated activity
ATTEMPTS = 8  # by each person, at each pattern
rng = np.random.default_rng(0)


def about(median, spread):
    return median * rng.lognormal(0, spread)


def chewing():
    """A mouthful, as (contraction, gap) in seconds: perhaps a bite, 1 to 2 chews a second, a swallow."""
    cycle = 1 / rng.uniform(0.9, 1.9)
    bite = [(about(0.7, 0.4), about(0.6, 0.4))] * (rng.random() < 0.5)
    chews = [(about(0.4 * cycle, 0.3), about(0.6 * cycle, 0.3)) for _ in range(int(about(12, 0.7)) + 1)]
    return [*bite, *chews, (about(0.9, 0.4), about(4, 0.6))]


def coughing():
    """A fit of one or more coughs, some drawn out."""
    coughs = [(about(0.4, 0.5), about(0.4, 0.7)) for _ in range(rng.geometric(0.35) - 1)]
    return [*coughs, (about(0.4, 0.5), about(10, 0.6))]


def sleep():
    """An episode of grinding or stirring: bursts of any length, with no rhythm."""
    bursts = [(about(0.7, 0.8), about(0.7, 0.7)) for _ in range(rng.geometric(0.2) - 1)]
    return [*bursts, (about(0.7, 0.8), about(30, 0.6))]


def attempt(pattern, short, long, gap):
    steps = [(about({"short": short, "long": long}[word], 0.25), about(gap, 0.3)) for word in pattern.split()]
    return [*steps[:-1], (steps[-1][0], 4)]


def perform(person, steps, timing=TIMING):
    """The events when this person's real contraction is faded in and out of their real rest."""
    r, calibration = person
    ends = 3 + np.r_[0, np.cumsum(steps)]
    n = round(ends[-1] * r.rate)
    strength = np.zeros(n)
    for start, stop in zip(ends[:-1:2], ends[1::2], strict=True):
        burst = effort(stop - start, [(0, stop - start)], r.rate)[: n - round(start * r.rate)]
        strength[round(start * r.rate) :][: len(burst)] = burst * rng.uniform(0.6, 1.2)
    middle = r.active[len(r.active) // 4 : -len(r.active) // 4]
    rest, active = (np.resize(np.r_[x, x[::-1]], n) for x in (r.rest, middle - middle.mean()))
    return count(make_site(calibration, r.rate, timing=timing), rest + strength * active)


def count(site, x):
    return Counter(event.kind for event in run(site, x, block=100_000))


def main():
    columns, people = {}, []
    real, hours = Counter(), 0
    for r in recordings():
        try:
            calibration = r.calibration("adaptive")
        except CalibrationError:
            continue
        real += count(make_site(calibration, r.rate, envelope=r.envelope, timing=TIMING), r.x)
        hours += len(r.x) / r.rate / 3600
        if r.name.startswith("splice") or (r.name.startswith("myo_") and r.name.endswith("close")):
            people.append((r, calibration))
    columns["real"] = {text: f"{real[text] / hours:.1f}" for text in CANDIDATES}
    print(f"real: {hours:.1f} hours, {real['press']} presses; simulated: {len(people)} recordings")

    for activity in (chewing, coughing, sleep):
        wakes, seconds, bouts = Counter(), 0, 0
        for person in people:
            steps = []
            while np.sum(steps) < HOURS * 3600 / len(people):
                steps, bouts = steps + activity(), bouts + 1
            wakes += perform(person, steps)
            seconds += np.sum(steps)
        columns[activity.__name__] = {text: f"{wakes[text] / seconds * 3600:.1f}" for text in CANDIDATES}
        print(f"{activity.__name__}: {bouts / seconds * 3600:.0f} bouts an hour")

    slowed = Timing(hold_ms=1400, patterns=TIMING.patterns)
    users = {"brisk": (0.3, 1.5, 0.6, TIMING), "slow": (0.5, 2, 1, TIMING), "slowest": (0.8, 3, 1.6, slowed)}
    for name, (*pace, timing) in users.items():
        columns[name] = {}
        for text in CANDIDATES:
            tries = ([step for _ in range(ATTEMPTS) for step in attempt(text, *pace)] for _ in people)
            made = sum(perform(p, steps, timing)[text] for p, steps in zip(people, tries, strict=True))
            columns[name][text] = f"{made / ATTEMPTS / len(people):.0%}"

    print("False wakes an hour, then the share of deliberate attempts that work")
    print(f"{'':28}", *(f"{name:>9}" for name in columns))
    for text in CANDIDATES:
        print(f"{text:28}", *(f"{column[text]:>9}" for column in columns.values()))


if __name__ == "__main__":
    main()
