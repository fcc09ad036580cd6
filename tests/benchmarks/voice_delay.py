"""How soon a short sentence sounds, in a natural voice and in espeak-ng's.

python -m tests.benchmarks.voice_delay [VOICE ...]

It times the real `speech` output on one core, from `say` to the first audible sample that the player is
given, so the silence with which a voice begins counts. A pipe stands in for the player, whose own buffer
comes on top. Each sentence is new to the voice. Processor time covers every process, and holds on a busy
machine too. A voice is downloaded once into the tests' cache. Linux only.
"""

import os
import resource
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import numpy as np

from emgd.system.clock import Clock
from emgd.testing import Host
from emgd_speech.speech import Speech
from tests.support import models
from tests.support.targets import Targets

SENTENCES = Path(__file__).with_name("voice_sentences.txt").read_text(encoding="utf-8").splitlines()
SHORT, LONGER = SENTENCES[:20], SENTENCES[20:40]
AUDIBLE = 500


def helpers():
    ids = (
        pid for task in Path("/proc/self/task").iterdir() for pid in (task / "children").read_text().split()
    )
    return [Path("/proc", pid) for pid in ids if b"emgd_piper" in Path("/proc", pid, "cmdline").read_bytes()]


def processor_s(running):
    ended = resource.getrusage(resource.RUSAGE_CHILDREN)
    helping = sum(int((helper / "schedstat").read_text().split()[0]) / 1e9 for helper in running)
    return time.process_time() + ended.ru_utime + ended.ru_stime + helping


def first_sound(speech, pipe, text):
    """By the clock and by the processor, which is read at the end and so includes the rest of the sentence."""
    running = helpers()
    used, began = processor_s(running), time.perf_counter()
    speech.say(text)
    speech.tick()
    with pipe.open("rb") as heard:
        header = heard.read(44)
        waited = time.perf_counter() - began
        samples = np.frombuffer(heard.read(), np.int16)
    while speech.tick():
        time.sleep(0.005)
    silence = np.argmax(abs(samples.astype(int)) > AUDIBLE) / int.from_bytes(header[24:28], "little")
    return 1000 * (waited + silence), 1000 * (processor_s(running) - used + silence), 1000 * silence


def measure(voice, folder, targets):
    with closing(Host(folder, Clock()).make(Speech, voice=voice)) as speech:
        speech.open()
        cold = first_sound(speech, folder / "pipe", "Hello.")[0]
        assert bool(helpers()) == (voice != "system"), "the wrong voice spoke"
        short, longer, again = (
            np.array([first_sound(speech, folder / "pipe", text) for text in texts])
            for texts in (SHORT, LONGER, SHORT[:5])
        )
        memory = sum(int((helper / "statm").read_text().split()[1]) * 4096 / 1e6 for helper in helpers())
    for column, name in enumerate(("by the clock", "in processor time")):
        note = f"slowest {short[:, column].max():.0f}; 6 to 11 words {np.median(longer[:, column]):.0f}"
        targets.at_most(f"{voice}: 3 to 5 words, {name}", np.median(short[:, column]), 300, "ms", note)
    print(
        f"  of which silence {np.median(short[:, 2]):.0f} ms; said before {np.median(again[:, 0]):.0f} ms; "
        f"straight after starting {cold:.0f} ms; helper {memory:.0f} MB"
    )


def main(*voices):
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as home, Targets() as targets:
        os.environ.update(EMGD_HOME=home, PATH=f"{home}:{os.environ['PATH']}")
        os.mkfifo(pipe := Path(home, "pipe"))
        Path(home, "paplay").write_text(f"#!/bin/sh\nexec cat > {pipe}\n")
        Path(home, "paplay").chmod(0o755)
        for voice in voices or ("en_US-john-medium", "en_US-ljspeech-medium", "system"):
            if voice != "system":
                models.link(voice)
            measure(voice, Path(home), targets)


if __name__ == "__main__":
    main(*sys.argv[1:])
