"""A press's delay without the neural model, and while it works: python -m tests.benchmarks.model_delay [SECONDS]

As in `delay`, one simulated muscle clicks. Just before each click, another works the keyboard, which takes the
first suggestion again and again. So every second click is decided while the next suggestions are worked out.
"""

import sys
import time
from pathlib import Path

import numpy as np

from emgd import data_folder
from emgd.prediction import base
from tests.benchmarks.delay import EVERY_S, delays_ms
from tests.support import models
from tests.support.race import contractions, cpu_s, family, profile, track
from tests.support.targets import Targets

WARM_S, EARLIER_S = 10, 0.02
BODY = """
[outputs.mouse]
[outputs.scanning]
practice = true
likely_first = true
page_loops = 0
rest = 0.1
[modes.default]
"forearm.press" = "mouse.click"
"site2.press" = "scanning.select"
"""


def measure(neural, seconds):
    with track() as place:
        base.build("en", data_folder("prediction") / "models")
        if neural:
            models.link("english")
        signals = [
            contractions(WARM_S + seconds, EVERY_S, channels=1, late_s=late) for late in (EARLIER_S, 0)
        ]
        lane = place.lane(np.hstack(signals), 1)
        daemon = place.daemon(profile(lane.port, BODY))
        race = place.race()
        race.run(WARM_S + seconds)
        race.listen(time.monotonic() + 0.5)
        helpers = [
            pid
            for pid in family(daemon.process.pid)
            if "emgd_english.neural" in Path(f"/proc/{pid}/cmdline").read_text()
        ]
        assert len(helpers) == neural, "the neural model was not as asked"
        print(f"The neural model used {sum(map(cpu_s, helpers)):.1f} s of processor time")
        decided = [round(1000 * event["t"]) for event in daemon.events if event["action"] == "mouse.click"]
        assert len(race.clicks["left"]) == len(decided), "a press gave no click"
        return delays_ms(lane, decided, race.clicks["left"], WARM_S)


def main(seconds=31):
    without, beside = measure(False, seconds), measure(True, seconds)
    with Targets() as targets:
        for label, centile, target in (("median", 50, 1.2), ("95th centile", 95, 1.5)):
            mine, its = np.percentile(beside, centile), np.percentile(without, centile)
            note = f"{mine:.2f} ms against {its:.2f}; {len(beside)} and {len(without)} clicks"
            targets.at_most(f"with the model: {label}", mine / its, target, "times", note)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
