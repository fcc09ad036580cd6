"""How often a site's quick check would disarm a wheelchair on real recordings, which hold no known fault.

python -m tests.benchmarks.needless_doubts
"""

from collections import Counter, defaultdict

import numpy as np

from emgd.dsp import CalibrationError
from emgd.dsp.quick_check import QuickCheck
from emgd.plugin.output import READING_S
from tests.support.sites import recordings

PAST_S = 0.2


def main():
    sets = defaultdict(Counter)
    for r in recordings():
        try:
            quick_check = QuickCheck(r.calibration("adaptive"), r.rate, r.envelope)
        except CalibrationError:
            continue
        tally, past, was = sets[r.name.split("_")[0]], round(PAST_S * r.rate), None
        tally["minutes"] += len(r.x) / r.rate / 60
        railed = np.zeros(past, bool)
        for end in range(past, len(r.x), max(round(READING_S * r.rate), 1)):
            x = r.x[end - past : end]
            doubt = quick_check.doubt(x, railed) or (
                r.envelope and quick_check.unchanging(x) and "unchanging at rest"
            )
            if doubt and not was:
                tally[str(doubt)] += 1
            was = doubt
    for name, tally in [*sets.items(), ("all", sum(sets.values(), Counter()))]:
        print(f"{name:8}", ", ".join(f"{key} {count:.0f}" for key, count in tally.items()))


if __name__ == "__main__":
    main()
