"""Score `emgd.gestures.GestureModel` on real recordings.

    python -m tests.benchmarks.score_gestures [FOLDER] [--sets 3dc,shift] [--method default|cda]

Each person's model is trained on their train file and streamed their test file. Every
50 ms, from 300 ms into each piece, the latest decision is compared with the label.
Accuracy is the mean recall over classes. Change time, the wait for the right decision
when one gesture follows another, shows accuracy that was bought with smoothing.
Training uses the constants that `gesture_choice` picked without that person.
Exit status 1 means that a target is missed.
"""

import argparse
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from emgd.gestures import GestureModel
from tests.benchmarks.gesture_people import left_out, load
from tests.support.shared import DATA

TARGETS = {"3dc": 94.0, "flex": 98.0, "shift": 92.0, "days": 96.0, "nina": 72.0}
MIN_REST, MAX_CHANGE_MS = 95.0, 350.0
WARM_UP, STEP = 0.3, 0.05
NEW_STREAM_PER_SESSION = {"flex", "days"}  # the electrodes were taken off in between

Piece = tuple[np.ndarray, np.ndarray]


def decide(stream, x: np.ndarray, rate: float) -> tuple[np.ndarray, np.ndarray]:
    """Feed one step at a time, so that no decision can see later samples."""
    step, latest, labels = round(STEP * rate), -1, []
    ends = np.arange(step, len(x) + 1, step)
    stream.gap()
    for end in ends:
        for decision in stream.process(x[end - step : end]):
            latest = decision.label
        labels.append(latest)
    return ends, np.array(labels)


def change_times(model: GestureModel, pieces: list[Piece], rate: float) -> list[float]:
    held = {label: x[y == label] for x, y in pieces[::-1] for label in np.unique(y)}
    second, times = int(rate), []
    for before, after in zip(sorted(held), np.roll(sorted(held), -1), strict=False):
        lead = held[before][-second:]
        follow = held[after][len(held[after]) // 3 :][:second]
        ends, labels = decide(model.stream(), np.vstack([lead, follow]), rate)
        right = ends[(ends > len(lead)) & (labels == after)]
        times.append((right[0] - len(lead)) / rate * 1000 if len(right) else np.inf)
    return times


def score_person(name: str, train_path: Path, method: str) -> tuple[list[float], float, list[float]]:
    meta, train, _ = load(train_path)
    _, test, sessions = load(train_path.with_name(train_path.name.replace("_train", "_test")))
    rate = float(meta["fs"])
    ring = meta.get("grid", None if name == "nina" else np.arange(meta["x"].shape[1])[:, None])
    model = GestureModel.train(train, rate, method=method, envelope=name == "nina", ring=ring)
    streams = defaultdict(model.stream)
    rows = []
    for (x, y), session in zip(test, sessions, strict=False):
        ends, labels = decide(streams[session if name in NEW_STREAM_PER_SESSION else 0], x, rate)
        scored = ends >= round(WARM_UP * rate)
        rows += [
            (y[end - 1], label, session) for end, label in zip(ends[scored], labels[scored], strict=False)
        ]
    truth, guess, session = np.array(rows).T
    conditions = [session == s for s in np.unique(session)] if name == "flex" else [session >= 0]
    accuracy = [
        100 * np.mean([np.mean(guess[c & (truth == k)] == k) for k in np.unique(truth)]) for c in conditions
    ]
    return accuracy, 100 * np.mean(guess[truth == 0] == 0), change_times(model, train, rate)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=DATA / "gestures")
    parser.add_argument("--sets", default=",".join(TARGETS))
    parser.add_argument("--method", default="default")
    args = parser.parse_args()
    missed, summary = False, []
    for name in args.sets.split(","):
        people = [
            score_person(name, p, args.method) for _, p in left_out(args.folder.glob(f"{name}_*_train.npz"))
        ]
        accuracies, rests, changes = zip(*people, strict=False)
        accuracy = np.mean(accuracies, axis=0).min()  # flex: the worst of its three conditions
        rest, change = np.mean(rests), np.median(np.concatenate(changes))
        print(
            f"{name:6}accuracy {accuracy:5.1f}% (target {TARGETS[name]:.0f}, worst person {np.min(accuracies):.1f})"
            f"  rest kept {rest:5.1f}%  change {change:.0f} ms",
            flush=True,
        )
        missed |= accuracy < TARGETS[name] or rest < MIN_REST or change > MAX_CHANGE_MS
        summary.append(f"{name} {accuracy:.1f}/{rest:.0f}/{change:.0f}")
    print("accuracy/rest/change:", ", ".join(summary))
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
