"""How soon the next suggestions are ready, and the memory that they take, as the learned text grows.

python -m tests.benchmarks.prediction_speed

A year is 700,000 characters: three hours a day at the paper's rate. The English text is too short for
that, so it is repeated with a fifth of its words drawn afresh and one in two hundred invented.
Memory is read from /proc, so it is measured on Linux only.
"""

import os
import random
import re
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from emgd.prediction import History, LivePredictor, history, load
from tests.support.shared import DATA
from tests.support.targets import Targets

SIZES = {"nothing": 0, "a year": 700_000, "the limit": history.LIMIT}
FILES = {"en": "en", "ja": "kana"}


def lines(name):
    return (DATA / "text" / f"{name}.txt").read_text(encoding="utf-8").splitlines()


def learned(language, size):
    source, rng = lines(f"learn_{FILES[language]}"), random.Random(0)
    words = " ".join(source).split()

    def varied(word):
        draw = rng.random()
        return (
            "".join(rng.sample("abdeilmnorstu", 7))
            if draw < 0.005
            else rng.choice(words)
            if draw < 0.2
            else word
        )

    count = 0
    while size > 0:
        line = source[count % len(source)]
        line = " ".join(map(varied, line.split())) if language == "en" else line
        count, size = count + 1, size - len(line)
        yield language, line


def megabytes():
    return int(re.search(r"VmRSS:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def contexts(language):
    return [phrase[:end] for phrase in lines(FILES[language])[:60] for end in range(len(phrase))]


def speed(language, targets):
    """The models take turns, so that a busy machine slows them alike."""
    times, recent = {name: [] for name in SIZES}, lines(FILES[language])[-40:]
    with ExitStack() as stack:
        models = {
            name: stack.enter_context(load(language, learned(language, size))) for name, size in SIZES.items()
        }
        for text in contexts(language):
            for name, model in models.items():
                started = time.thread_time()
                model.set_recent([*recent, text])
                model.suggest(text, 7)
                times[name].append(1000 * (time.thread_time() - started))
    for name, taken in times.items():
        median = np.median(taken)
        note = f"median {median:.1f} ms, {median / np.median(times['nothing']):.2f} times a new user's"
        targets.at_most(
            f"{language}, having learned {name}: 99% within", np.percentile(taken, 99), 20, "ms", note
        )


def memory(language):
    before, started = megabytes(), time.perf_counter()
    predictor = LivePredictor(language, print)
    predictor.loaded.wait()
    loading = time.perf_counter() - started
    for text in contexts(language)[:300]:
        predictor.suggest(text, 7)
    print(f"loads in {loading:.1f} s, and adds {megabytes() - before:.0f} MB")
    predictor.close()


def main():
    with tempfile.TemporaryDirectory() as home, Targets() as targets:
        os.environ["EMGD_HOME"] = home
        for language in FILES:
            History().forget()
            builder = LivePredictor(language, print)
            builder.loaded.wait()
            builder.close()
            speed(language, targets)
            for name, size in SIZES.items():
                History().forget()
                History().learn(learned(language, size))
                print(f"{language}, having learned {name}: ", end="", flush=True)
                subprocess.run([sys.executable, "-m", __spec__.name, language], check=True)


if __name__ == "__main__":
    memory(sys.argv[1]) if sys.argv[1:] else main()
