"""Keys from real movements with real transitions: python -m tests.benchmarks.gesture_keys [PART [SET ...]]

`keys` (the default) streams `nina` through `Keys`. A key belongs to a movement if it comes from 0.2 s
before its label to 0.5 s after; any other is stray. `untaught` leaves one gesture out of each person's
training and counts the keys that it then types. `dead` silences one channel after training.
"""

import sys
from collections import Counter, defaultdict

import numpy as np

from emgd.gestures import GestureModel, Keys
from tests.benchmarks.gesture_people import people

EARLY, LATE = 0.2, 0.5
TOLERANCES = (2.5, 1.5)
UNTAUGHT_SETS = ("flex", "days", "shift", "3dc")


def outcome(typed, y, rate):
    """Of a piece that is rest, one movement and rest: its first key, that key's delay, and its number of keys."""
    start, end = np.flatnonzero(y)[[0, -1]]
    mine = [key for key in typed if start - EARLY * rate <= key.sample <= end + LATE * rate]
    if not mine:
        return "missed", None, 0
    return "right" if mine[0].label == y[start] else "wrong", (mine[0].sample - start) / rate, len(mine)


def keys():
    holds = (None, 0.5)
    counts, delays = defaultdict(Counter), defaultdict(list)
    for train, test, _, settings in people("nina"):
        model, rate = GestureModel.train(train, **settings), settings["rate"]
        for x, y in test:
            decisions = model.stream().process(x)
            for hold in holds:
                typed = list(filter(None, map(Keys(model.stream(), hold).take, decisions)))
                result, delay, mine = outcome(typed, y, rate)
                counts[hold].update(
                    {result: 1, "all": 1, "doubled": max(mine - 1, 0), "stray": len(typed) - mine}
                )
                if result == "right":
                    delays[hold].append(1000 * delay)
    print("Target at the fitted hold: 90% right or more, 3% wrong at most, and a delay of 450 ms.")
    for hold, count in counts.items():
        shares = (
            f"{k} {100 * count[k] / count['all']:.1f}%"
            for k in ("right", "wrong", "missed", "doubled", "stray")
        )
        median, late = np.percentile(delays[hold], [50, 90])
        print(
            f"hold {hold or 'as fitted'}, {count['all']} movements:",
            *shares,
            f"delay {median:.0f} ms (90%: {late:.0f})",
            sep="  ",
        )


def without_one(person, train, test, sessions, settings):
    """A model that lacks one gesture, the movements of one wearing after rest, and the label of each or None."""
    lacking = 1 + person % max(y[0] for _, y in train)
    model = GestureModel.train([(x, y) for x, y in train if y[0] != lacking], **settings)
    wearing = [piece for piece, session in zip(test, sessions, strict=True) if session == sessions[0]]
    rest = next(x for x, y in wearing if y[0] == 0)[-round(settings["rate"]) :]
    made = [(np.vstack([rest, x]), None if y[0] == lacking else y[0]) for x, y in wearing if y[0]]
    return model, *zip(*made, strict=True)


def untaught(*names):
    for name in names or UNTAUGHT_SETS:
        typed = defaultdict(list)
        for person, recordings in enumerate(people(name)):
            model, pieces, meant = without_one(person, *recordings)
            stream = model.stream()
            for x, label in zip(pieces, meant, strict=True):
                stream.gap()
                decisions = stream.process(x)
                for tolerance in TOLERANCES:
                    typist = Keys(stream, tolerance=tolerance)
                    found = [key.label for key in map(typist.take, decisions) if key]
                    typed[tolerance, bool(label)].append(found == [label] if label else bool(found))
        for tolerance in TOLERANCES:
            new, known = typed[tolerance, False], typed[tolerance, True]
            print(
                f"{name:6}tolerance {tolerance}: untaught movements that typed: {sum(new)} of {len(new)};"
                f" taught ones typed rightly: {sum(known)} of {len(known)}",
                flush=True,
            )


def dead(*names):
    for name in names or ("shift", "3dc"):
        scores = []
        for person, (train, test, _, settings) in enumerate(people(name)):
            model, row = GestureModel.train(train, **settings), []
            for gains in (1, np.arange(model.channels) != person % model.channels):
                stream, pairs = model.stream(), []
                for x, y in test[::3]:
                    stream.gap()
                    found = stream.process(x * gains)
                    pairs += [
                        (y[: len(y) // stream.step * stream.step][:: -stream.step][i], d.label)
                        for i, d in enumerate(found[::-1])
                    ]
                truth, guess = np.array(pairs).T
                row.append(100 * np.mean([np.mean(guess[truth == k] == k) for k in np.unique(truth)]))
            scores.append(row)
        print(
            "{:6}accuracy {:.1f}% with every channel, {:.1f}% with one dead".format(
                name, *np.mean(scores, axis=0)
            )
        )


if __name__ == "__main__":
    {"keys": keys, "untaught": untaught, "dead": dead}[sys.argv[1] if sys.argv[1:] else "keys"](*sys.argv[2:])
