"""The speed and memory of `emgd replay` on long simulated recordings of two channels at 1 kHz.

Run it as `python -m tests.benchmarks.long_files [--hours 1 10] [--formats csv edf bdf wav xdf]`.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from emgd import Signal
from emgd.recordings import Writer
from tests.support.formats import wav, xdf_header, xdf_samples
from tests.support.reports import profile
from tests.support.sites import emg
from tests.support.targets import Targets

RATE, PIECE_S = 1000, 10
# A child's peak memory in rusage starts from its parent's, so the child reports its own.
CHILD = """
import sys
from emgd.apps.cli.app import invoke
status = invoke(sys.argv[1:])
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
sys.exit(status)
"""


def make(path, pieces):
    piece = np.column_stack([emg(PIECE_S, [(2, 3), (6, 6.4)], RATE, seed=seed) for seed in (0, 1)]).round()
    if path.suffix not in (".wav", ".xdf"):
        with Writer(path, Signal(RATE, ("1", "2"), ("", ""))) as writer:
            for _ in range(pieces):
                writer.write(piece)
        return
    if path.suffix == ".wav":
        start, data = wav(b"", claimed=0), piece.astype("<i2").tobytes()
    else:
        start = b"XDF:" + xdf_header(1, "EMG", "12", RATE)
        data = b"".join(xdf_samples(1, part, [None] * len(part)) for part in np.split(piece, 2 * PIECE_S))
    with path.open("wb") as file:
        file.writelines([start, *[data] * pieces])


def measure(*arguments):
    """Seconds of processor, megabytes, and the lines printed."""
    command = [sys.executable, "-c", CHILD, *arguments, "--rate", str(RATE), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        *lines, peak = process.stdout
        _, status, used = os.wait4(process.pid, 0)
    assert status == 0
    return used.ru_utime + used.ru_stime, int(peak) / 1024, lines


def main(targets):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", nargs="+", type=float, default=[1, 10])
    parser.add_argument("--formats", nargs="+", default=["csv", "edf", "bdf", "wav", "xdf"])
    args = parser.parse_args()
    first = profile().text
    second = first[first.index("[sites.arm") :].replace("sites.arm", "sites.leg")
    for ending in args.formats:
        sizes = []
        for hours in args.hours:
            with tempfile.TemporaryDirectory() as folder:
                file, settings = Path(folder, f"long.{ending}"), Path(folder, "p.toml")
                settings.write_text(first + second.replace('device = "box"', 'device = "box"\nchannel = 2'))
                make(file, pieces := round(hours * 3600 / PIECE_S))
                reading = measure("inspect", file)[0]
                seconds, megabytes, lines = measure("replay", file, "--profile", settings)
            assert sum('.press"' in line for line in lines) == 4 * pieces
            sizes.append(megabytes)
            note = f"{megabytes:.0f} MB; {seconds:.1f} s of processor, reading alone {reading:.1f} s"
            targets.at_least(
                f"{ending} {hours:g} h: over real time", hours * 3600 / seconds, 200, "times", note
            )
        targets.at_most(f"{ending}: most memory over least", max(sizes) / min(sizes), 1.1, "times")


if __name__ == "__main__":
    with Targets() as judged:
        main(judged)
