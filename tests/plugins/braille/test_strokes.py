"""The interpreter, on simulated signal."""

from functools import cache
from operator import itemgetter

import numpy as np
import pytest
from scipy import signal

from emgd import EmgdError
from emgd.runtime.dispatch.block import Block
from emgd.runtime.dispatch.joining import Joiner
from emgd.testing import Host
from emgd_braille.demo import hands
from emgd_braille.interpreter import Braille
from emgd_braille.prosody import analyse
from emgd_braille.settings import BrailleSettings
from tests.support import braille, shoulders
from tests.support.braille import errors, find, signal_of
from tests.support.shared import needs_data

METHODS = ("adaptive", "10%", "20%")
CELLS = ["1", "123456", "25", "346", "6", "1245"]


@cache
def trial(**options):
    return braille.trial(braille.simulated(), **{"count": 24} | options)


def noise(seconds, channels=1, seed=0):
    return np.random.default_rng(seed).normal(size=(round(1000 * seconds), channels))


def events(folder, samples, sizes=(250,), notices=None, **settings):
    """As (sample, kind, details)."""
    host = Host(folder, notices=[] if notices is None else notices)
    interpreter, found, at = host.make(Braille, **settings), [], 0
    interpreter.open(signal_of(samples))
    for size in np.resize(sizes, len(samples)):
        block = samples[at : at + size]
        for row, kind, details in interpreter.process(block):
            assert 0 <= row < len(block)
            assert kind in Braille.events(interpreter.settings)
            found.append((at + row, kind, details))
        if (at := at + size) >= len(samples):
            return found
    return found


def test_strokes_come_with_their_prosody(tmp_path):
    samples, spans, _ = trial()
    found = events(tmp_path, samples)
    at, strokes = zip(
        *[(sample / 1000, details) for sample, kind, details in found if kind == "stroke"], strict=True
    )
    column = {name: np.array([stroke.get(name, np.nan) for stroke in strokes]) for name in strokes[1]}
    gaps = spans[1:, 0] - spans[:-1, 1]
    assert column["onset_s"] == pytest.approx(spans[:, 0], abs=0.035)
    assert column["duration_s"] == pytest.approx(np.diff(spans)[:, 0], abs=0.045)
    assert column["gap_s"][1:] == pytest.approx(gaps, abs=0.05)
    assert at - column["delay_s"] == pytest.approx(column["onset_s"], abs=0.002)
    assert max(at - spans[:, 1]) < 0.06
    assert [kind for _, kind, _ in found].count("pause") == (gaps > 0.3).sum() + 1


def test_strength_follows_the_effort():
    samples, _, strengths = trial(modules=1)
    assert np.corrcoef(strengths, [stroke.strength for stroke in find(samples)])[0, 1] > 0.75


@pytest.mark.parametrize("method", METHODS)
def test_the_size_of_blocks_changes_nothing(tmp_path, method):
    samples = trial(lead_s=0.1).samples.copy()
    samples += 40 * np.sin(np.arange(len(samples)) * 2 * np.pi * 0.05)[:, None]
    samples[1500:1503, 0] = samples[2000:2100] = np.nan
    samples[2900:3300, 1] = 7
    whole = events(tmp_path, samples, [len(samples)], method=method)
    assert {kind for _, kind, _ in whole} == {"stroke", "pause", "fault"}
    assert events(tmp_path, samples, [1, 3, 0, 17, 2, 130], method=method) == whole


@pytest.mark.parametrize(
    ("options", "rate", "gain", "offset"),
    [
        ({"lead_s": 0.0}, 1000, 1e-7, 0),
        ({"modules": 1}, 2000, 300, 32768),
        ({"pace": 2, "count": 10}, 500, 1, -5000),
        ({"pace": 9}, 8000, 1, 0),
        ({}, 200, 1, 0),
    ],
)
def test_any_start_pace_rate_and_unit(options, rate, gain, offset):
    samples, spans, _ = trial(**options)
    samples = samples[::5] if rate == 200 else signal.resample_poly(samples, rate, 1000)
    assert max(errors(find(gain * samples + offset, rate), spans)) <= (1 if rate == 200 else 0)


def test_a_recording_may_be_short_and_end_within_a_stroke():
    samples, spans, _ = trial(lead_s=0.1)
    assert errors(find(samples[: round(1000 * spans[3, 1])]), spans[:4]) == (0, 0)
    assert find(samples[:3]) == find(samples[:40]) == []


@pytest.mark.parametrize("name", braille.DERIVATIONS)
def test_both_derivations(name):
    samples, spans, _ = trial(electrodes=True)
    assert errors(find(samples, **braille.DERIVATIONS[name]), spans) == (0, 0)


def test_the_papers_thresholds_are_shares_of_the_greatest_iemg():
    samples = noise(4, 4) / 100
    for start, strength in [(1200, 0.06), (1700, 1), (2200, 0.15), (2700, 0.5)]:
        samples[start : start + 120] += strength * noise(0.12, 4, seed=1)
    found = {m: analyse(lambda: [samples], signal_of(samples), BrailleSettings(method=m)) for m in METHODS}
    assert {m: len(each.strokes) for m, each in found.items()} == {"adaptive": 4, "10%": 3, "20%": 2}


def test_dead_modules_and_lost_samples_cost_no_stroke(tmp_path):
    samples, spans, _ = trial()
    samples = np.column_stack([samples, np.zeros(len(samples)), np.full(len(samples), np.nan)])
    samples[::37] = np.nan
    assert errors(find(samples), spans) == (0, 0)
    events(tmp_path, samples, notices=(notices := []))
    assert len(notices) == 1
    assert "A5, A6" in notices[0]


def test_a_stroke_that_clips_a_little_counts():
    samples, spans, _ = trial(modules=1)
    limit = 1.5 * samples.std()
    assert errors(find(samples.clip(-limit, limit)), spans) == (0, 0)


HUM = 200 * np.sin(np.arange(400) * 2 * np.pi * 0.05)
TROUBLES = {
    "rest": None,
    "flat": np.zeros(1500),
    "brief flat": np.zeros(100),
    "at a rail": np.full(300, 511),
    "rail to rail": 511 * np.sign(noise(0.2)[:, 0]),
    "missing": np.full(500, np.nan),
    "garbage": np.array([1e300, -np.inf] * 50),
    "spike": np.array([5000]),
    "small spike": np.array([60, -40]),
    "wide spike": np.full(5, 400),
    "step": None,
    "loose lead": HUM + noise(0.4)[:, 0],
    "knock": 500 * np.hanning(40) + noise(0.04)[:, 0],
}


@pytest.mark.parametrize("name", TROUBLES)
def test_what_no_muscle_made_is_no_stroke(name):
    for start, samples in [(1503, noise(4.1, 2)), (300, noise(3)), (1500, (noise(4) / 3).round())]:
        if TROUBLES[name] is not None:
            samples[start : start + len(TROUBLES[name])] = TROUBLES[name][:, None]
        samples[start:] += 300 * (name == "step")
        for method in METHODS[: 1 if name == "loose lead" else None]:  # a comparator may cut into its ringing
            assert find(samples, method=method) == [], (start, method)


def test_hum_hides_no_stroke_and_makes_none_of_a_spike():
    samples, spans, _ = trial(modules=1)
    t = np.arange(len(samples))[:, None] / 1000
    samples = samples + sum(200 / n * np.sin(2 * np.pi * 60 * n * t) for n in (1, 2, 3))
    samples[-603:-598] += 50_000
    assert errors(find(samples), spans) == (0, 0)


def test_idle_modules_do_not_drown_a_working_one():
    samples, spans, _ = trial(modules=1)
    found = find(np.column_stack([samples, noise(len(samples) / 1000, 15)]))
    assert errors(found, spans[1:]) in [(0, 0), (0, 1)]  # the first shows which module works


@pytest.mark.parametrize(
    ("efforts", "ms"),
    [
        pytest.param([100, 1, 20, 1], [90, 45, 70, 105], id="weak on the heels of strong"),
        pytest.param([10, 1, 3, 1], [90, 60, 80, 80], id="three times rest"),
        pytest.param([50, 3, 50, 1] * 2, [40, 20, 40, 60] * 2, id="with a hole in each"),
    ],
)
def test_awkward_pairs_of_strokes(efforts, ms):
    effort = np.r_[np.ones(1200), np.tile(np.repeat(efforts, ms), 15)]
    assert len(find(noise(len(effort) / 1000) * effort[:, None])) == 30


def test_a_change_of_pace_costs_no_stroke():
    slow, fast = trial(pace=2.5, count=10), trial(lead_s=0.1)
    spans = np.vstack([slow.spans, fast.spans + len(slow.samples) / 1000])
    assert errors(find(np.vstack([slow.samples, fast.samples])), spans)[0] == 0


@pytest.mark.parametrize("crystal", [0.995, 1.005])
def test_keeping_two_receivers_in_step_leaves_the_strokes_alone(crystal):
    samples, spans, _ = trial(lead_s=3)
    samples = samples + 15 * np.sin(np.arange(len(samples)) * 2 * np.pi * 0.05)[:, None]
    arms = {"left": samples[:, :2], "right": signal.resample(samples[:, 2:], round(len(samples) * crystal))}
    sent = [
        ((at + 16) / len(arm) * len(samples) / 1000, name, arm[at : at + 16])
        for name, arm in arms.items()
        for at in range(0, len(arm) - 16, 16)
    ]
    joiner = Joiner(list(arms))
    blocks = [joiner.add(name, Block(signal_of(x), x, at)) for at, name, x in sorted(sent, key=itemgetter(0))]
    joined = np.vstack([block.samples for block in blocks if block])
    assert len(joined) < max(map(len, arms.values())) - 30  # so samples were dropped
    assert errors(find(joined, 1000 * min(crystal, 1)), spans) == (0, 0)


def test_a_restless_muscle_after_strokes_makes_no_more():
    effort = np.r_[
        np.ones(1200), np.tile(np.r_[np.full(90, 100), np.ones(70)], 2), np.tile([4] * 60 + [1] * 90, 20)
    ]
    assert len(find(noise(len(effort) / 1000) * effort[:, None])) == 2


def chords(found):
    cells, dots = [], ""
    for _, kind, details in found:
        if kind.startswith("finger"):
            dots += kind[-1]
        elif kind == "stroke":
            assert details["fingers"] == len(dots)
            cells, dots = [*cells, dots], ""
    return cells


def test_fingers_are_told_apart_whatever_their_gains(tmp_path):
    samples, gains = hands.perform([CELLS], "123456"), [1, 5, 1, 0.3, 1, 1]
    assert chords(events(tmp_path, samples, fingers=True)) == CELLS
    assert chords(events(tmp_path, samples * gains, fingers=True, strengths=gains)) == CELLS


@pytest.mark.parametrize(("share", "typed"), [(0.2, "1"), (0.36, ""), (0.6, "12")])
def test_a_doubtful_finger_types_nothing(tmp_path, share, typed):
    samples = noise(2, 6) / 100
    samples[1500:1600, :2] += noise(0.1, seed=1) * [1, share]
    assert chords(events(tmp_path, samples, fingers=True)) == [typed]


@pytest.mark.parametrize("bad", [np.nan, 0.0, np.sign(noise(0.3))[:, 0]], ids=["missing", "flat", "clipped"])
def test_one_bad_finger_spoils_the_whole_chord(tmp_path, bad):
    samples = hands.perform([["123"], ["123"], ["45"]], "123456")
    samples[2100:2400, 1] = bad
    found = events(tmp_path, samples, fingers=True)
    assert chords(found) == ["123", "45"]
    assert "fault" in [kind for _, kind, _ in found]


@pytest.mark.parametrize(("lengths", "wakes"), [([1000, 1000, 200, 1000], 1), ([1000, 200, 200, 1000], 0)])
def test_long_strokes_wake_and_type_nothing(tmp_path, lengths, wakes):
    effort = np.concatenate(
        [np.ones(1500), *(np.r_[np.full(n, 20), np.ones(400)] for n in lengths), np.ones(1200)]
    )
    found = events(tmp_path, noise(len(effort) / 1000, 6) * effort[:, None], fingers=True)
    assert [kind for _, kind, _ in found].count("wake") == wakes
    assert chords(found) == ["123456" if length < 700 else "" for length in lengths]


@pytest.mark.parametrize(
    ("settings", "rate", "said"),
    [
        ({}, 100, "too slow"),
        ({"channels": [5]}, 1000, "no channel 5"),
        ({"channels": ["A9"]}, 1000, "no channel 'A9'"),
        ({"channels": [1, "A1"]}, 1000, "twice"),
        ({"derivation": "tripolar"}, 1000, "takes 3 channels"),
        ({"fingers": True}, 1000, "six modules"),
    ],
)
def test_a_signal_that_does_not_suit_is_refused(settings, rate, said):
    with pytest.raises(EmgdError, match=said):
        find(noise(1, 4), rate, **settings)


@needs_data
def test_real_bursts_are_counted_within_two_in_a_hundred():
    trials = [braille.trial(braille.muscles_of(person), count=60) for person in shoulders.people()[1::9]]
    assert sum(sum(errors(find(samples), spans)) for samples, spans, _ in trials) <= 0.02 * 60 * len(trials)
