"""Every method beside a plain grid, for simulated users who take time, miss presses and twitch.

python -m tests.benchmarks.simulated_users [PHRASES [USER ...]]

They type the first PHRASES of chat.txt, 20 unless given, with a new profile and no neural model. The plain grid
is alphabetical and has no suggestions, but its pace is tuned like the others'.
"""

import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from emgd import EmgdError, prediction
from emgd.selection import simulated_users
from emgd_scanning.estimate import read_phrases
from emgd_scanning.layout import load_layout
from emgd_scanning.simulation import Remembering, simulate
from tests.support.shared import DATA

STRAYS = (0, 1, 5)
# The layout, whether words are suggested, the method, and changes to a new profile's settings.
WAYS = {
    "plain grid": ("en-abc", False, "auto", {}),
    "auto, untuned": ("en", True, "auto", {"auto_tune": False}),
    "auto, letters in order": ("en", True, "auto", {"likely_first": False}),
    "auto": ("en", True, "auto", {}),
    "hold": ("en", True, "hold", {}),
    "step": ("en", True, "step", {}),
    "clocks": ("en", True, "clocks", {}),
}


def measure(phrases, predictor, user, way, strays):
    layout, predicts, method, changes = WAYS[way]
    user = replace(simulated_users()[user], strays=strays)
    try:
        return simulate(
            phrases, load_layout(layout, Path()), predictor if predicts else None, user, method, **changes
        )
    except EmgdError:
        return None


def cell(result):
    if not result:
        return "all given up"
    return (
        f"{result.characters / result.seconds:.3f}, {result.presses / result.characters:.2f}, "
        f"{result.wrong / result.choices:.1%}" + f" ({result.given_up} given up)" * bool(result.given_up)
    )


def main(count="20", *users):
    phrases, missed = dict(list(read_phrases(DATA / "text" / "chat.txt").items())[: int(count)]), []
    print("Characters a second, presses a character, wrong choices")
    print("| User | Method | " + " | ".join(f"{strays} strays a minute" for strays in STRAYS) + " |")
    with prediction.load("en", replacing=True) as model:
        predictor = Remembering(model)
        for user in users or simulated_users():
            rows = {}
            for way in WAYS:
                rows[way] = [measure(phrases, predictor, user, way, strays) for strays in STRAYS]
                print(f"| `{user}` | {way} | {' | '.join(map(cell, rows[way]))} |", flush=True)
            rates = {way: row[0].characters / row[0].seconds for way, row in rows.items()}
            if user == "typical" and rates["auto"] < 2 * rates["plain grid"]:
                missed.append("twice the plain grid's rate")
            if rows["clocks"][-1].wrong >= 0.01 * rows["clocks"][-1].choices:
                missed.append(f"under 1% wrong with clocks for {user}")
    sys.exit(f"MISSED: {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["EMGD_HOME"] = home
        main(*sys.argv[1:])
