"""How often a pair is right, on motions made of real bursts: python -m tests.benchmarks.pairs [--tuning]

The rule was tuned on every third person, whom `--tuning` shows. The default is the others.

Each motion lasts 0.3 to 1.5 s and is scaled to 70-140% of the calibrating contraction, which is another.
The second side comes up to 150 ms late. Usually cross-talk is 15%, and a real ECG has an R wave 1.5 times
the weaker contraction's RMS.
"""

import sys
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from emgd import EmgdError
from tests.support.shoulders import RATE, SIGNAL, Shoulders, muscles, people

MOTIONS = 15
CONDITIONS = {
    "usual": {"motions": 30},
    "one side a third as strong": {"balance": 3},
    "the same, from the sites alone": {"balance": 3, "sites_only": True},
    "cross-talk 30%, heartbeat 4 times": {"crosstalk": 0.3, "heart": 4},
    "cross-talk that is no copy": {"coherent": False},
    "tired: 30% never relaxes": {"tired": 0.3},
    "rest doubles": {"drift": 2},
    "strengths as recorded": {"strengths": None},
}
COMPARED = ("usual", "one side a third as strong", "tired: 30% never relaxes")


@dataclass
class Score:
    counts: Counter = field(default_factory=Counter)
    delays: list = field(default_factory=list)
    releases: list = field(default_factory=list)

    def add(self, events, motions):
        """A motion is right if its command, and no other, comes between its start and the next one's."""
        commands = [e for e in events if e.kind in ("left", "right", "both")]
        self.counts.update(f"false {e.kind}" for e in commands if e.sample < motions[0].start)
        for motion, end in zip(motions, [*(m.start for m in motions[1:]), np.inf], strict=True):
            given = [e for e in commands if motion.start <= e.sample < end]
            meant = given[:1] if given and given[0].kind == motion.command else []
            self.counts.update(["motions", *(f"false {e.kind}" for e in given[len(meant) :])])
            self.counts["none"] += not given
            if meant and given == meant:
                self.counts["right"] += 1
                self.delays.append((given[0].sample - motion.start) * 1000 / RATE)
                ends = (e.sample for e in events if e.kind == "release" and e.sample > given[0].sample)
                self.releases.append((next(ends, np.inf) - motion.stop) * 1000 / RATE)

    def row(self):
        c, total = self.counts, self.counts["motions"]
        times = [
            ", ".join(f"{t:.0f}" for t in np.percentile(x, [50, 95])) for x in (self.delays, self.releases)
        ]
        shares = [f"{c[key] / total:.1%}" for key in ("right", "none")]
        return [total, *shares, c["false right"], c["false both"], c["false left"], *times]


def attempt(left, right, seed, method="adaptive", sites_only=False, motions=MOTIONS, **options):
    """One sitting: calibrate, then make the motions. Gives the events and the motions."""
    session = {key: options.pop(key) for key in ("tired", "drift", "strengths") if key in options}
    if seed % 2:
        options["balance"] = 1 / options.get("balance", 1)
    body = Shoulders(left, right, seed, **options)
    sites, pair = body.calibrated(method=method, sites_only=sites_only)
    x, meant = body.trials(motions, **session)
    return pair.build(sites, SIGNAL).process(x), meant


def sittings(persons):
    """Each of a person's recordings with the next, so that every one is used once as each side."""
    for number, person in enumerate(persons):
        usable = [muscle for muscle in muscles(person) if muscle.bursts]
        for n, left in enumerate(usable):
            yield left, usable[(n + 1) % len(usable)], 20_000 + 100 * number + n


def main():
    tuning = people()[::3]
    persons = tuning if "--tuning" in sys.argv else [p for p in people() if p not in tuning]
    print("Target, for the adaptive method in the first condition: 98% right or more, and no false `right`.")
    print(f"{len(persons)} people. Delays are in ms: the median, and the 95th percentile.\n")
    print(
        "| Condition | Method | Motions | Right | No command | False `right` | `both` | `left` | Delay | Release |"
    )
    print("|---" * 10 + "|")
    for name, options in CONDITIONS.items():
        for method in ("adaptive", "plain") if name in COMPARED else ("adaptive",):
            score, refused = Score(), 0
            for left, right, seed in sittings(persons):
                try:
                    score.add(*attempt(left, right, seed, method, **options))
                except EmgdError:
                    refused += 1
            note = f" {refused} calibrations refused" if refused else ""
            print(f"| {' | '.join(map(str, [name, method, *score.row()]))} |{note}", flush=True)


if __name__ == "__main__":
    main()
