"""A day of signal with a random fault every minute or so: python -m tests.benchmarks.soak [HOURS [SEED]]

It stops with an error if a key is left held after a fault, or contractions no longer press.
"""

import gc
import logging
import os
import random
import sys
import tempfile
import time
from collections import Counter

from emgd.runtime.workers.held import notes
from tests.support.race import megabytes
from tests.support.soak import FAULTS, Soak
from tests.support.targets import Targets

QUIET_S = 100
WEIGHTS = [{"plugin": 4, "serial_port": 0.2}.get(fault, 1) for fault in FAULTS]
LOOKS, WARM_LOOKS = 12, 2


def main(hours=24, seed=0):
    logging.disable()  # each plugin's exception would be traced
    choose, faults, looks, began = random.Random(seed), Counter(), [], time.monotonic()
    with tempfile.TemporaryDirectory() as folder, Targets() as targets:
        os.environ["EMGD_HOME"] = folder
        with Soak(folder, seed) as soak:
            for look in range(1, LOOKS + 1):
                while soak.signal_s < 3600 * hours * look / LOOKS:
                    soak.use(choose.uniform(0, QUIET_S))
                    soak.suffer(fault := choose.choices(FAULTS, WEIGHTS)[0])
                    faults[fault] += 1
                soak.suffer("unplug")  # it empties the record of arrivals, so that every look is alike
                soak.press()
                leaked = soak.leaked()
                gc.collect()
                sys._clear_type_cache()
                looks.append((megabytes(os.getpid()), sys.getallocatedblocks(), *leaked))
        print(
            f"{soak.signal_s / 3600:.1f} hours of signal in {time.monotonic() - began:.0f} s, {soak.presses} presses, "
            f"{faults.total()} faults: {', '.join(f'{name} {count}' for name, count in faults.most_common())}"
        )
        _, _, threads, descriptors = zip(*looks, strict=True)
        (memory, *later), (objects, *more), _, _ = zip(*looks[WARM_LOOKS - 1 :], strict=True)
        since = f"since hour {hours * WARM_LOOKS / LOOKS:g}"
        targets.at_most(
            f"greatest growth of memory (RSS) {since}", max(later) - memory, 2, "MB", f"of {memory:.0f}"
        )
        growth = 100 * (max(more) / objects - 1)
        targets.at_most(f"greatest growth of Python's objects {since}", growth, 1, "%", f"of {objects}")
        targets.at_most("threads leaked", max(threads), 0)
        targets.at_most("descriptors leaked", max(descriptors), 0)
        targets.at_most("keys left held", len(soak.world.down) + len(list(notes())), 0)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
