"""A day of signal with a random fault every minute or so: python -m tests.benchmarks.soak [HOURS [SEED]]

Then the real daemon, as a login starts it, has its processes killed and stopped in mid-drag.
It stops with an error if a key is left held after a fault, or contractions no longer press.
"""

import gc
import logging
import os
import random
import sys
import tempfile
import time
from collections import Counter, defaultdict

import psutil

from emgd.runtime.workers.held import notes
from tests.support.daemon import SETTLE_S, alive, profile_text, write_profile
from tests.support.login import BLOWS, HOLDING, hold_shift_and_button, logged_in, running
from tests.support.race import megabytes
from tests.support.sensor import PtySensor
from tests.support.soak import FAULTS, Soak
from tests.support.targets import Targets
from tests.support.witness import wait_until
from tests.support.x11 import Witness, xvfb

QUIET_S = 100
WEIGHTS = [{"plugin": 4, "serial_port": 0.2}.get(fault, 1) for fault in FAULTS]
LOOKS, WARM_LOOKS = 12, 2


def strike_processes(folder, targets, blows):
    os.environ["EMGD_HOME"], times, seen = f"{folder}/login", defaultdict(list), set()
    with xvfb() as display, Witness(display) as witness, PtySensor(folder) as sensor:
        write_profile("mine", profile_text(sensor.port, HOLDING))
        with logged_in(display.env):
            engine = psutil.Process(running()["engine_pid"])
            for name in blows:
                sensor.rest(2 * SETTLE_S)
                seen |= {engine.parent(), *engine.parent().children(recursive=True)}
                hold_shift_and_button(sensor, witness)
                struck = time.monotonic()
                BLOWS[name](engine.parent(), engine)
                wait_until(lambda: not witness.down(), 60)
                released = time.monotonic()
                sensor.hold(0)
                engine = psutil.Process(running(but=engine.pid)["engine_pid"])
                times[name].append((released - struck, time.monotonic() - struck))
        for name, each in times.items():
            released, back = map(max, zip(*each, strict=True))
            print(
                f"{name}, worst of {len(each)}: let go in {released:.1f} s, and working again in {back:.1f} s"
            )
        time.sleep(1)
        targets.at_most("presses that a blow made or lost", abs(len(witness.clicks) - len(blows)), 0)
        targets.at_most("keys left held by a blow", len(witness.down()) + len(list(notes())), 0)
        targets.at_most("processes left after `emgd stop`", sum(alive(each.pid) for each in seen), 0)


def main(hours=24, seed=0):
    logging.disable()  # each plugin's exception would be traced
    choose, faults, looks, began = random.Random(seed), Counter(), [], time.monotonic()
    with tempfile.TemporaryDirectory() as folder, Targets() as targets:
        # Away from this desktop's buses, whose power manager emgd would ask to stay awake.
        buses = dict.fromkeys(
            ("DBUS_SYSTEM_BUS_ADDRESS", "DBUS_SESSION_BUS_ADDRESS"), f"unix:path={folder}/no-bus"
        )
        os.environ.update(buses, EMGD_HOME=folder)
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
        blows = [*BLOWS] * max(round(hours / 8), 1)
        strike_processes(folder, targets, choose.sample(blows, len(blows)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
