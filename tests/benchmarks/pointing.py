"""Presses and seconds of a click with the crosshair, from the first page: python -m tests.benchmarks.pointing

A simulated user who neither misses nor strays aims at 200 places of each size, at the default pace on a
1920 by 1080 screen. `--user` takes quick, typical or slow, who do both, at their own pace.
"""

import argparse
import os
import tempfile
from dataclasses import replace
from pathlib import Path
from random import Random
from statistics import mean

from emgd.selection import BACK, Simulation, route_to, simulated_users
from tests.support.pointing import holds, wanted
from tests.support.scanning import Rig

SIZES = {"text area": (600, 300), "button": (90, 30), "link": (120, 18), "icon": (24, 24), "handle": (8, 8)}
PLACES = 200


def click(rig, user, target, seed):
    """Presses, seconds, and whether it hit."""
    keyboard, simulation, left, top = rig.output.keyboard, Simulation(user, seed), *target[:2]
    rig.sent.clear()
    keyboard.start(0)

    def place():
        return next(([*given.values()] for _, given in reversed(rig.sent) if "x" in given), (-1, -1))

    def route():
        menu = keyboard.menu
        if keyboard.source_of(menu):
            if menu.name != "crosshair":
                return BACK
            index = wanted(menu, target, margin=min(2, target[2] // 8 - 1))
            lost = index is not None and abs(menu.targets[index].place[0] - left) > 16 + target[2]
            lost = lost or (index is not None and abs(menu.targets[index].place[1] - top) > 16 + target[3])
            return BACK if index is None or (lost and menu.targets[index].cue) else (index,)
        key = "click" if holds(target, *place()) else "point"
        return route_to(menu, next((each for _, each in menu.leaves() if each.does(key)), None))

    while not any(action == "mouse.click" for action, _ in rig.sent) and simulation.presses < 100:
        simulation.advance(keyboard, route)
    return simulation.presses, simulation.now, holds(target, *place())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--user", choices=simulated_users())
    parser.add_argument("--method", default="auto")
    given = parser.parse_args()
    typical = simulated_users()["typical"]
    user = simulated_users()[given.user] if given.user else replace(typical, missed=0, strays=0)
    with tempfile.TemporaryDirectory() as home:
        os.environ["EMGD_HOME"] = home
        rig = Rig(Path(home), step=user.step if given.user else 1.0, method=given.method, learning=False)
        for name, (width, height) in SIZES.items():
            random = Random(0)
            targets = [
                (random.randrange(1920 - width), random.randrange(1080 - height), width, height)
                for _ in range(PLACES)
            ]
            presses, seconds, hits = zip(
                *(click(rig, user, t, n) for n, t in enumerate(targets)), strict=True
            )
            size = f"{name} {width}x{height}"
            print(f"{size:20}{mean(presses):5.1f} presses {mean(seconds):5.1f} s {mean(hits):5.0%} hit")
        rig.output.close()


if __name__ == "__main__":
    main()
