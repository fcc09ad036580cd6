"""Finger Braille's strokes, on simulated trials: python -m tests.benchmarks.braille_strokes [--tuning]

The constants were chosen with the trials of every second person, whom `--tuning` shows. The default is the others.
A trial is 130 strokes, as the paper's articles were; tests/support/braille.py says how it is made.
"""

import sys

import numpy as np

from emgd_braille.prosody import analyse
from emgd_braille.settings import BrailleSettings
from tests.support import braille, shoulders

METHODS = ("adaptive", "20%", "10%")
TRIALS = 2
LAPLACIAN, CONVENTIONAL = braille.DERIVATIONS.values()


def first_module(settings):
    return settings | {"channels": settings["channels"][: len(settings["channels"]) // 4]}


# How a trial is made, and how it is read.
CONDITIONS = {
    "Laplacian, four modules": ({"electrodes": True}, LAPLACIAN),
    "Conventional, four pairs": ({"electrodes": True}, CONVENTIONAL),
    "Laplacian, one module": ({"electrodes": True, "modules": 1}, first_module(LAPLACIAN)),
    "Conventional, one pair": ({"electrodes": True, "modules": 1}, first_module(CONVENTIONAL)),
    "Four channels, 10% cross-talk": ({}, {}),
    "The same at 2.5 strokes/s": ({"pace": 2.5}, {}),
    "The same at 9 strokes/s": ({"pace": 9}, {}),
    "The same at 12 strokes/s": ({"pace": 12}, {}),
    "The same, half as strong": ({"effort": 0.4}, {}),
    "The same, sampled at 200 Hz": ({"step": 5}, {}),
    "Rough: four channels, hard edges, 2048 Hz": ({"make": braille.rough, "rate": 2048}, {}),
    "Rough: two, soft edges, 1000 Hz": ({"make": braille.rough, "modules": 2, "taper": 1}, {}),
    "Rough: one, 500 Hz": ({"make": braille.rough, "modules": 1, "taper": 0.3, "rate": 500}, {}),
}


def strokes_in(samples, rate=shoulders.RATE, **settings):
    return analyse(lambda: [samples], braille.signal_of(samples, rate), BrailleSettings(**settings)).strokes


def score(people, making, reading):
    """Each method's miscounts, misses and extras in percent, and the default's timing."""
    making = dict(making)
    step, sums, timing = making.pop("step", 1), np.zeros((len(METHODS), 4)), []
    make, rate = making.pop("make", braille.trial), making.get("rate", shoulders.RATE) / step
    for seed, person in enumerate(people * TRIALS):
        samples, spans, _ = make(braille.muscles_of(person), 1000 + seed, **making)
        for row, method in zip(sums, METHODS, strict=True):
            strokes = strokes_in(samples[::step], rate, method=method, **reading)
            row += [abs(len(strokes) - len(spans)), *braille.errors(strokes, spans), len(spans)]
            if method == "adaptive":
                timing += [
                    (
                        s.onset_s - spans[n, 0],
                        s.onset_s + s.duration_s - spans[n, 1],
                        s.sample / rate - spans[n, 1],
                    )
                    for n, s in braille.match(strokes, spans).items()
                ]
    return 100 * sums[:, :3] / sums[:, 3:], 1000 * np.array(timing)


def failed_chords(people, crosstalk):
    """The percentages that typed other fingers or were extra, and that typed nothing."""
    wrong = untyped = total = 0
    for seed, person in enumerate(people * TRIALS):
        (samples, spans, _), fingers = braille.chords(
            braille.muscles_of(person), 1000 + seed, crosstalk=crosstalk
        )
        typed = [stroke for stroke in strokes_in(samples, fingers=True) if stroke.fingers]
        matched, (missed, extra) = braille.match(typed, spans).items(), braille.errors(typed, spans)
        wrong += extra + sum(list(s.fingers) != list(np.flatnonzero(fingers[n]) + 1) for n, s in matched)
        untyped, total = untyped + missed, total + len(spans)
    return 100 * wrong / total, 100 * untyped / total


def main():
    people = shoulders.people()[0 if "--tuning" in sys.argv else 1 :: 2]
    if not people:
        sys.exit("no real recordings: set EMGD_TEST_DATA")
    print(f"{len(people)} people. Error in the count, in percent (missed, extra).\n")
    print(f"| | {' | '.join(METHODS)} |\n|---|---|---|---|")
    timings = []
    for name, (making, reading) in CONDITIONS.items():
        errors, timing = score(people, making, reading)
        timings.append(timing)
        cells = (f"{count:.1f} ({missed:.1f}, {extra:.1f})" for count, missed, extra in errors)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    for name, values in zip(("onset", "end", "event, after the end"), timings[0].T, strict=True):
        print(
            "{}: {:+.0f} ms (5 to 95%: {:+.0f} to {:+.0f})".format(name, *np.percentile(values, [50, 5, 95]))
        )
    for crosstalk in (0.1, 0.2):
        wrong, untyped = failed_chords(people, crosstalk)
        print(
            f"chords of six fingers, {crosstalk:.0%} cross-talk: {wrong:.1f}% wrong, {untyped:.1f}% untyped"
        )
    rests = [muscle.rest[:, None] for person in people for muscle in shoulders.muscles(person)]
    found = [len(strokes_in(rest)) for rest in rests]
    seconds = sum(map(len, rests)) / shoulders.RATE
    print(
        f"cued rest: {sum(found)} strokes in {seconds:.0f} s, in {np.count_nonzero(found)} of {len(rests)} pieces"
    )


if __name__ == "__main__":
    main()
