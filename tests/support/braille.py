"""Simulated Finger Braille: pieces of real contractions, laid on real rest in an uneven rhythm.

Nobody in the recordings was typing. Without them, the muscles are shaped noise.
"""

from typing import NamedTuple

import numpy as np
from scipy import signal

from emgd import Signal
from emgd_braille.settings import BrailleSettings
from emgd_braille.strokes.finder import StrokeFinder
from emgd_braille.strokes.found import Stroke
from tests.support import shoulders
from tests.support.shoulders import RATE

# In mm across and along the arm: a module's centre, its triangle, and a conventional electrode's partner.
ELECTRODES = np.array([[0, 0], [10, 0], [-5, 8.66], [-5, -8.66], [0, 20]])
DERIVATIONS = {
    "Laplacian": {"derivation": "mackay", "channels": [5 * m + e for m in range(4) for e in (1, 2, 3, 4)]},
    "conventional": {"derivation": "bipolar", "channels": [5 * m + e for m in range(4) for e in (1, 5)]},
}


class Trial(NamedTuple):
    samples: np.ndarray
    spans: np.ndarray
    """Each stroke's start and end, in seconds."""
    strengths: np.ndarray


def muscles_of(person, count=4):
    """The clearest, as someone who placed the sensors would choose."""
    return sorted(shoulders.muscles(person), key=lambda muscle: muscle.rest.std())[:count]


def simulated(seed=0, ratio=20):
    return [shoulders.simulated(4 * seed + n, ratio) for n in range(4)]


def rhythm(rng, count, pace, duty=0.55, lead_s=1.5):
    """Spans at `pace` strokes a second within phrases, with a pause after about one stroke in twelve."""
    beats = np.exp(rng.normal(0, 0.2, count).clip(-0.4, 0.4))
    beats /= beats.mean() * pace
    pauses = np.where(rng.random(count) < 1 / 12, rng.uniform(0.3, 0.8, count), 0)
    starts = lead_s + np.r_[0, np.cumsum(beats + pauses)[:-1]]
    return np.column_stack([starts, starts + beats * duty * rng.uniform(0.8, 1.2, count)])


def work(rng, muscle, spans, strengths, size, taper=0.5):
    """One muscle's own signal. Each burst is cut from a contraction, and keeps its own unevenness."""
    x = np.zeros(size)
    for (start, stop), strength in zip(
        np.rint(spans * RATE).astype(int).clip(0, size), strengths, strict=True
    ):
        burst = muscle.bursts[rng.integers(len(muscle.bursts))]
        burst = np.resize(burst, max(len(burst), 2 * (stop - start)))
        margin = len(burst) // 5
        at = rng.integers(margin, len(burst) - margin - (stop - start))
        around = burst[max(at - 150, 0) : at + stop - start + 150].std()
        x[start:stop] += (
            burst[at : at + stop - start] / around * strength * signal.windows.tukey(stop - start, taper)
        )
    return x


def rest(rng, muscle, size):
    turn = (np.arange(size) + rng.integers(len(muscle.rest))) % (2 * len(muscle.rest))
    return muscle.rest[np.minimum(turn, 2 * len(muscle.rest) - 1 - turn)]


def trial(
    muscles, seed=0, count=130, pace=6.4, *, modules=4, effort=0.8, taper=0.5, electrodes=False, **timing
):
    """Half of the modules are on each arm, and a stroke is of either hand or both. A lone module feels all.

    A channel is a module with 10% of cross-talk, or with `electrodes` each of `ELECTRODES` in turn.
    """
    rng = np.random.default_rng(seed)
    spans = rhythm(rng, count, pace, **timing)
    strengths = effort * np.exp(rng.normal(0, 0.3, count).clip(-0.7, 0.7))
    hands = np.array([[1, 1], [1, 0], [0, 1]])[
        rng.choice(3, count, p=[0.7, 0.2, 0.1] if modules > 1 else [1, 0, 0])
    ]
    lags = rng.normal(0, 0.006, (count, 2)) * (modules > 1)
    size, columns = round((spans[-1, 1] + 1) * RATE), []
    # The neighbours lift the fingers between strokes, and hold the wrist up throughout.
    lifts = np.column_stack([spans[:, 1] - 0.02, spans[:, 1] + 0.4 / pace])
    for module in range(modules):
        arm, muscle, other = (
            2 * module // modules,
            muscles[module % len(muscles)],
            muscles[(module + 1) % len(muscles)],
        )
        felt = strengths * hands[:, arm] * rng.uniform(0.8, 1.25, count)
        own = work(rng, muscle, spans + lags[:, [arm]], felt, size, taper) + rest(rng, muscle, size)
        beside = work(rng, other, lifts, strengths * hands[:, arm], size)
        beside += 0.3 * effort * np.resize(other.calibrating, size)
        if electrodes:
            place = [rng.uniform(20, 30), rng.uniform(-30, -10), rng.uniform(10, 20)]
            columns += list(np.outer(_dependents([0, 0, 8]), own) + np.outer(2 * _dependents(place), beside))
        else:
            columns.append((own + 0.1 * beside) * rng.uniform(0.5, 2))
    return Trial(100 * np.column_stack(columns), spans, strengths)


def rough(muscles, seed=0, count=130, *, modules=4, taper=0.0, rate=RATE):
    """A harder trial, made another way. Strokes last 50 to 110 ms whatever the beat, and differ fourfold.

    Each is on some of the modules, and leaks 15% into all. There is hum, an offset, and no rest at first.
    """
    rng = np.random.default_rng(seed)
    beats = rng.uniform(0.75, 1.25, count) / 6.4
    starts = 0.05 + np.cumsum(beats) - beats
    spans = np.column_stack([starts, starts + np.minimum(rng.uniform(0.05, 0.11, count), beats - 0.03)])
    size, strengths = round((spans[-1, 1] + 0.1) * RATE), 4 ** -rng.random(count)
    felt = rng.integers(1, 2**modules, count)[:, None] >> np.arange(modules) & 1
    muscles = [muscles[module % len(muscles)] for module in range(modules)]
    own = [work(rng, m, spans, strengths * on, size, taper) for m, on in zip(muscles, felt.T, strict=True)]
    rests = np.column_stack([rest(rng, muscle, size) for muscle in muscles])
    hum = 3 * rests.std(axis=0) * np.sin(2 * np.pi * 50 * np.arange(size) / RATE)[:, None]
    samples = np.column_stack(own) @ np.maximum(np.eye(modules), 0.15) + rests + hum
    return Trial(2048 + 100 * signal.resample_poly(samples, rate, round(RATE)), spans, strengths)


def chords(muscles, seed=0, count=130, pace=6.4, crosstalk=0.1):
    """A sensor for each of six fingers, and the [strokes, 6] that take part: any cell is as likely."""
    rng = np.random.default_rng(seed)
    spans = rhythm(rng, count, pace)
    size, strengths = (
        round((spans[-1, 1] + 1) * RATE),
        0.8 * np.exp(rng.normal(0, 0.3, count).clip(-0.7, 0.7)),
    )
    fingers = rng.integers(1, 64, count)[:, None] >> np.arange(6) & 1
    muscles = [muscles[finger % len(muscles)] for finger in range(6)]
    own = [
        work(
            rng,
            muscle,
            spans + rng.normal(0, 0.006, (count, 1)),
            strengths * used * rng.uniform(0.8, 1.25, count),
            size,
        )
        for muscle, used in zip(muscles, fingers.T, strict=True)
    ]
    reach = np.eye(6) + crosstalk * np.kron(np.eye(2), np.eye(3, k=1) + np.eye(3, k=-1))
    samples = np.column_stack(own) @ reach + np.column_stack([rest(rng, muscle, size) for muscle in muscles])
    return Trial(samples, spans, strengths), fingers


def _dependents(source):
    """A point source's potential at each electrode."""
    return 1 / np.sqrt(((ELECTRODES - source[:2]) ** 2).sum(axis=1) + source[2] ** 2)


def signal_of(samples, rate=RATE):
    return Signal(rate, tuple(f"A{n + 1}" for n in range(samples.shape[1])), ("",) * samples.shape[1])


def find(samples, rate=RATE, **settings):
    finder = StrokeFinder(BrailleSettings(**settings), signal_of(samples, rate))
    return [found for found in finder.process(samples) + finder.finish() if isinstance(found, Stroke)]


def match(strokes, spans, slack_s=0.03):
    """One to one: the found stroke, if any, whose middle lies in each true span. The others are extras."""
    matched = {}
    for stroke in strokes:
        middle = stroke.onset_s + stroke.duration_s / 2
        away = np.maximum(spans[:, 0] - middle, middle - spans[:, 1])
        if away.min() <= slack_s:
            matched.setdefault(int(away.argmin()), stroke)
    return matched


def errors(strokes, spans):
    """Misses and extras."""
    hits = len(match(strokes, spans))
    return len(spans) - hits, len(strokes) - hits
