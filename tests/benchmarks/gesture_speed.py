"""CPU time of `emgd.gestures`.

OMP_NUM_THREADS=1 python -m tests.benchmarks.gesture_speed [96x2000 ...]

Run it in an environment of its own that has LibEMG 2.0.3, to see its LS4 features and LDA beside ours:
    pip install --no-deps libemg==2.0.3
    pip install "numpy<2" scipy scikit-learn matplotlib librosa PyWavelets
The signal is simulated: 13 movements and rest, each held 5 times for 3 s.
"""

import importlib.util
import runpy
import sys
import time
from pathlib import Path

import numpy as np

from emgd.gestures import GestureModel

CLASSES, REPETITIONS, SECONDS = 14, 5, 3
SENSORS = [(8, 200, 1), (10, 1000, 1), (16, 1000, 1), (64, 1000, 4), (48, 2000, 4), (96, 2000, 4)]


def cpu(function, *arguments, **settings):
    start = time.process_time()
    result = function(*arguments, **settings)
    return time.process_time() - start, result


def libemg(pieces, rate):
    """Its decision on one 200 ms window, or None if it is not installed."""
    found = importlib.util.find_spec("libemg")
    if found is None:
        return None
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

    # Importing the package would load its windows and every sensor's driver.
    extractor = runpy.run_path(str(Path(found.origin).with_name("feature_extractor.py")))[
        "FeatureExtractor"
    ]()

    def features(x):
        return extractor.extract_feature_group("LS4", x[-rate // 5 :].T[None], array=True)

    lda = LinearDiscriminantAnalysis().fit(
        np.vstack([features(x) for x, _ in pieces]), [y[0] for _, y in pieces]
    )
    return lambda x: lda.predict_proba(features(x))


def each(function, inputs):
    return cpu(lambda: [function(x) for x in inputs])[0] / len(inputs) * 1000


def main():
    random = np.random.default_rng(0)
    print("Targets: a decision no dearer than LibEMG's; 20x real time at 96 channels; training within 20 s.")
    if not importlib.util.find_spec("libemg"):
        print("LibEMG's column is skipped: it is not installed here.")
    print("channels  rate  decision  LibEMG  real time  training: default  cda")
    for channels, rate, along, envelope in [(*sensor, False) for sensor in SENSORS] + [(10, 100, 1, True)]:
        if sys.argv[1:] and f"{channels}x{rate}" not in sys.argv:
            continue
        gains = np.vstack([np.ones(channels), random.uniform(2, 12, (CLASSES - 1, channels))])
        pieces = [
            (random.normal(size=(SECONDS * rate, channels)) * gains[k], np.full(SECONDS * rate, k))
            for k in list(range(CLASSES)) * REPETITIONS
        ]
        if envelope:
            pieces = [(np.abs(x), y) for x, y in pieces]
        ring = np.arange(channels).reshape(-1, along)
        training, model = cpu(GestureModel.train, pieces, rate, envelope=envelope, ring=ring)
        paper, _ = cpu(GestureModel.train, pieces, rate, "cda", envelope)
        stream, peer = model.stream(), libemg(pieces, rate)
        signal = np.vstack([x for x, _ in pieces[:3]])
        stream.process(signal)
        blocks = np.split(signal, len(signal) // stream.step)
        windows = [signal[:end] for end in range(rate, len(signal), stream.step)]
        rounds = [(each(stream.process, blocks), each(peer, windows) if peer else np.nan) for _ in range(3)]
        ours, theirs = np.median(rounds, axis=0)
        print(
            f"{channels:8}{rate:6}{ours:7.2f} ms{theirs:5.2f} ms{50 / ours:10.0f}x{training:17.1f} s{paper:5.1f} s",
            "(envelope)" * envelope,
            flush=True,
        )


if __name__ == "__main__":
    main()
