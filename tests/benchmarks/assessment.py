"""Whether the assessment's recommended settings help simulated users, against a new profile's.

python -m tests.benchmarks.assessment [VISITS [PHRASES]]

At each of VISITS (8) a user takes the switch test, and the scanning test with each one-muscle method. They then
type PHRASES (8) lines of chat.txt with the settings of a new profile, and again with the recommended ones.
"""

import os
import sys
import tempfile
from collections import Counter
from pathlib import Path
from statistics import median

from emgd import EmgdError, prediction
from emgd.assessment import rules
from emgd.assessment.advice import advise
from emgd.selection import simulated_users
from emgd_scanning.estimate import read_phrases
from emgd_scanning.layout import load_layout
from emgd_scanning.simulation import Remembering, simulate
from tests.support.assessment import profile_of, scan_test, switch_test, user_called
from tests.support.shared import DATA

METHODS = ("auto", "hold", "clocks")


def recommended(profile, user, seed):
    results = [switch_test(user, seed)]
    step = rules.step_for(results) or 1.0
    results += [scan_test(profile, user, seed, method=method, step=step) for method in METHODS]
    return profile_of(advise(profile, results).text).outputs["scanning"].settings


def typed(phrases, predictor, user, settings, seed):
    """Characters, seconds, wrong choices and all choices."""
    pace = {key: getattr(settings, key) for key in ("step", "first_delay", "rest")}
    try:
        result = simulate(phrases, load_layout("en", Path()), predictor, user, settings.method, seed, **pace)
    except EmgdError:  # every phrase was given up
        return 0, 40 * settings.step * sum(len(phrase) + 2 for phrase in phrases.values()), 0, 0
    return result.characters, result.seconds, result.wrong, result.choices


def figures(runs):
    characters, seconds, wrong, choices = map(sum, zip(*runs, strict=True))
    return 12 * characters / seconds, wrong / choices if choices else 1.0


def main(visits="8", count="8"):
    phrases = dict(list(read_phrases(DATA / "text" / "chat.txt").items())[: int(count)])
    profile, missed = profile_of(), []
    usual = profile.outputs["scanning"].settings
    print("| User | Strays a minute | Words a minute | Wrong choices | Visits that gained | Step | Methods |")
    with prediction.load("en", replacing=True) as model:
        predictor = Remembering(model)
        for name, strays in ((name, strays) for strays in (0, 5) for name in simulated_users()):
            user, seeds = user_called(name, strays=strays), range(200, 200 + int(visits))
            advised = [recommended(profile, user, seed) for seed in seeds]
            before = [typed(phrases, predictor, user, usual, 1000 + seed) for seed in seeds]
            after = [
                typed(phrases, predictor, user, settings, 1000 + seed)
                for seed, settings in zip(seeds, advised, strict=True)
            ]
            (old_rate, old_wrong), (rate, wrong) = figures(before), figures(after)
            pairs = [(figures([a]), figures([b])) for a, b in zip(before, after, strict=True)]
            gained = sum(new[0] > old[0] or new[1] < old[1] for old, new in pairs)
            methods = ", ".join(f"{m} {n}" for m, n in Counter(each.method for each in advised).most_common())
            print(
                f"| `{name}` | {strays} | {old_rate:.2f} to {rate:.2f} | {old_wrong:.1%} to {wrong:.1%} "
                f"| {gained} of {visits} | {median(each.step for each in advised):.2f} s | {methods} |",
                flush=True,
            )
            if rate <= old_rate and wrong >= old_wrong:
                missed.append(f"{name} with {strays} strays gains nothing")
    sys.exit(f"MISSED: {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["EMGD_HOME"] = home
        main(*sys.argv[1:])
