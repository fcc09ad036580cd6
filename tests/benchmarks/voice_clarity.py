"""A speech recogniser's word errors on 50 everyday sentences, in natural voices and in espeak-ng's.

python -m tests.benchmarks.voice_clarity [VOICE ...]

The sentences are model-made. The recogniser is PocketSphinx with its American English models, which emgd
installs anyway. It is a weak listener, so the figures compare voices and say little about a person's ear.
A voice is downloaded once into the tests' cache. Piper's samples vary a little from run to run.
"""

import os
import re
import sys
import tempfile
from contextlib import closing

import numpy as np
from pocketsphinx import Decoder
from scipy.signal import resample_poly

import emgd
from emgd.audio import Utterance
from tests.benchmarks.voice_delay import SENTENCES
from tests.support import models
from tests.support.targets import Targets

RATE = 16000
SAME = {"i'm": "i am", "don't": "do not", "can't": "cannot", "it's": "it is", "that's": "that is"}


def words(text):
    return " ".join(SAME.get(word, word) for word in re.findall(r"[a-z']+", text.lower())).split()


def errors(said, heard):
    """Words changed, left out or added."""
    row = list(range(len(heard) + 1))
    for number, word in enumerate(said, 1):
        before, row = row, [number]
        for place, other in enumerate(heard):
            row.append(min(before[place] + (word != other), before[place + 1] + 1, row[-1] + 1))
    return row[-1]


def hear(decoder, blocks):
    samples = resample_poly(np.concatenate([block.samples for block in blocks]) * 0.8, RATE, blocks[0].rate)
    # Its models never met digital silence, so every voice gets the same faint hiss and a pause on each side.
    samples = np.pad(samples, RATE // 4)
    samples += np.random.default_rng(0).normal(0, 10, len(samples))
    decoder.start_utt()
    decoder.process_raw(samples.astype(np.int16).tobytes(), full_utt=True)
    decoder.end_utt()
    return decoder.hyp().hypstr if decoder.hyp() else ""


def error_rate(decoder, plugin, name):
    with closing(emgd.offered("voices")[plugin]()) as voice:
        heard = [hear(decoder, list(voice.synthesize(Utterance(text, voice=name)))) for text in SENTENCES]
    wrong = [errors(words(text), words(each)) for text, each in zip(SENTENCES, heard, strict=True)]
    total = len(words(" ".join(SENTENCES)))
    return 100 * sum(wrong) / total, f"{sum(wrong)} of {total} words; {wrong.count(0)} sentences without one"


def main(*voices):
    decoder = Decoder(samprate=RATE, loglevel="FATAL")
    with tempfile.TemporaryDirectory() as home, Targets() as targets:
        os.environ["EMGD_HOME"] = home
        baseline, note = error_rate(decoder, "espeak-ng", "en-us")
        print(f"espeak-ng, en-us: {baseline:.1f}% ({note})", flush=True)
        for name in voices or ("en_US-john-medium", "en_US-ljspeech-medium"):
            models.link(name)
            rate, note = error_rate(decoder, "piper", name)
            targets.at_most(f"{name}: word errors", rate, round(baseline), "%", note)


if __name__ == "__main__":
    main(*sys.argv[1:])
