"""How soon `emgd status` and `emgd --help` answer: python -m tests.benchmarks.commands"""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

from tests.support.race import profile, track
from tests.support.sensor import PtySensor
from tests.support.targets import Targets

EMGD = Path(sys.executable).with_name("emgd")
RUNS = 9


def measure(targets, name, argument, status=0):
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        assert subprocess.run([EMGD, argument], capture_output=True).returncode == status
        times.append(time.perf_counter() - start)
    traced = subprocess.run(
        [EMGD, argument], capture_output=True, text=True, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    )
    imported = [line.split("|")[-1].strip() for line in traced.stderr.splitlines()]
    assert "emgd.apps.cli" in imported
    heavy = {"scipy", "PySide6"} & set(imported)
    targets.at_most(
        name, statistics.median(times), 0.3, "s", f"the median of {RUNS}; slowest {max(times):.2f}"
    )
    targets.at_most("  of scipy and Qt, it imports", len(heavy), 0, note=" ".join(heavy))


def main():
    with Targets() as targets, track() as place, PtySensor(place.folder, channels=2) as sensor:
        measure(targets, "emgd --help", "--help")
        measure(targets, "emgd status, with no daemon", "status", status=1)
        place.daemon(profile(sensor.port)).wait_ready()
        measure(targets, "emgd status, beside a daemon", "status")


if __name__ == "__main__":
    main()
