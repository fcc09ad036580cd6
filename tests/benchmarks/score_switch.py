"""Score `emgd.dsp.Switch` on real recordings: python -m tests.benchmarks.score_switch [PART ...]

Each recording gives one stretch of rest and one contraction for calibration; the remainder is streamed
and scored, with the same settings for all. Exit status 1 means that `score` missed a target.
"""

import argparse
import sys
import time
from collections import Counter
from dataclasses import replace
from functools import cache, partial
from importlib import metadata
from pathlib import Path

import numpy as np
from scipy import signal

from emgd.dsp import Switch
from tests.benchmarks import switch_everyday, switch_peers, switch_sparse, switch_troubles
from tests.benchmarks.switch_recordings import (
    everything,
    fingers,
    framed,
    load_sets,
    other_days,
    recalibrated,
    restless,
    strangers,
    usable,
)
from tests.benchmarks.switch_tally import edges_of, emgd_switch, tally
from tests.support.shared import DATA

CAUTIONS = np.linspace(0, 1, 9)


@cache
def sets():
    return load_sets(DATA)


@cache
def envelopes():
    return {name: [framed(r) for r in recordings] for name, recordings in sets().items()}


def show(name, result):
    print(f"{name:28}{result}", flush=True)


def score():
    """The targets, beside the two published detectors."""
    tallies = {name: tally(recordings) for name, recordings in sets().items()}
    for name, result in tallies.items():
        show(name, result)
    for detect in (switch_peers.click_converter, switch_peers.slow_envelope):
        show(detect.__name__, tally(everything(sets()), detect))
    show("emgd_switch", total := sum(tallies.values(), tally([])))
    if not total.passes():
        sys.exit("a target is missed")


def left_out():
    """Constants chosen without one person, or one set, and scored on them."""
    from tests.benchmarks import switch_left_out

    for name, result in switch_left_out.report(everything(envelopes()), restless(DATA)):
        show(name, result)


def unseen():
    """Sets that had no part in the design or its constants."""
    for name in ("3dc", "shift"):
        show(name, tally(strangers(DATA, name)))


def tone():
    """Real muscles that are never at rest."""
    for name, recordings in restless(DATA).items():
        show(name, tally(recordings))


def sparse():
    """One or two motor units, simulated from real spikes."""
    for name, result in switch_sparse.report(sets()):
        show(name, result)


def everyday():
    """Hum, twitches, knocks, a loose lead and tone, through a whole site."""
    for name, result in switch_everyday.report(sets()):
        show(name, result)


def concerns():
    """How many recordings are told of a change, a second at a time."""
    for name, recordings in (sets() | restless(DATA)).items():
        told = Counter()
        for r in recordings:
            switch, seen = Switch.calibrate(r.rest, r.active, r.rate, r.envelope), set()
            for block in np.array_split(r.x, len(r.x) // r.rate):
                switch.process(block)
                seen.add(switch.concern)
            told.update(map(str, seen - {None}))
        show(name, f"of {len(recordings)}: {dict(told)}")


def calibrations():
    """Another contraction calibrates, or another day, or the movement is one finger's."""
    for name, pick in (("strongest", np.argmax), ("weakest", np.argmin), ("last", lambda _: -1)):
        others = (recalibrated(r, pick) for r in everything(sets()))
        show(f"the {name} contraction", tally(filter(usable, others)))
    show("the first of 13 days", tally(other_days(DATA)))
    show("single fingers", tally(fingers(DATA)))


def caution(picture=None):
    """The therapist's slider."""
    results = [tally(everything(envelopes()), partial(emgd_switch, caution=value)) for value in CAUTIONS]
    for value, result in zip(CAUTIONS, results, strict=True):
        show(f"caution {value:g}", result)
    if picture:
        from tests.benchmarks.switch_curve import draw

        draw(CAUTIONS, results, picture)


def gain():
    """The gain is not the calibration's: from the start, or by the end of the recording, or of an hour."""
    recordings = everything(envelopes())
    show("every fifth recording", tally(recordings[::5]))
    for end in (0.5, 2):
        show(
            f"  after an hour, at {end}",
            tally(switch_troubles.after_an_hour(r, end) for r in recordings[::5]),
        )
    for end in (0.5, 2):
        show(f"gain {end}", tally(replace(r, x=r.x * end) for r in recordings))
        show(
            f"drifting to {end}",
            tally(replace(r, x=r.x * np.geomspace(1, end, len(r.x))) for r in recordings),
        )


def silence():
    """Idle movements, and the faintest muscles, after hours without a contraction."""
    recordings = [r for name in ("myoidle", "hum", "envimp", "env") for r in envelopes()[name][::2]]
    for name, *how in (("no wait", 0, 1), ("2 hours of rest", 2, 1), ("2 hours at a tenth of it", 2, 0.1)):
        show(name, tally(switch_troubles.after_silence(r, *how) for r in recordings))


def disturbed():
    """Each kind of trouble, simulated."""
    for name, recordings in switch_troubles.troubles(DATA, sets()):
        show(name, tally(recordings))


def quick():
    """Twitches and rhythms, whose true edges are known. Pairs are the median and the 95th centile."""
    plans = {
        "0.15 s twitch": [(2, 0.15, 1)] * 4,
        "double twitch": [(2, 0.2, 1), (0.2, 0.2, 1)] * 3,
        "4 a second": [(2, 0.125, 1)] + [(0.125, 0.125, 1)] * 11,
        "hold, twitch": [(2, 2, 1), (0.3, 0.2, 1)] * 2,
        "2 s hold": [(2, 2, 1)] * 3,
    }
    muscles = [r for name in ("splice", "bpr", "myo") for r in sets()[name]]
    for name, plan in plans.items():
        recordings = [replace(switch_troubles.spliced(r, plan), slack=(0, 0.1)) for r in muscles]
        errors = {True: [], False: []}
        for r in recordings:
            for edge in edges_of(r):
                gaps = edge.onset - r.spans[:, 0] if edge.pressed else edge.sample - r.spans[:, 1]
                errors[edge.pressed].append(np.abs(gaps).min() / r.rate * 1000)
        onset, release = (np.percentile(found, [50, 95]).round() for found in errors.values())
        show(name, f"{tally(recordings)}  release {release} ms  error of onset {onset} ms")


def peers():
    """Offline detectors, which see the whole recording."""
    # Both filter at 100 Hz and above, and NeuroKit2 is slow: take a seventh of the fast recordings.
    fast = [r for r in everything(sets()) if r.rate >= 1000][::7]
    show(f"emgd, {len(fast)} recordings", tally(fast))
    for detect in (switch_peers.neurokit2, switch_peers.biosppy):
        name = detect.__name__
        try:
            show(f"{name} {metadata.version(name)}", tally(fast, detect))
        except ImportError as error:
            show(name, f"skipped, since {error.name} is missing: pip install neurokit2 biosppy peakutils")


def speed():
    """Processor time, beside that of one high-pass filter on the same blocks."""
    noise = np.random.default_rng(0).normal
    for rate, size in ((1000, 1), (1000, 10), (1000, 1000), (48000, 48000)):
        switch = Switch.calibrate(noise(size=rate), 10 * noise(size=rate), rate)
        sos = signal.butter(2, 45, "hp", fs=rate, output="sos")
        blocks, costs = list(noise(size=30 * rate).reshape(-1, size)), []
        for work in (switch.process, partial(signal.sosfilt, sos, zi=np.zeros((1, 2)))):
            start = time.process_time()
            for block in blocks:
                work(block)
            costs.append((time.process_time() - start) / 30)
        ours, theirs = costs
        show(
            f"{rate} Hz in blocks of {size}",
            f"{ours * 1e4:.1f} µs a frame, {ours / theirs:.2f} times sosfilt",
        )


def main():
    listed = (
        score,
        left_out,
        unseen,
        tone,
        sparse,
        everyday,
        concerns,
        calibrations,
        caution,
        gain,
        silence,
        disturbed,
        quick,
        peers,
        speed,
    )
    parts = {part.__name__: part for part in listed}
    epilog = "\n".join(f"{name:14}{part.__doc__}" for name, part in parts.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=epilog, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", default=["score"], help="see below")
    parser.add_argument("--picture", type=Path, help="where `caution` draws its curve, as SVG")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}: choose from {', '.join(parts)}")
    parts["caution"] = partial(caution, args.picture)
    for name in args.parts:
        if name == "speed" or (DATA / "switch").is_dir():
            parts[name]()
        else:
            show(name, f"skipped, since {DATA} lacks the recordings: set EMGD_TEST_DATA")


if __name__ == "__main__":
    main()
