"""The wheelchair's check for hum and common noise, on real recordings: python -m tests.benchmarks.interference

First, how often it would stop or disarm a chair on the recordings as they are. Where one has several channels,
the second site is the one across the arm. Then how soon it sees real hum, or noise on both sites, that is
added to their rest with the strength of their contraction, wherever that presses the switch.
"""

from collections import Counter, defaultdict
from itertools import groupby

import numpy as np

from emgd import dsp
from emgd.dsp.interference import Interference
from emgd.plugin.output import READING_S
from emgd_wheelchair.pilot import INTERFERENCE_S
from tests.support.shared import DATA
from tests.support.sites import make_site, run

ADDED_S = 1.5
rng = np.random.default_rng(0)


def raw_recordings():
    for path in sorted([*(DATA / "switch").glob("*.npz"), *(DATA / "daily").glob("s*.npz")]):
        d = dict(np.load(path))
        if "cal_rest" in d and "is_envelope" not in d:
            own, count, rate = int(d["channel"]), d["x"].shape[1], float(d["fs"])
            x = d["x"][:, [own, (own + count // 2) % count][:count]].astype(float)
            rest, active = x[slice(*d["cal_rest"])], x[slice(*d["cal_active"])]
            try:
                yield path.stem, x, rate, rest, active, dsp.calibrate(rest[:, 0], active[:, 0], rate)
            except dsp.CalibrationError:
                continue


def readings(x, rate, calibration):
    """Whether the switch is pressed, and the doubt, every 20 ms."""
    edges = [e.sample for e in run(make_site(calibration, rate), x[:, 0]) if e.kind in ("press", "release")]
    check, step = Interference(calibration, rate, x.shape[1] - 1), round(READING_S * rate)
    for end in range(step, len(x), step):
        check.add(x[end - step : end])
        pressed = bool(np.searchsorted(edges, end) % 2)
        yield pressed, check.doubt(tense=pressed)


def real_hum(rate):
    """The lines of one recording, as if from 50 or 60 Hz mains, sampled at this rate with no filter."""
    x = np.load(DATA / "switch" / "hum_r_biceps1.npz")["x"][7000:8000, 0].astype(float)
    t = np.arange(round(ADDED_S * rate)) / rate * rng.choice([50 / 60, 1]) * rng.uniform(0.995, 1.005)
    lines = np.arange(60, 500, 60)
    hum = (np.exp(2j * np.pi * np.outer(t, lines)) @ np.fft.rfft(x)[lines]).real
    return np.outer(hum / hum.std(), [1, 0])


def noise(rate):
    return np.outer(rng.normal(size=round(ADDED_S * rate)), [1, 1])


def main():
    sets, delays = defaultdict(Counter), defaultdict(list)
    for name, x, rate, rest, active, calibration in raw_recordings():
        tally = sets[name.split("_")[0]]
        tally["minutes"] += len(x) / rate / 60
        for doubted, run_of in groupby(doubt is not None for _, doubt in readings(x, rate, calibration)):
            if doubted:
                tally["disarms" if len(list(run_of)) * READING_S >= INTERFERENCE_S else "stops"] += 1
                tally[f"({name})"] += 1
        for make in (real_hum, noise):
            added, start = active[:, 0].std() * make(rate), round(rate)
            size = start + len(added)
            quiet = np.column_stack([np.resize(rest[:, 0], size), np.resize(rest[::-1, 0], size)])
            quiet[start:] += added
            seen = list(readings(quiet, rate, calibration))[round(1 / READING_S) :]
            if sum(pressed for pressed, _ in seen) * READING_S >= 0.2:
                first = next((n + 1 for n, (_, doubt) in enumerate(seen) if doubt), 10**6)
                delays[make.__name__, "200 Hz" if rate < 400 else "faster"].append(first * READING_S)
    for name, tally in sets.items():
        print(f"{name:8}", ", ".join(f"{key} {count:.0f}" for key, count in tally.items()))
    for (kind, rate), seconds in sorted(delays.items()):
        seen = [1000 * s for s in seconds if s < ADDED_S]
        times = f"{np.median(seen):.0f} ms at the median, {max(seen):.0f} at worst"
        print(f"{kind}, {rate}: seen in {len(seen)} of {len(seconds)}, after {times}")


if __name__ == "__main__":
    main()
