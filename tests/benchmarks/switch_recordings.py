"""The real recordings that a switch is scored on."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import signal

from emgd.dsp import CalibrationError, Switch, calibrate
from emgd.dsp.whitening import Frames

SETS = ["bpr", "myo", "splice", "burst", "button", "envimp", "env", "myoidle", "hum"]
# Seconds by which a press may precede the onset or trail the offset, by kind of label.
SLACK = {
    "cue": (0.5, 1.25), "splice": (0.0, 0.2), "offline": (0.3, 0.3),
    "button": (0.35, 0.5), "peak": (0.3, 0.3), "rest": (0.5, 1.25),
}  # fmt: skip
MYO_LEAD = 1.5  # these people anticipate the cue's rhythm


@dataclass(frozen=True)
class Recording:
    person: str
    x: np.ndarray
    rate: float
    envelope: bool
    rest: np.ndarray  # this and `active` calibrate
    active: np.ndarray
    spans: np.ndarray  # [contractions, 2]: each one's first and last sample, as labelled
    onsets: np.ndarray  # from which delay is counted, or -1
    start: int  # the first sample scored
    slack: tuple[float, float]
    late: float = 0.0  # s after its span at which a press still counts
    ignored: tuple = ()
    active_at: int = 0  # where `active` lies in `x`, for detectors that calibrate on their own output
    exact: bool = False  # the spans are true, so a press must also last to within 0.1 s of the end
    size: int = 0  # the samples of raw EMG behind each of a `framed` recording's


def load(folder, name, under="switch"):
    for path in sorted((folder / under).glob(f"{name}_*.npz")):
        d = dict(np.load(path))
        x, kind = d["x"][:, int(d["channel"])].astype(float), str(d["label_kind"])
        before, after = SLACK[kind]
        yield Recording(
            f"{name.removesuffix('idle')} {d.get('person', path.stem[:11])}",
            x,
            float(d["fs"]),
            "is_envelope" in d,
            x[slice(*d["cal_rest"])],
            x[slice(*d["cal_active"])],
            np.column_stack([d["onsets"], d["offsets"]]),
            d["ref_onsets"],
            int(d["score_from"]),
            (MYO_LEAD if name == "myo" else before, after),
            0.1 * (kind == "button"),
            tuple(d.get("ignore", ())),
            int(d["cal_active"][0]),
        )


def looped(x, n):
    return np.resize(np.r_[x, x[::-1]], n)


def artefact(folder, kind, rate):
    """A real heartbeat (`ecg`) with peaks of 3, or real motion (`em`, `headmotion`) with an RMS of 1."""
    source = np.load(folder / "switch" / f"noise_{kind}.npz")
    x = source["x"][:, 0].astype(float)
    x = signal.resample_poly(x - np.median(x), int(rate), int(source["fs"]))
    return x / (np.percentile(np.abs(x), 99.9) / 3 if kind == "ecg" else x.std())


def load_sets(folder):
    """The sets that the targets are for. Two repeat `splice` with an artefact, also in its calibration."""
    sets = {name: list(load(folder, name)) for name in SETS}
    for kind in ("ecg", "em"):
        noise, noisy = artefact(folder, kind, 1000), []
        for r in sets["splice"]:
            x = r.x + looped(noise, len(r.x)) * r.active.std()
            # In this set the rest comes first, and the calibrating contraction straight after it.
            rest, active, _ = np.split(x, np.cumsum([len(r.rest), len(r.active)]))
            noisy.append(replace(r, x=x, rest=rest, active=active))
        sets[f"splice+{kind}"] = noisy
    return sets


def recalibrated(r, pick):
    """`r` calibrated on the contraction whose strength `pick` (as np.argmax) selects, and all else as it was."""
    lead = round(0.5 * r.rate) * (r.slack[1] > 1)  # a cue comes before its contraction
    pieces = [r.x[a + lead : b] for a, b in r.spans if b - a - lead >= 0.15 * r.rate]
    strengths = [x.mean() if r.envelope else np.diff(x).std() for x in pieces]
    return replace(r, active=pieces[pick(strengths)]) if pieces else r


def framed(r):
    """`r` as the envelope that the switch measures of it. It is quicker, and but for hum gives the same presses."""
    calibration = Switch.calibrate(r.rest, r.active, r.rate, r.envelope).calibration
    if r.envelope or calibration.interval:
        return r
    frames = Frames(calibration, r.rate, envelope=False)
    x, rest, active = (frames.measure(frames.whole(part)) for part in (r.x, r.rest, r.active))
    hop = frames.hop
    return replace(
        r, x=x, rest=rest, active=active, rate=r.rate / hop, envelope=True, spans=r.spans // hop,
        onsets=np.where(r.onsets < 0, -1, (r.onsets + 1) / hop - 1), start=r.start // hop,
        ignored=[(a // hop, b // hop) for a, b in r.ignored], size=frames.size,
    )  # fmt: skip


def usable(r):
    try:
        calibrate(r.rest, r.active, r.rate, envelope=r.envelope)
    except CalibrationError:
        return False
    return True


def fingers(folder):
    """NinaPro's single finger movements as switches: an envelope, from the channel that rises most at first."""
    for path in sorted((folder / "gestures").glob("nina_*_train.npz")):
        d = dict(np.load(path))
        rate = float(d["fs"])
        for movement in range(1, 13, 2):
            chosen = np.isin(d["trial"], d["trial"][d["label"] == movement])
            x, moving = d["x"][chosen].astype(float), d["label"][chosen] > 0
            spans = np.flatnonzero(np.diff(moving, prepend=False, append=False)).reshape(-1, 2)
            (a, b), after = spans[0], round(1.25 * rate)
            rest, active = x[b + after : spans[1, 0] - round(0.5 * rate)], x[a:b]
            if len(rest) < rate:
                continue
            channel = np.argmax(active.mean(axis=0) / (rest.mean(axis=0) + 0.01 * x.max()))
            r = Recording(
                f"nina {path.stem.split('_')[1]}", x[:, channel], rate, True, rest[:, channel],
                active[:, channel], spans, np.full(len(spans), -1), b + after + len(rest), SLACK["cue"],
            )  # fmt: skip
            if usable(r):
                yield r


def other_days(folder):
    """Calibrated on the first day, and scored on each later one: a day's rests and contractions, joined."""
    for path in sorted((folder / "gestures").glob("days_*_train.npz")):
        parts = [np.load(path), np.load(str(path).replace("_train", "_test"))]
        x, label, day = (np.concatenate([d[key] for d in parts]) for key in ("x", "label", "session"))
        rate, first = float(parts[0]["fs"]), day == day.min()
        for movement in range(1, label.max() + 1):
            rest, active = (x[first & (label == n)].astype(float) for n in (0, movement))
            channel = np.argmax(active.std(axis=0) / rest.std(axis=0))
            size = round(1.5 * rate)  # of each trial
            for today in np.unique(day[~first]):
                quiet, tense = (
                    x[(day == today) & (label == n), channel].astype(float) for n in (0, movement)
                )
                trials = tense.reshape(-1, size)
                joined = np.concatenate([*(np.r_[quiet, trial] for trial in trials), quiet])
                ends = (len(quiet) + size) * np.arange(1, len(trials) + 1)
                yield Recording(
                    f"days {path.stem.split('_')[1]}", joined, rate, False, rest[:, channel], active[:size, channel],
                    np.column_stack([ends - size, ends]), ends - size, 0, SLACK["splice"],
                )  # fmt: skip


def restless(folder):
    """Muscles after a stroke, and shoulders with postural tone."""
    return {name: list(load(folder, name, "daily")) for name in ("stroke", "shoulder")}


def strangers(folder, name):
    """Each movement of a set of gestures as a switch: its first trial calibrates, and the others follow rests."""
    for path in sorted((folder / "gestures").glob(f"{name}_*_train.npz")):
        d = dict(np.load(path))
        rate, cuts = float(d["fs"]), np.flatnonzero(np.diff(d["trial"])) + 1
        trials = list(zip(np.split(d["x"].astype(float), cuts), d["label"][np.r_[cuts, 0] - 1], strict=True))
        quiet, *rests = (x for x, label in trials if not label)
        for movement in range(1, d["label"].max() + 1):
            first, *others = (x for x, label in trials if label == movement)
            channel = np.argmax(first.std(axis=0) / quiet.std(axis=0))
            pieces = [x[:, channel] for pair in zip(rests, others, strict=False) for x in pair]
            ends = np.cumsum([len(x) for x in pieces]).reshape(-1, 2)
            r = Recording(
                f"{name} {path.stem.split('_')[1]}", np.concatenate([*pieces, pieces[0]]), rate, False,
                quiet[:, channel], first[:, channel], ends, np.full(len(ends), -1), 0, SLACK["splice"],
            )  # fmt: skip
            if usable(r):
                yield r


def everything(sets):
    return [r for recordings in sets.values() for r in recordings]
