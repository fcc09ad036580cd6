"""R² of bend sensors estimated from EMG, through `emgd glove evaluate`, beside linear regression on RMS."""

import json
import tempfile
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from tests.support.daemon import emgd
from tests.support.shared import DATA

BEND_SENSORS = np.array([1, 2, 4, 5, 7, 8, 11, 12, 15, 16]) - 1
TITLES = ",".join(["time", *(f"{kind}{n}" for kind in ("emg", "bend") for n in range(1, 11))])


def load(path, shuffled=False):
    """Ten channels of EMG and ten sensors. The trials come movement by movement unless they are shuffled."""
    data = np.load(path)
    rows = np.hstack([data["x"], data["angles"][:, BEND_SENSORS]]).astype(float)
    trials = np.split(rows, np.flatnonzero(np.diff(data["trial"])) + 1)
    order = np.random.default_rng(0).permutation(len(trials)) if shuffled else range(len(trials))
    return np.vstack([trials[index] for index in order])


def evaluate(folder, train, test, emg="1-10"):
    for name, rows in (("train", train), ("test", test)):
        table = np.column_stack([np.arange(len(rows)) / 100, rows])
        np.savetxt(folder / f"{name}.csv", table, "%.10g", ",", header=TITLES, comments="")
    options = ["--emg", emg, "--sensors", "11-20", "--envelope", "--json"]
    done = emgd("glove", "evaluate", folder / "train.csv", folder / "test.csv", *options, timeout=600)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["r2"]


def linear(train, test):
    def rms(rows):
        squares = lfilter(np.ones(20) / 20, 1, rows[:, :10] ** 2, axis=0)
        return np.column_stack([np.sqrt(np.maximum(squares, 0)), np.ones(len(rows))])

    errors = test[:, 10:] - rms(test) @ np.linalg.lstsq(rms(train), train[:, 10:])[0]
    return np.mean(1 - (errors**2).mean(axis=0) / test[:, 10:].var(axis=0))


def main():
    rows = []
    print(f"{'':16}{'emgd':>10}{'shuffled':>10}{'3 EMG':>10}{'linear':>10}")
    with tempfile.TemporaryDirectory() as folder:
        for path in sorted(DATA.glob("gestures/nina_*_train.npz")):
            train, other = load(path), path.with_name(path.name.replace("train", "test"))
            scores = [evaluate(Path(folder), train, load(other, shuffled)) for shuffled in (False, True)]
            scores.append(evaluate(Path(folder), train, load(other), emg="1,4,7"))
            rows.append([*scores, linear(train, load(other))])
            print(
                f"{path.stem.removesuffix('_train'):16}" + "".join(f"{r2:10.3f}" for r2 in rows[-1]),
                flush=True,
            )
    for name, some in (("chose settings", rows[::2]), ("the others", rows[1::2]), ("all (target .70)", rows)):
        print(f"{name:16}" + "".join(f"{r2:10.3f}" for r2 in np.mean(some, axis=0)))


if __name__ == "__main__":
    main()
