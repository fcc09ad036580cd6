"""The neural model's delay, memory and idle cost, and how often a slip still finds its word.

python -m tests.benchmarks.english_model

It downloads the model if need be. The delay is the processor time of both processes, which is the wait on
one idle core. The process is read from /proc, so this runs on Linux only.
"""

import os
import random
import re
import tempfile
import time
from pathlib import Path
from string import ascii_lowercase

import numpy as np

from emgd.prediction import load
from tests.support import models
from tests.support.shared import DATA
from tests.support.targets import Targets

LINES = (DATA / "text" / "chat.txt").read_text(encoding="utf-8").splitlines()


def slipped(word, draw):
    at, letter = draw.randrange(len(word) - 1), draw.choice(ascii_lowercase)
    start, (a, b), end = word[:at], word[at : at + 2], word[at + 2 :]
    return start + draw.choice([b + a, b, letter + b, a + letter + b]) + end


def slips(targets):
    draw, found = random.Random(0), []
    with load("en", replacing=True) as model:
        for line in LINES:
            for word in re.finditer(r"(?<= )[a-z]{5,}\b", line):
                offers = model.suggest(line[: word.start()] + slipped(word[0], draw), 6)
                found.append(
                    word[0] in {re.split("[ ,.?!]", offer.start + offer.rest)[0] for offer in offers}
                )
    targets.at_least("words offered despite a slip", 100 * np.mean(found), 90, "%", f"of {len(found)}")


def speed(targets):
    models.link("english")
    with load("en", replacing=True) as model:
        model.suggest("", 6)
        process = Path(f"/proc/{model.guesser._helper._process.pid}")

        def used():
            return int((process / "schedstat").read_text().split()[0]) / 1e9

        waits, conversation = [], []
        for line in LINES[:25]:
            # A user seldom needs more than a word's first letter.
            for end in (word.start() + typed for word in re.finditer(r"\S+", line) for typed in (0, 1)):
                started = used() + time.process_time()
                model.model.guided(line[:end], 6, model.guesser.guess(conversation, line[:end], 6))
                waits.append(1000 * (used() + time.process_time() - started))
            conversation.append(line)
        note = f"median {np.median(waits):.0f} ms, of {len(waits)}"
        targets.at_most("suggestions ready, 95% within", np.percentile(waits, 95), 150, "ms", note)
        peak = int(re.search(r"VmHWM:\s*(\d+)", (process / "status").read_text())[1]) / 1024
        targets.at_most("its process's peak memory", peak, 400, "MB")
        before = used()
        time.sleep(5)
        targets.at_most("its processor time in 5 idle seconds", 1000 * (used() - before), 1, "ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home, Targets() as targets:
        os.environ["EMGD_HOME"] = home
        slips(targets)
        speed(targets)
