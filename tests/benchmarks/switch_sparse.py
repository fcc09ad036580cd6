"""A muscle with one or two motor units left, SIMULATED from real parts.

A spike is the median one of a real contraction, and rest has that person's spectrum. Firing is invented: 15%
irregular, with heights that vary by 10%. Twitches come at random, about one in two seconds. They are half to
twice a spike's height, and one in five is a doublet.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import signal, stats

from tests.benchmarks.switch_recordings import Recording
from tests.benchmarks.switch_tally import Tally, tally

PEOPLE, TRIES, REST_S, HOLD_S = 8, 10, 4, 1
FIRING_HZ, HEIGHTS = [(6,), (8,), (14,), (9, 12)], [8, 30]


@dataclass(frozen=True)
class Muscle:
    rate: float
    rest: np.ndarray
    spike: np.ndarray  # with a peak of 1

    def play(self, seconds, spikes, rng):
        """Rest with a deviation of 1, and a spike at each (second, height)."""
        n = round(seconds * self.rate)
        shape = np.interp(np.fft.rfftfreq(n), np.fft.rfftfreq(len(self.rest)), np.abs(np.fft.rfft(self.rest)))
        x = np.fft.irfft(shape * np.exp(2j * np.pi * rng.random(len(shape))), n)
        x /= x.std()
        for second, height in spikes:
            if (start := int(second * self.rate)) + len(self.spike) < n:
                x[start : start + len(self.spike)] += height * self.spike
        return x


def muscles(recordings):
    """Those whose calibrating contraction is spikiest."""
    found = []
    for r in recordings:
        active, rest = r.active - r.active.mean(), r.rest - r.rest.mean()
        half, tallest = int(0.012 * r.rate), active[np.abs(active).argmax()]
        peaks, _ = signal.find_peaks(active / tallest, height=0.5, distance=4 * half)
        peaks = peaks[(peaks > half) & (peaks < len(active) - half - 1)]
        if len(peaks) >= 8 and stats.kurtosis(rest) < 1:
            spike = np.median([active[p - half : p + half + 1] for p in peaks], axis=0)
            spike *= signal.windows.tukey(len(spike), 0.5)
            found.append((-stats.kurtosis(active), Muscle(r.rate, rest, spike / np.abs(spike).max())))
    return [muscle for _, muscle in sorted(found, key=lambda pair: pair[0])[:PEOPLE]]


def sitting(muscle, firing_hz, height, twitches, rng):
    def idle(seconds):
        times = rng.uniform(0, seconds, rng.poisson(0.5 * seconds * twitches))
        lone = [(t, height * 2 ** rng.uniform(-1, 1)) for t in times]
        again = [(t + rng.uniform(0.004, 0.06), size) for t, size in lone if rng.random() < 0.2]
        return muscle.play(seconds, lone + again, rng)

    def tense(seconds):
        trains = (np.r_[0.07 * n, rng.normal(1, 0.15, 60) / hz].cumsum() for n, hz in enumerate(firing_hz))
        return muscle.play(seconds, [(t, height * rng.normal(1, 0.1)) for t in itertools.chain(*trains)], rng)

    x = np.concatenate(
        [*(part for _ in range(TRIES) for part in (idle(REST_S), tense(HOLD_S))), idle(REST_S)]
    )
    starts = REST_S + (REST_S + HOLD_S) * np.arange(TRIES)
    spans = np.rint(np.c_[starts, starts + HOLD_S] * muscle.rate).astype(int)
    return Recording("", x, muscle.rate, False, idle(3), tense(3), spans, spans[:, 0], 0, (0, 0.4))


def report(sets):
    people, rng, total = muscles(sets["bpr"] + sets["splice"]), np.random.default_rng(1), Tally()
    for firing_hz, twitches in itertools.product(FIRING_HZ, (False, True)):
        result = tally(sitting(m, firing_hz, height, twitches, rng) for m in people for height in HEIGHTS)
        total += result
        yield f"{' and '.join(map(str, firing_hz))} Hz{', twitching' * twitches}", result
    yield "all", total
