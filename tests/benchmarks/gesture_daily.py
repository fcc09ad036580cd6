"""An arm that also lives: python -m tests.benchmarks.gesture_daily [keys|left_out|lock|worn|adapt] [OPTION]

`keys` trains on ten repetitions of four brief gestures and the first 24 s of five activities, and counts the
keys of ten more and of the other 96 s. Its options: `none` teaches no activity, `envelope` smooths the
signal first, `course` finds the gestures as the training's flicks are found, and `cda` is the paper's method.
`left_out` teaches four activities and counts the keys of the fifth. `lock` runs the same recordings through
the interpreter and the keyboard's lock; with `none`, no activity is taught. `worn` puts a band on again,
turned. `adapt` types on ten later days, with and without learning from the keys that were right.
"""

import sys
from collections import Counter
from dataclasses import replace
from itertools import permutations

import numpy as np
from scipy.signal import lfilter

from emgd.gestures import GestureModel, Keys
from emgd.training.examples import Examples
from emgd.training.flicks import find_flick
from emgd_gestures.arm import Arm
from emgd_gestures.settings import GesturesSettings
from emgd_virtual_keyboard.lock import Lock
from tests.benchmarks import gesture_people
from tests.benchmarks.gesture_people import people
from tests.support.arms import signal_of
from tests.support.shared import DATA

ACTIVITIES, TAUGHT, RATE = ("walk", "write", "type", "phone", "other"), 24 * 200, 200
NAMES = ("extension", "flexion", "fist", "open")


def armbands(option=""):
    def signal(x):
        return lfilter(np.ones(10) / 10, 1, np.abs(x), axis=0) if option == "envelope" else x.astype(float)

    for who, path in gesture_people.left_out(DATA.glob("daily/armband_*.npz")):
        d = dict(np.load(path))
        cuts = np.flatnonzero(np.diff(d["trial"])) + 1
        pieces = list(
            zip(np.split(signal(d["x"]), cuts), np.split(d["label"].astype(int), cuts), strict=True)
        )
        yield (
            who,
            pieces[: len(pieces) // 2],
            pieces[len(pieces) // 2 :],
            {n: signal(d[n]) for n in ACTIVITIES},
        )


def everyday(activities, without=()):
    taught = [x[:TAUGHT] for name, x in activities.items() if name not in without]
    return np.vstack(taught) if taught else None


def as_flicks(taught):
    rest = taught[0][0][-RATE // 2 :]
    cued = [(np.vstack([rest, x]), y.max()) for x, y in taught if y.any()]
    found = [(x, label * burst) for x, label in cued if (burst := find_flick(x, RATE, False)) is not None]
    print(f"{len(found)} of {len(cued)} flicks found")
    return found + [(x, y) for x, y in taught if not y.any()]


def typed(model, taught, x):
    return Keys(model.stream()).process(np.vstack([taught[0][0][-RATE:], x]))


def keys(option=""):
    right, delays, false, minutes = [], [], [], 0.0
    for _who, taught, tried, activities in armbands(option):
        model = GestureModel.train(
            as_flicks(taught) if option == "course" else taught,
            RATE,
            "cda" if option == "cda" else "default",
            option == "envelope",
            np.arange(8),
            everyday=everyday(activities, ACTIVITIES if option == "none" else ()),
        )
        found = [(typed(model, taught, x), y) for x, y in tried if y.any()]
        right.append(100 * np.mean([[key.label for key in made] == [y.max()] for made, y in found]))
        delays += [1000 * (made[0].sample - RATE - np.argmax(y > 0)) / RATE for made, y in found if made]
        false.append(sum(len(typed(model, taught, x[TAUGHT:])) for x in activities.values()))
        minutes += sum(len(x) - TAUGHT for x in activities.values()) / RATE / 60
    print(f"right {np.mean(right):.1f}% (worst person {min(right):.1f}), after {np.median(delays):.0f} ms")
    print(f"false keys a minute {sum(false) / minutes:.2f} in {minutes:.0f} min; by person {false}")


def left_out():
    false, minutes = Counter(), 0.0
    for _who, taught, _, activities in armbands():
        for name, x in activities.items():
            model = GestureModel.train(taught, RATE, ring=np.arange(8), everyday=everyday(activities, [name]))
            false[name] += len(typed(model, taught, x[TAUGHT:]))
            minutes += (len(x) - TAUGHT) / RATE / 60
    print(f"false keys a minute {false.total() / minutes:.2f} in {minutes:.0f} min: {dict(false)}")


class Wearer:
    """Feeds the interpreter's arm, and keeps the seconds of its events and of each `busy`."""

    def __init__(self, trained, settings):
        self.now, self._busy = 0.0, []
        self._arm = Arm(settings, trained, signal_of(8, RATE), None, self._hear)

    def _hear(self, message):
        self._busy += [self.now] * ("busy" in message)

    def play(self, x):
        events, self._busy, start = [], [], self.now
        for block in np.array_split(x, len(x) // 50):
            self.now += len(block) / RATE
            events += [(self.now, kind) for _, kind, _ in self._arm.process(block)]
        return events, [at - start for at in self._busy]


def opens(events, pair):
    lock, count = Lock(pair), 0
    for at, name in events:
        lock.close()
        lock.take(name, at)
        count += not lock.locked
    return count


def lock(option=""):
    count, waits = Counter(), {name: [] for name in ACTIVITIES}
    settings = GesturesSettings(gestures=NAMES, ring=True, patterns={"help": "long long long short"})
    for _who, taught, tried, activities in armbands():
        examples = Examples(RATE, tuple(range(8)), NAMES, taught)
        trained = replace(examples, everyday=None if option else everyday(activities)).learn(settings)
        wearer, made = Wearer(trained, settings), [[x for x, y in tried if y.max() == k] for k in range(5)]
        count["locked while typing"] += len(wearer.play(np.vstack([x for x, _ in tried]))[1])
        for number, (name, x) in enumerate(activities.items()):
            for part, spell in enumerate(np.array_split(x[TAUGHT:], 2)):
                events, busy = wearer.play(spell)
                waits[name].append(busy[0] if busy else np.inf)
                count["minutes"] += len(spell) / RATE / 60
                count["false keys"] += len(events)
                count["false rhythms"] += sum(kind not in NAMES for _, kind in events)
                count["false openings"] += sum(opens(events, pair) for pair in permutations(NAMES, 2))
                # Two attempts after each spell, with half a second of rest before each gesture.
                for (a, b), n in zip([(1, 2), (3, 4)][:: 1 - 2 * part], [2 * number + part] * 2, strict=True):
                    attempt = np.vstack(
                        [
                            part
                            for x in (made[a][n], made[b][n], made[a][n - 1])
                            for part in (made[0][n][-RATE // 2 :], x)
                        ]
                    )
                    count["opened"] += opens(wearer.play(attempt)[0], (NAMES[a - 1], NAMES[b - 1]))
                    count["attempts"] += 1
    print(", ".join(f"{name} {value:.0f}" for name, value in count.items()))
    print(
        "median seconds to lock:", {name: round(float(np.median(found)), 1) for name, found in waits.items()}
    )


def spoken_for(keys, rest, x):
    """The labels and movements of the keys of one gesture, made after a second of rest."""
    keys.gap()
    blocks = np.array_split(np.vstack([rest, x]), (len(rest) + len(x)) // keys.stream.step)
    return [(key.label, keys.stream.movement) for block in blocks for key in keys.process(block)]


def worn():
    rounds = []
    for train, test, _, settings in people("shift"):
        keys, row = Keys(GestureModel.train(train, **settings).stream()), []
        for pieces in (train[:10], test[:20]):
            rest, row = next(x for x, y in pieces if not y[0])[-RATE:], []
            keys.stream.refit()
            row += [
                [k for k, _ in spoken_for(keys, rest, x[: 2 * RATE])] == [y[0]] for x, y in pieces if y[0]
            ]
        rounds.append(np.reshape(row, (-1, 4)).mean(axis=1))
    print("right in each round of four gestures, in %:", (100 * np.mean(rounds, axis=0)).round())


def adapt():
    counts = Counter()
    for train, test, sessions, settings in people("days"):
        # One day's training, as a user would have.
        model = GestureModel.train(train[: len(train) // 3], **settings)
        for way, adaptation in (("as trained", None), ("adapting", model.adaptation())):
            for day in np.unique(sessions):
                pieces = [piece for piece, session in zip(test, sessions, strict=True) if session == day]
                keys, rest = Keys(model.stream(adaptation)), next(x for x, y in pieces if not y[0])[-RATE:]
                for x, y in (piece for piece in pieces if piece[1][0]):
                    found = spoken_for(keys, rest, x)
                    right = [label for label, _ in found] == [y[0]]
                    counts[way, "right" if right else "wrong" if found else "missed"] += 1
                    if right and adaptation:
                        adaptation.accept(found[0][1])
    for way in ("as trained", "adapting"):
        print(f"{way}:", *(f"{counts[way, outcome]} {outcome}" for outcome in ("right", "wrong", "missed")))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (keys, left_out, lock, worn, adapt)}
    parts[sys.argv[1] if sys.argv[1:] else "keys"](*sys.argv[2:])
