"""How often a recalibration, or the wizard's calibration, is accepted, when its cues are followed and when not.

python -m tests.benchmarks.recalibration

The timing is simulated. Each recording's own rest is repeated, with six of its real contractions set into it.
"""

from collections import Counter

import numpy as np

from emgd import EmgdError, Signal
from emgd.calibration.candidates import rank_proved
from emgd.calibration.proof import ALL_CUES, Recalibration
from emgd.profile.site import SiteSettings, stored
from tests.support.sites import recordings

REACTION_S, FADE_S, TRIALS = 0.4, 0.05, 2
ENDS = np.cumsum([cue.seconds for cue in ALL_CUES])
CUED = [
    (end - cue.seconds, cue.seconds) for cue, end in zip(ALL_CUES, ENDS, strict=True) if cue.kind == "tense"
]
USERS = {
    "follows the cues": lambda rng: [(at + REACTION_S * rng.lognormal(0, 0.3), long) for at, long in CUED],
    "does nothing": lambda rng: [],
    "tenses at random": lambda rng: [(rng.uniform(1, ENDS[-1] - 3), long) for _, long in CUED],
}


def signal_of(recording, contractions, rng):
    rate = recording.rate
    x = np.resize(np.r_[recording.rest, recording.rest[::-1]], round(ENDS[-1] * rate) + 1)
    for (at, seconds), which in zip(contractions, rng.permutation(len(recording.contractions)), strict=False):
        start, end = recording.contractions[which]
        burst = recording.x[start : min(end, start + round(seconds * rate))]
        ramp = np.minimum(np.arange(len(burst), 0, -1) / (FADE_S * rate), 1)
        stretch = x[round(at * rate) :][: len(burst)]
        stretch += ramp * (burst - stretch)
    return x[:, None]


def main():
    rng, outcomes, used = np.random.default_rng(0), {user: Counter() for user in USERS}, 0
    for recording in recordings():
        if len(recording.contractions) < len(CUED):
            continue
        try:
            old = stored(recording.calibration("adaptive"))
        except EmgdError:
            continue
        used += 1
        site = SiteSettings(device="any", envelope=recording.envelope, **old)
        for user, acts in [*USERS.items()] * TRIALS:
            recalibration = Recalibration(site, Signal(recording.rate, ("1",), ("",)))
            recalibration.add(signal_of(recording, acts(rng), rng))
            [best] = rank_proved(SiteSettings(device="any", envelope=recording.envelope), recalibration)
            outcomes[user]["the wizard finds one"] += bool(best.calibration)
            outcomes[user]["and it passes the check"] += bool(best.calibration and not best.doubt)
            try:
                recalibration.result()
                outcomes[user]["accepted"] += 1
            except EmgdError as error:
                outcomes[user][error.cause if "new calibration" in error.cause else "no calibration"] += 1
    print(f"{used} recordings")
    for user, counts in outcomes.items():
        print(f"{user}: {dict(counts.most_common())}")


if __name__ == "__main__":
    main()
