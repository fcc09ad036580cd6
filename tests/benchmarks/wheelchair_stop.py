"""How soon the stop is on the wire after the last good sample.

python -m tests.benchmarks.wheelchair_stop [TRIALS]

The real daemon and display run the shipped profile, latched at full speed, with simulated shoulders and a
Sabertooth's port on pseudo-terminals. Latched is the worst case: the muscles rest, so no release helps.
"""

import os
import sys
import tempfile
import time

import numpy as np

from tests.plugins.wheelchair.body import FAULTS, NOISE
from tests.plugins.wheelchair.live import Wire, driving
from tests.support.witness import wait_until
from tests.support.x11 import xvfb


def trial(drive, wire, fault):
    """Milliseconds, or None if the chair had stopped before the fault."""
    sensor, good_at, sent = drive.sensor, [time.monotonic()], [0]

    def good(samples):
        good_at[0] = time.monotonic()
        return samples

    def bad(samples):
        sent[0] += len(samples)
        return fault(samples, np.arange(sent[0] - len(samples), sent[0]) / sensor.rate)

    sensor.damage = good
    drive.set_off("right", lambda: wire.chair.moving)
    sensor.held = None
    time.sleep(0.6 + NOISE.uniform(0, 0.05))
    sensor.damage = bad
    wait_until(lambda: not wire.chair.moving and drive.view["state"] == "disarmed")
    return 1000 * (wire.stopped_at - good_at[0]) if wire.stopped_at > good_at[0] else None


def congested(drive, wire, share):
    """Milliseconds from the stop command, given at some moment before the link's lag alone would disarm."""
    sensor = drive.sensor
    sensor.damage, sensor.share = lambda samples: samples, 2
    drive.set_off("right", lambda: wire.chair.moving)
    sensor.held = None
    time.sleep(0.6)
    sensor.share = share
    time.sleep(NOISE.uniform(0, 0.1 / (1 - share)))
    sensor.held, told_at = "left", time.monotonic()
    wait_until(lambda: not wire.chair.moving and drive.view["state"] == "disarmed")
    sensor.share = 2
    return 1000 * (wire.stopped_at - told_at) if wire.stopped_at > told_at else None


def main(trials=10):
    with tempfile.TemporaryDirectory() as folder, xvfb() as display, Wire(folder) as wire:
        os.environ["EMGD_HOME"] = folder
        settings = {"protocol": "sabertooth", "scheme": "latched", "stop_switch": True, "ramp": 0.3}
        with driving(folder, display, port=wire.chair.port, **settings) as drive:
            print(f"{'signal':20} median  worst (ms; the limit is 200, and for a slow link 300)")
            tries = {name: (trial, fault) for name, fault in FAULTS.items()}
            tries |= {f"link at {share:.0%}": (congested, share) for share in (0.5, 0.8, 0.95)}
            for name, (attempt, how) in tries.items():
                times = []
                while len(times) < trials:
                    times += filter(None, [attempt(drive, wire, how)])
                print(f"{name:20} {np.median(times):6.0f} {max(times):6.0f}", flush=True)
        print(f"load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
