"""Two shoulders, made of real bursts and a real heartbeat, or of shaped noise and a simulated one.

    body = Shoulders(simulated(0), simulated(1))
    text = body.tables("chair")       # calibrated [sites.left], [sites.right] and [pairs.shoulders]
    block = body.emit(20, left=1.0)   # the next 20 samples at RATE, for a driver who reacts
    x, motions = body.trials(30)      # or a whole recording, with what was meant

No recording is of two shoulders. Each side is a forearm or a trapezius, mixed with the other and a heartbeat.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal

import emgd
from emgd.profile.edit import with_values
from emgd.profile.pair import PairSettings
from emgd.profile.site import SiteSettings, stored
from tests.support.shared import DATA

RATE = 1000
SIGNAL = emgd.Signal(RATE, ("1", "2"), ("", ""))
COMMANDS = ("left", "right", "both")
UNCALIBRATED = """[sites.l]
device = "body"
[sites.r]
device = "body"
channel = 2
[pairs.shoulders]
left = "l"
right = "r"
"""
ACTIVE = 100.0
"""The RMS of the stronger side's calibrating contraction."""


@dataclass(frozen=True)
class Muscle:
    """In units of its calibrating contraction, which is not among its `bursts`. Each starts at its onset."""

    rest: np.ndarray
    calibrating: np.ndarray
    bursts: list
    real: bool = False


class Motion(NamedTuple):
    command: str
    start: int
    """The first muscle's onset, in samples."""
    stop: int
    """Where the first of them is let go."""


def people():
    return sorted({"_".join(p.stem.split("_")[:2]) for kind in ("bpr", "splice") for p in _files(kind)})


@cache
def muscles(person):
    return [_recorded(path) for path in _files(person)]


@cache
def trapezii():
    """Four people's, standing, so that their rest has postural tone."""
    return [_recorded(path) for path in sorted(Path(DATA / "daily").glob("shoulder_*.npz"))]


def simulated(seed, ratio=15):
    rng = np.random.default_rng(seed)
    rise = np.minimum(np.arange(3 * RATE) / 80, 1)
    bursts = [_noise(rng, 3 * RATE) * rise for _ in range(4)]
    return Muscle(_noise(rng, 5 * RATE) / ratio, bursts[0], bursts[1:])


class Shoulders:
    """`crosstalk` is the share of each muscle that reaches the other's sensor, `coherent` or as unrelated
    signal of the same strength. `heart` is the R wave over the weaker side's contraction (RMS), and
    `balance` is the left side's strength over the right's.
    """

    def __init__(self, left, right, seed=0, crosstalk=0.15, coherent=True, heart=1.5, balance=1.0):
        self.muscles, self.rng = (left, right), np.random.default_rng(seed)
        self.gains = ACTIVE * np.array([min(balance, 1), min(1 / balance, 1)])
        self._crosstalk, self._coherent = crosstalk, coherent
        self._heart = heart * self.gains.min() * np.array([1, 0.6])
        self._at = int(self.rng.integers(100_000))
        self._efforts, self._last = np.zeros(2), np.zeros((1, 2))
        self._steady = [_level(m.calibrating[RATE // 2 :]) for m in self.muscles]

    @classmethod
    def anyone(cls, seed=0, **options):
        """Real muscles if there are any. It is for a benchmark that says which it got, and never for a test."""
        if not (known := people()):
            return cls(simulated(2 * seed), simulated(2 * seed + 1), seed, **options)
        strongest = sorted(muscles(known[seed % len(known)]), key=lambda muscle: muscle.rest.std())
        return cls(*strongest[:2], seed, **options)

    def emit(self, count, left=0.0, right=0.0):
        """The next [count, 2] samples. An effort of 1 is the calibrating contraction; it takes 60 ms to reach."""
        reach = np.arange(1, count + 1)[:, None] / (0.06 * RATE)
        efforts = self._efforts + np.clip(np.array([left, right]) - self._efforts, -reach, reach)
        self._efforts = efforts[-1]
        return self.mix(efforts * np.column_stack([self._loop(x, count) for x in self._steady]))

    def mix(self, work, unrest=1.0):
        """What the sensors read, given each muscle's own signal as [samples, 2]."""
        count, work = len(work), work * self.gains
        if self._coherent:  # a little later and duller, as through tissue
            leak = (work + np.vstack([self._last, work[:-1]]))[:, ::-1] / 1.7
        else:
            strength = np.sqrt(np.abs(ndimage.uniform_filter1d(work**2, 40, axis=0)))
            leak = strength[:, ::-1] * _noise(self.rng, count)[:, None]
        rest = np.column_stack([self._loop(m.rest, count) for m in self.muscles]) * self.gains
        beat = _heartbeat(self.muscles[0].real)
        heart = beat[np.arange(self._at, self._at + count) % len(beat), None] * self._heart
        self._at, self._last = self._at + count, work[-1:]
        return work + self._crosstalk * leak + rest * unrest + heart

    def takes(self):
        """For each side, a rest and its calibrating contraction."""
        takes = {}
        for side, name in enumerate(("left", "right")):
            work = np.zeros((len(self.muscles[side].calibrating), 2))
            work[:, side] = self.muscles[side].calibrating
            takes[name] = self.mix(np.zeros((4 * RATE, 2))), self.mix(work)
        return takes

    def calibrated(self, device="body", method="adaptive", sites_only=False):
        """The sites by name, and their pair."""
        takes, sites = self.takes(), {}
        chain = {"detector": "threshold", "preset": "shoulder"} if method == "plain" else {}
        for channel, name in enumerate(takes, 1):
            keys = {"device": device, "channel": channel, **chain}
            sites[name] = SiteSettings(**keys, **stored(SiteSettings(**keys).calibrate(*takes[name], SIGNAL)))
        keys = {"left": "left", "right": "right", "method": method}
        found = {} if sites_only else PairSettings(**keys).calibrate(sites, takes, SIGNAL)
        return sites, PairSettings(**keys, **found)

    def tables(self, device, **options):
        """The same as TOML, for a profile."""
        sites, pair = self.calibrated(device, **options)
        text = ""
        for place, table in {
            **{("sites", n): s for n, s in sites.items()},
            ("pairs", "shoulders"): pair,
        }.items():
            text = with_values(text, place, table.model_dump(mode="json", exclude_unset=True))
        return text

    def trials(self, count, lag_s=0.15, strengths=(0.7, 1.4), tired=0.0, drift=1.0):
        """A recording of `count` motions, a third of each kind.

        Each burst is brought to a strength within `strengths`, or left as it was recorded if that is None.
        A `tired` muscle keeps that share of its contraction from its first motion on. Rest grows `drift` times.
        """
        rng, motions, at = self.rng, [], 2 * RATE
        work, tension = np.zeros((2, (5 * count + 4) * RATE, 2))
        for command in rng.permutation(np.resize(COMMANDS, count)).tolist():
            sides = rng.permutation([0, 1]) if command == "both" else [COMMANDS.index(command)]
            length, stops = round(rng.uniform(0.5, 1.5) * RATE), []
            for side, lag in zip(sides, [0, round(rng.uniform(0, lag_s) * RATE)], strict=False):
                bursts = self.muscles[side].bursts
                burst = bursts[rng.integers(len(bursts))][:length]
                if strengths:
                    burst = burst * rng.uniform(*strengths) / burst.std()
                fade = np.minimum(np.arange(len(burst), 0, -1) / 40, 1)
                work[at + lag : at + lag + len(burst), side] = burst * fade
                stops.append(at + lag + len(burst))
                tension[at + lag : stops[-1], side], tension[stops[-1] :, side] = 0, tired
            motions.append(Motion(command, at, min(stops)))
            at = max(stops) + round(rng.uniform(2, 3) * RATE)
        work = work[:at] + tension[:at] * np.column_stack([self._loop(x, at) for x in self._steady])
        return self.mix(work, np.linspace(1, drift, at)[:, None]), motions

    def _loop(self, x, count):
        """Forwards and then backwards, so that there is no join."""
        turn = np.arange(self._at, self._at + count) % (2 * len(x))
        return x[np.minimum(turn, 2 * len(x) - 1 - turn)]


def _files(prefix):
    return sorted(Path(DATA / "switch").glob(f"{prefix}_*.npz"))


def _recorded(path):
    d = np.load(path)
    fs = round(float(d["fs"]))
    x = signal.resample_poly(d["x"][:, int(d["channel"])].astype(float), RATE, fs, padtype="mean")
    x = signal.sosfiltfilt(signal.butter(2, 15, "hp", fs=RATE, output="sos"), x)
    rest, calibrating = (x[slice(*d[key] * RATE // fs)] for key in ("cal_rest", "cal_active"))
    spans = zip(d["ref_onsets"] * RATE // fs, d["offsets"] * RATE // fs, strict=True)
    bursts = [x[a:b] for a, b in spans if a >= d["score_from"] * RATE // fs and b - a >= 0.3 * RATE]
    size = calibrating.std()
    return Muscle(rest / size, calibrating / size, [burst / size for burst in bursts], real=True)


def _level(x):
    """Without its slow changes of strength."""
    return x / np.sqrt(ndimage.uniform_filter1d(x * x, RATE // 2))


def _noise(rng, count):
    x = signal.sosfilt(signal.butter(2, [30, 250], "bp", fs=RATE, output="sos"), rng.normal(size=count))
    return x / 0.67


@cache
def _heartbeat(real):
    """With an R wave of 1."""
    if real:
        x = np.load(DATA / "switch" / "noise_ecg.npz")["x"][:, 0].astype(float)
        x -= np.median(x)
        return x / np.percentile(x, 99.8)
    t = (np.arange(round(0.8 * RATE)) / RATE - 0.4) / 0.012
    return (1 - t * t) * np.exp(-t * t / 2)
