"""Keys from real movements with real transitions: python -m tests.benchmarks.gesture_keys [PART [SET ...]]

`keys` (the default) streams `nina` through `Keys`. A key belongs to a movement if it comes from 0.2 s
before its label to 0.5 s after; any other is stray. `untaught` leaves one gesture out of each person's
training and counts the keys that it then types. `dead` silences one channel after training.
"""

import sys
from collections import Counter, defaultdict

import numpy as np

from emgd.gestures import GestureModel, Keys
from tests.benchmarks.score_gestures import load
from tests.support.shared import DATA

EARLY, LATE = 0.2, 0.5
TOLERANCES = (2.5, 1.5)


def people(name):
    for path in sorted((DATA / "gestures").glob(f"{name}_*_train.npz")):
        meta, train, _ = load(path)
        _, test, sessions = load(path.with_name(path.name.replace("_train", "_test")))
        ring = meta.get("grid", None if name == "nina" else np.arange(meta["x"].shape[1]))
        yield train, test, sessions, {"rate": float(meta["fs"]), "envelope": name == "nina", "ring": ring}


def keys():
    holds = (None, 0.5)
    counts, delays = defaultdict(Counter), defaultdict(list)
    for train, test, _, settings in people("nina"):
        model, rate = GestureModel.train(train, **settings), settings["rate"]
        for x, y in test:
            decisions = model.stream().process(x)
            moving = np.flatnonzero(y)  # each piece is rest, one movement, rest
            start, end = moving[0], moving[-1]
            for hold in holds:
                typed = list(filter(None, map(Keys(model.stream(), hold).take, decisions)))
                mine = [key for key in typed if start - EARLY * rate <= key.sample <= end + LATE * rate]
                outcome = "missed" if not mine else "right" if mine[0].label == y[start] else "wrong"
                counts[hold].update(
                    {outcome: 1, "all": 1, "doubled": len(mine[1:]), "stray": len(typed) - len(mine)}
                )
                if outcome == "right":
                    delays[hold].append((mine[0].sample - start) / rate * 1000)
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


def untaught(*names):
    for name in names or ("flex", "days", "shift", "3dc"):
        typed = defaultdict(list)
        for person, (train, test, sessions, settings) in enumerate(people(name)):
            left_out = 1 + person % max(y[0] for _, y in train)
            model = GestureModel.train([(x, y) for x, y in train if y[0] != left_out], **settings)
            wearing = [piece for piece, session in zip(test, sessions, strict=True) if session == sessions[0]]
            rest = next(x for x, y in wearing if y[0] == 0)[-round(settings["rate"]) :]
            stream = model.stream()
            for x, y in wearing:
                if not y[0]:
                    continue
                stream.gap()
                decisions, taught = stream.process(np.vstack([rest, x])), y[0] != left_out
                for tolerance in TOLERANCES:
                    typist = Keys(stream, tolerance=tolerance)
                    found = [key.label for key in map(typist.take, decisions) if key]
                    typed[tolerance, taught].append(found == [y[0]] if taught else bool(found))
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
