"""Calibration works out what it is looking at. The signals are synthetic."""

from pathlib import Path

import numpy as np
import pytest
import tomli

from emgd import Signal
from emgd.apps.cli.app import invoke
from emgd.apps.editor.model.quality import judge
from emgd.calibration.candidates import rank
from emgd.calibration.guide import CUES, Guide
from emgd.calibration.recognition import recognise
from emgd.plugin.registry import Registry
from emgd.profile.parse import load
from emgd.profile.site import SiteSettings, stored
from emgd.recordings import Writer
from emgd_serial.protocols.lines import Lines
from tests.support.daemon import profile_text, write_profile
from tests.support.shared import DATA, needs_data

HOBBY = Path(__file__).parents[1] / "samples" / "hobby"
STREAMS = {  # the rate, the muscle's channels, and what must be said
    "time_first": (250, [2], "Channel 1 is a clock and channel 2 follows the muscle"),
    "plotter_limits": (10, [3], "Channel 1 is a constant and channel 3"),
    "squared_quiet": (500, [1], "This is squared or rectified EMG, so `envelope` is now true"),
    "squared_gated": (250, [1], "looks the same when it has failed"),
    "envelope_zero_rest": (250, [1], "looks the same when it has failed"),
    "equals": (10, [1], "This is an envelope"),
    "dash": (10, [1], "This is an envelope"),
    "clock": (10, [1], "This is an envelope"),
    "two_lines": (10, [1, 2], "This is an envelope"),
    "unit_lines": (10, [1, 2], "This is an envelope"),
}


def record(path, rate, samples):
    names = tuple(str(n + 1) for n in range(samples.shape[1]))
    with Writer(path, signal := Signal(rate, names, ("",) * len(names))) as writer:
        writer.write(samples)
    return signal


def presses(site, signal, samples):
    return [e.sample / signal.rate for e in site.build(signal).process(samples) if e.kind == "press"]


@pytest.mark.parametrize("name", STREAMS)
def test_a_sketch_is_calibrated_and_then_presses_once_a_pass(name, tmp_path, capsys):
    rate, channels, words = STREAMS[name]
    samples = Lines().feed(b"\n" + (HOBBY / f"stream_{name}.txt").read_bytes())
    signal = record(tmp_path / "r.csv", rate, samples)
    path = write_profile("mine", profile_text("p", site="envelope = false", calibrated=False))
    assert invoke(["calibrate", "--from", str(tmp_path / "r.csv")]) == 0
    assert words in capsys.readouterr().out
    site = load(path, Registry()).sites["forearm"]
    assert site.channel in channels and site.envelope == (name != "time_first")
    assert presses(site, signal, np.vstack([samples] * 3)) == pytest.approx([3.2, 11.2, 19.2], abs=0.25)


def cued(rate, columns):
    """`columns` makes the channels from the seconds, whether the cue is to tense, and raw EMG."""
    tense = np.concatenate(
        [[cue.kind == "tense"] * round(cue.seconds * rate) for cue in CUES] + [[False] * 9]
    )
    noise = np.random.default_rng(1).normal(size=len(tense))
    samples = np.column_stack(columns(np.arange(len(tense)) / rate, tense, noise * (3 + 37 * tense)))
    guide = Guide(Signal(rate, tuple(map(str, range(samples.shape[1]))), ("",) * samples.shape[1]))
    guide.add(samples.astype(float))
    return guide


def smooth(raw):
    return np.convolve(np.abs(raw), np.ones(25) / 25)[: len(raw)]


NO_MUSCLES = {
    "microseconds": lambda t, tense, raw: np.rint(1e6 * t + 4 * np.rint(raw / 40)),
    "16-bit milliseconds": lambda t, tense, raw: np.rint(1000 * t + 55_000) % 65_536,
    "whole seconds": lambda t, tense, raw: np.floor(t),
    "a byte's counter": lambda t, tense, raw: np.arange(len(t)) % 256,
    "a tally of contractions": lambda t, tense, raw: np.cumsum(np.diff(tense * 1, prepend=0) > 0),
    "warming": lambda t, tense, raw: 20 + t + np.sin(90 * t) / 9,
    "a limit": lambda t, tense, raw: 0 * t + 1023,
}


@pytest.mark.parametrize("envelope", [False, True])
@pytest.mark.parametrize("name", NO_MUSCLES)
def test_what_is_no_muscle_is_never_calibrated(name, envelope):
    guide = cued(250, lambda *made: [NO_MUSCLES[name](*made), 512 + made[2]])
    best, other = rank(
        SiteSettings(device="a", envelope=envelope), guide.signal, guide.stretches, guide.after
    )
    assert (best.site.channel, best.kind, other.calibration) == (2, "raw", None)


KINDS = {
    "raw": ("raw", lambda raw: np.rint(512 + raw)),
    "raw about zero": ("raw", lambda raw: raw / 1000),
    "rectified": ("power", np.abs),
    "the upper half": ("power", lambda raw: np.rint(raw).clip(0)),
    "squared": ("power", lambda raw: np.rint(raw) ** 2),
    "squared and gated": ("power", lambda raw: np.where(raw**2 > 400, np.rint(raw) ** 2, 0)),
    "squared past 16 bits": ("power", lambda raw: (np.rint(2 * raw) ** 2 + 32_768) % 65_536 - 32_768),
    "an envelope": ("envelope", lambda raw: 300 + smooth(raw)),
    "a gated envelope": ("envelope", lambda raw: np.rint(smooth(raw) - 8).clip(0)),
}


@pytest.mark.parametrize("name", KINDS)
def test_each_kind_is_recognised_and_presses_for_each_cue(name):
    kind, made = KINDS[name]
    guide = cued(500, lambda t, tense, raw: [made(raw)])
    [found] = rank(
        SiteSettings(device="a", envelope=kind == "raw"), guide.signal, guide.stretches, guide.after
    )
    assert found.kind == kind
    site = SiteSettings(device="a", envelope=found.site.envelope, **stored(found.calibration))
    assert presses(site, guide.signal, guide.samples) == pytest.approx([9.1, 14.1, 19.1], abs=0.15)


def test_a_sketchs_own_verdict_gives_way_to_the_level_that_it_came_from():
    guide = cued(250, lambda t, tense, raw: [smooth(raw) > 31, 40 + smooth(raw)])
    level, state = rank(SiteSettings(device="a"), guide.signal, guide.stretches)
    assert (level.site.channel, state.kind, state.calibration) == (2, "state", None)


def two_sites(tmp_path, first):
    t, random = np.arange(1500) / 250, np.random.default_rng(0)
    muscles = random.normal(size=(1500, 2)) * (1 + np.outer(t >= 3, [20, 10]))
    record(tmp_path / "r.csv", 250, np.column_stack([first(t), muscles]))
    text = profile_text("p", calibrated=False) + '\n[sites.other]\ndevice = "arm"\nchannel = 2\n'
    return write_profile("mine", text), invoke(["calibrate", "--from", str(tmp_path / "r.csv")])


def test_two_sites_both_move_past_a_clock(tmp_path):
    path, status = two_sites(tmp_path, lambda t: 1000 * t)
    assert (status, [site["channel"] for site in tomli.loads(path.read_text())["sites"].values()]) == (
        0,
        [2, 3],
    )


def test_a_dead_sensor_does_not_take_the_next_muscle(tmp_path, capsys):
    path, status = two_sites(tmp_path, lambda t: 0 * t)
    assert status and "flat on channel 1" in capsys.readouterr().err and "active" not in path.read_text()


def test_a_slow_sketch_is_warned_of_and_ours_offered(tmp_path, capsys):
    levels = np.array([[40], [38], [41]] * 3 + [[39]] + [[600], [640], [590]] * 4, float)
    signal = record(tmp_path / "r.csv", 3.3, levels)
    write_profile("mine", profile_text("p", calibrated=False))
    assert invoke(["calibrate", "--from", str(tmp_path / "r.csv")]) == 0
    for text in (capsys.readouterr().out, judge(levels, signal, False).text):
        assert "shorter than about 0.6 s" in text and "emgd's own sketch" in text


@pytest.mark.parametrize(
    ("name", "tone", "words"),
    [
        ("time_first", "good", "looks good"),
        ("squared_quiet", "good", "looks good"),
        ("squared_gated", "warning", "so tense the muscle"),
        ("plotter_limits", "warning", "Channel 3: The signal looks good"),
    ],
)
def test_the_wizards_verdict_on_a_sketch_at_rest(name, tone, words):
    decoder, rate = Lines(), STREAMS[name][0]
    samples = decoder.feed((HOBBY / f"stream_{name}.txt").read_bytes())[: int(2.5 * rate)]
    verdict = judge(samples, Signal(rate, decoder.channels, ("",) * len(decoder.channels)), False)
    assert verdict.tone == tone and words in verdict.text


@needs_data
def test_real_recordings_are_recognised_as_they_are_and_when_squared():
    for file in sorted((DATA / "switch").glob("*.npz")):
        if "cal_rest" in (saved := np.load(file)):
            x = saved["x"][:, int(saved["channel"])].astype(float)
            rest, active = (x[slice(*np.ravel(saved[key])[:2])] for key in ("cal_rest", "cal_active"))
            if saved.get("is_envelope"):
                assert recognise(rest, active) in ("envelope", "power"), file.name
            else:
                squared = (np.rint(3 * (each - np.median(x)) / rest.std()) ** 2 for each in (rest, active))
                assert recognise(rest, active) == "raw" and recognise(*squared) in ("envelope", "power"), (
                    file.name
                )
