"""Run the benchmarks, each in a process of its own: python -m tests.benchmarks [NAME ...]

Without a name it runs them all, and `speed` stands for the first five. Exit status 1 means that one missed
a target or failed. Each also runs alone, with options of its own: python -m tests.benchmarks.NAME
"""

import argparse
import ast
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from tests.support.shared import DATA

FOLDER = Path(__file__).parent
SPEED = ("delay", "cost", "commands", "scaling", "soak")
ON_A_DISPLAY = {
    "real_typing",
    "boards",
    "delay",
    "model_delay",
    "controls",
    "cost",
    "commands",
    "scaling",
    "desktop",
    "editor",
    "overlay",
    "programs",
    "wheelchair_stop",
}
SIMULATED = ON_A_DISPLAY - {"real_typing"} | {
    "soak",
    "gesture_speed",
    "glove_angles",
    "long_files",
    "pointing",
    "report",
    "voice_clarity",
    "voice_delay",
    "wheelchair_courses",
}


def summaries():
    """By name. A module that only serves another is no benchmark."""
    sources = {path.stem: path.read_text(encoding="utf-8") for path in sorted(FOLDER.glob("[!_]*.py"))}
    return {
        name: ast.get_docstring(ast.parse(sources[name])).splitlines()[0].partition(": python")[0].rstrip(".")
        for name in (*SPEED, *sources)
        if '__name__ == "__main__"' in sources[name]
    }


def obstacle(name):
    if name not in SIMULATED and not DATA.is_dir():
        return "it needs the real recordings; set EMGD_TEST_DATA"
    if name in ON_A_DISPLAY and not shutil.which("Xvfb"):
        return "it needs Xvfb (Debian package xvfb)"
    return None


def run(name):
    if reason := obstacle(name):
        print(outcome := f"skipped: {reason}")
        return outcome
    began, environment = time.monotonic(), {"OMP_NUM_THREADS": "1", **os.environ}
    done = subprocess.run(
        [sys.executable, "-m", f"tests.benchmarks.{name}"], cwd=FOLDER.parents[1], env=environment
    )
    return f"{'MISSED or failed' if done.returncode else 'done'} in {time.monotonic() - began:.0f} s"


def main():
    known = summaries()
    listing = "\n".join(f"  {name:20}{summary}" for name, summary in known.items())
    parser = argparse.ArgumentParser(
        "python -m tests.benchmarks", None, __doc__, listing, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="NAME", default=known)
    names = [name for given in parser.parse_args().names for name in (SPEED if given == "speed" else [given])]
    if unknown := [name for name in names if name not in known]:
        parser.error(f"there is no benchmark '{unknown[0]}'; --help lists them")
    outcomes = {}
    for name in names:
        print(f"\n== {name}: {known[name]}", flush=True)
        outcomes[name] = run(name)
    print("", *(f"{name:20}{outcome}" for name, outcome in outcomes.items()), sep="\n")
    sys.exit(any(outcome.startswith("MISSED") for outcome in outcomes.values()))


if __name__ == "__main__":
    main()
