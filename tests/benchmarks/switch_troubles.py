"""Real recordings with one kind of trouble added, which their calibration never saw."""

from dataclasses import replace

import numpy as np
from scipy import ndimage, signal

from emgd.dsp import find_mains
from tests.benchmarks.switch_recordings import artefact, looped


def effort(r, n):
    """The calibrating contraction for `n` samples, with its slow changes of strength evened out."""
    x = r.active[len(r.active) // 3 :] - r.active.mean()
    return looped(x * r.active.std() / np.sqrt(ndimage.uniform_filter1d(x * x, round(0.3 * r.rate))), n)


def still(r):
    """Whether `r`'s rest holds no movement, which every repeat of it would bring back."""
    sizes = [np.diff(part).std() for part in np.array_split(r.rest, round(len(r.rest) / r.rate / 0.2))]
    return max(sizes) < 1.7 * np.median(sizes)


def spliced(r, plan):
    """`r`'s contraction faded in over its rest, for each (gap, length, strength), in seconds."""
    spans = np.round(np.cumsum([step[:2] for step in plan]) * r.rate).astype(int).reshape(-1, 2)
    gate = np.zeros(spans.max() + int(r.rate))
    for (a, b), (*_, strength) in zip(spans, plan, strict=True):
        gate[a:b] = strength * np.minimum(signal.windows.triang(b - a) * (b - a) / (0.02 * r.rate), 1)
    x = looped(r.rest, len(gate)) + gate * effort(r, len(gate))
    return replace(r, x=x, spans=spans, onsets=spans[:, 0], start=0, slack=(0, 0.2), ignored=(), exact=True)


def weak(r, share):
    """Every other contraction has this share of the calibrating one's strength."""
    return spliced(r, [(3, 1, 1), (3, 1, share)] * 3)


def tiring(r, share):
    """Contractions fade to this share of their strength, and stay there."""
    return spliced(r, [(3, 1, strength) for strength in np.r_[np.geomspace(1, share, 8), [share] * 4]])


def unrelaxed(r, share):
    """After the first contraction, this share of it never lets go."""
    r = spliced(r, [(3, 1.5, 1)] * 6)
    return replace(r, x=r.x + share * effort(r, len(r.x))[::-1] * (np.arange(len(r.x)) > r.spans[0, 0]))


def shaped(r, seconds, strength):
    """Three holds, each with this strength at each time from its start."""
    r = spliced(r, [(3, seconds, 1)] * 3)
    rest, t = looped(r.rest, len(r.x)), (np.arange(len(r.x)) / r.rate - 3) % (3 + seconds)
    return replace(r, x=rest + (r.x - rest) * strength(t))


def tremor(r, hertz):
    """Holds whose strength swings between a tenth and the whole."""
    return shaped(r, 3, lambda t: 0.55 + 0.45 * np.sin(2 * np.pi * hertz * t))


def added(r, noise):
    """`noise`, in units of the contraction's RMS, once scoring has begun."""
    return replace(r, x=r.x + r.active.std() * looped(noise, len(r.x)) * (np.arange(len(r.x)) >= r.start))


def hum(r):
    """Hum as strong as the contraction, which comes and goes abruptly every 7 s."""
    hertz = 49.9 if 50 in find_mains(r.rest, r.rate) else 60.1
    t = np.arange(len(r.x)) / r.rate
    return added(r, np.sqrt(2) * np.sin(2 * np.pi * hertz * t) * (t % 14 > 7))


def hiss(r, share):
    """From the second rest on, white noise at this share of the contraction's RMS."""
    r = spliced(r, [(3, 1, 1), (6, 1, 1), *[(3, 1, 1)] * 6])
    noise = share * np.random.default_rng(0).normal(size=len(r.x))
    return added(r, noise * (np.arange(len(r.x)) > 7 * r.rate))


def troubles(folder, sets):
    """Each kind's name and recordings."""
    # An eighth of these people's contraction is mostly still above their rest.
    strong = [r for r in sets["splice"] + sets["myo"][::2] if still(r)]
    mixed = strong + [r for r in sets["bpr"][::7] if still(r)]
    fast = sets["splice"] + sets["bpr"][::7]
    for part in (3, 5, 8):
        yield f"every other at 1/{part}", [weak(r, 1 / part) for r in strong]
    yield "tiring to 1/8", [tiring(r, 1 / 8) for r in strong]
    yield "rises to 1/2 over 3 s", [shaped(r, 4, lambda t: np.minimum(t / 6, 0.5)) for r in strong]
    yield "hold drops to 1/2", [shaped(r, 4, lambda t: np.where(t < 1.5, 1, 0.5)) for r in strong]
    yield "hold sags to 1/3 in 6 s", [shaped(r, 6, lambda t: 1 - t / 9) for r in strong]
    for share in (0.1, 0.2, 0.3):
        yield f"{share:.0%} never relaxes", [unrelaxed(r, share) for r in mixed]
    for hertz in (3, 5, 8):
        yield f"tremor at {hertz} Hz", [tremor(r, hertz) for r in mixed]
    for name, kind in (("heartbeat", "ecg"), ("electrode motion", "em"), ("head motion", "headmotion")):
        noise = {rate: artefact(folder, kind, rate) for rate in {r.rate for r in fast}}
        yield name, [added(r, noise[r.rate]) for r in fast]
    yield "abrupt hum", [hum(r) for r in fast]
    for share in (0.15, 0.3):
        yield f"noise jumps to {share:.0%}", [hiss(r, share) for r in mixed]


def after_an_hour(r, gain):
    """`r` over and over while the gain drifts to `gain` in an hour. Only the last time through is scored."""
    n = round(3600 * r.rate) // len(r.x) * len(r.x)
    x = np.resize(r.x, n) * np.geomspace(1, gain, n)
    return later(r, x, n - len(r.x))


def after_silence(r, hours, share):
    """The scored part of `r` after hours of its own rest at this share of its size, with no contraction."""
    quiet = np.r_[r.rest, share * np.resize(r.rest, round(hours * 3600 * r.rate))]
    return later(r, np.r_[quiet, r.x[r.start :]], len(quiet) - r.start)


def later(r, x, by):
    """`r`'s labels on a signal `x` in which everything comes `by` samples later."""
    onsets, ignored = np.where(r.onsets < 0, -1, r.onsets + by), [(a + by, b + by) for a, b in r.ignored]
    return replace(r, x=x, spans=r.spans + by, onsets=onsets, start=r.start + by, ignored=ignored)
