"""How often a pair is right, on motions made of real bursts: python -m tests.benchmarks.pairs [--tuning] [CONDITION...]

The rule was tuned on every third person, whom `--tuning` shows. The default is the others. The four
trapezius recordings are too few to leave any out.

Each motion lasts 0.3 to 1.5 s and is scaled to 70-140% of the calibrating contraction, which is another.
The second side comes up to 150 ms late. Usually cross-talk is 15%, and a real ECG has an R wave 1.5 times
the weaker contraction's RMS.
"""

import sys
from collections import Counter
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from emgd import EmgdError, Signal
from emgd.profile.pair import PairSettings
from emgd.profile.site import SiteSettings, stored
from tests.support.shared import DATA
from tests.support.shoulders import COMMANDS, RATE, SIGNAL, Shoulders, muscles, people, trapezii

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
    "trapezius": {"motions": 30},
    "trapezius, strengths as recorded": {"motions": 30, "strengths": None},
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


def trapezius_sittings():
    """Each person's with each, as either side."""
    return [(left, right, 500 + n) for n, (left, right) in enumerate(product(trapezii(), repeat=2))]


def unmeant_commands():
    """Each whole trapezius recording as the right shoulder, the left at rest: commands between its bursts."""
    minutes = unmeant = 0
    for path in sorted((DATA / "daily").glob("shoulder_*.npz")):
        d = np.load(path)
        x, rate, start = d["x"][:, int(d["channel"])].astype(float), float(d["fs"]), int(d["score_from"])
        rest, active = x[slice(*d["cal_rest"])], x[slice(*d["cal_active"])]
        other, signal = np.resize(np.r_[rest[::-1], rest], len(x)), Signal(rate, ("1", "2"), ("", ""))
        quiet, tense = np.c_[other[: len(rest)], rest], np.c_[other[: len(active)], active]
        takes, sites = {"left": (quiet, tense[:, ::-1]), "right": (quiet, tense)}, {}
        for channel, name in enumerate(takes, 1):
            calibration = SiteSettings(device="d", channel=channel).calibrate(*takes[name], signal)
            sites[name] = SiteSettings(device="d", channel=channel, **stored(calibration))
        keys = {"left": "left", "right": "right"}
        pair = PairSettings(**keys, **PairSettings(**keys).calibrate(sites, takes, signal)).build(
            sites, signal
        )
        given = [e.sample for e in pair.process(np.c_[other, x]) if e.kind in COMMANDS and e.sample > start]
        unmeant += sum(
            not ((d["onsets"] - 0.2 * rate < at) & (at < d["offsets"] + 0.3 * rate)).any() for at in given
        )
        minutes += (len(x) - start) / rate / 60
    return f"{unmeant} commands between the bursts of {minutes:.1f} minutes of whole trapezius recordings"


def main():
    tuning = people()[::3]
    persons = tuning if "--tuning" in sys.argv else [p for p in people() if p not in tuning]
    print("Targets: 99% right as usual, 97% as recorded and for the trapezius, and no false forward.")
    print(f"{len(persons)} people. Delays are in ms: the median, and the 95th percentile.\n")
    print(
        "| Condition | Method | Motions | Right | No command | False `right` | `both` | `left` | Delay | Release |"
    )
    print("|---" * 10 + "|")
    wanted = tuple(word for word in sys.argv[1:] if word != "--tuning") or ""
    for name, options in CONDITIONS.items():
        if not name.startswith(wanted):
            continue
        for method in ("adaptive", "plain") if name in COMPARED else ("adaptive",):
            score, refused = Score(), 0
            for left, right, seed in (
                trapezius_sittings() if name.startswith("trapezius") else sittings(persons)
            ):
                try:
                    score.add(*attempt(left, right, seed, method, **options))
                except EmgdError:
                    refused += 1
            note = f" {refused} calibrations refused" if refused else ""
            print(f"| {' | '.join(map(str, [name, method, *score.row()]))} |{note}", flush=True)
    print(f"\n{unmeant_commands()}")


if __name__ == "__main__":
    main()
