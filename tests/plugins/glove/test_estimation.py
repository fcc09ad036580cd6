"""Bend sensors from EMG, on a simulated hand whose fingers lag behind their muscles."""

import json
from contextlib import suppress
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter
from typer.testing import CliRunner

from emgd import EmgdError, Signal
from emgd.recordings import Writer, open_recording
from emgd.testing import Host
from emgd_glove.estimation.commands import app, channels
from emgd_glove.estimation.interpreter import Bends
from emgd_glove.estimation.model import Model
from tests.benchmarks import glove_estimation
from tests.support.glove import glove_profile
from tests.support.shared import DATA, needs_data

RATE = 400
SIGNAL = Signal(RATE, ("a", "b", "index", "middle"), ("",) * 4, (-5000, 5000))
CHANNELS = "--emg", "1-2", "--sensors", "3,4"


@cache
def hand(seed, seconds=30):
    random = np.random.default_rng(seed)
    effort = np.repeat(random.choice([0, 0.5, 1], (seconds, 2)), RATE, axis=0)
    emg = 512 + (2 + 100 * effort @ [[1, 0.2], [0.2, 1]]) * random.normal(size=effort.shape)
    return np.hstack([emg, 300 + 200 * lfilter([0.008], [1, -0.992], effort, axis=0)]).round(2)


def save(path, samples):
    with Writer(path, SIGNAL) as writer:
        writer.write(samples)
    return path


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bends")
    run("train", save(folder / "train.csv", hand(0)), folder / "hand.bends", *CHANNELS)
    return folder


def score(folder, path, samples):
    return json.loads(run("evaluate", folder / "train.csv", save(path, samples), *CHANNELS, "--json"))


def test_it_explains_unseen_movement_and_not_another_s(folder, tmp_path):
    assert score(folder, tmp_path / "a.csv", hand(1))["r2"] > 0.9
    assert score(folder, tmp_path / "b.csv", np.hstack([hand(1)[:, :2], hand(2)[:, 2:]]))["r2"] < 0


def test_a_gap_and_a_still_sensor_are_left_out(folder, tmp_path):
    samples = hand(1).copy()
    samples[:, 3], samples[4000:4300] = 300.1, np.nan
    scores = score(folder, tmp_path / "a.csv", samples)
    assert scores["r2"] > 0.85
    assert scores["sensors"] == [{"name": "index", "r2": scores["r2"]}, {"name": "middle", "r2": None}]


def test_an_estimate_knows_neither_the_future_nor_the_sensors(folder, tmp_path):
    other = np.vstack([hand(1)[:5003], hand(2)[5003:]]) * [1, 1, 0, 0]
    for name, samples in (("a", hand(1)), ("b", other)):
        run(
            "estimate",
            folder / "hand.bends",
            save(tmp_path / f"{name}.csv", samples),
            tmp_path / f"{name}2.csv",
        )
    first, second = (open_recording(tmp_path / f"{name}2.csv") for name in "ab")
    assert first.signal.channels == ("index", "middle")
    assert first.read()[:5003] == pytest.approx(second.read()[:5003])
    assert first.read()[5003:] != pytest.approx(second.read()[5003:], abs=10)


@pytest.mark.parametrize(
    ("samples", "options", "cause"),
    [
        (hand(0)[: 5 * RATE], CHANNELS, "a.csv: it has 5.0 s"),
        (hand(0) * [0, 0, 1, 1], CHANNELS, "a.csv: its EMG is flat"),
        (hand(0) * [1, 1, 1, np.nan], CHANNELS, "a.csv: channel 4 has no values"),
        (hand(0), ("--emg", "1-2", "--sensors", "3-5"), "a.csv: there is no channel 5 among its 4"),
        (hand(0), ("--emg", "1-3", "--sensors", "3-4"), "channel 3 is in both"),
        (hand(0), (*CHANNELS, "--rate", "100"), "--envelope"),
    ],
    ids=["short", "flat", "empty", "absent", "both", "slow"],
)
def test_what_cannot_be_learned_is_refused_with_its_cause(tmp_path, samples, options, cause):
    with pytest.raises(EmgdError, match=cause):
        run("train", save(tmp_path / "a.csv", samples), tmp_path / "new.bends", *options)
    assert not (tmp_path / "new.bends").exists()


def test_no_model_is_overwritten(folder):
    with pytest.raises(EmgdError, match="exists already"):
        run("train", folder / "train.csv", folder / "hand.bends", *CHANNELS)


def test_a_profile_takes_a_model_only_of_its_own_sensors(folder):
    glove_profile(template="bends")
    with pytest.raises(EmgdError, match="names 3 of them"):
        run("train", folder / "train.csv", "-p", "bends", *CHANNELS)
    assert "Finger bends page" in Host(folder).make(Bends).check()[0].detail


def follow(bends, samples):
    for block in np.array_split(samples, len(samples) // 8):
        bends.process(block)
    return bends.measure()


@pytest.fixture
def host(folder):
    return Host(folder)


@pytest.fixture
def bends(host):
    bends = host.make(Bends, model="hand.bends", names=["index", "middle"])
    bends.open(SIGNAL)
    return bends


def test_live_levels_follow_the_fingers_from_the_middle(bends, folder):
    rest = Model.read(folder / "hand.bends").estimator.rest
    relaxed = 512 + 2 * np.random.default_rng(0).normal(size=(2 * RATE, 4))
    assert follow(bends, relaxed) == pytest.approx({"index": 0.5, "middle": 0.5}, abs=0.1)
    for second in np.split(hand(1)[: 10 * RATE], 10):
        levels = follow(bends, second)
        assert [levels["index"], levels["middle"]] == pytest.approx(
            0.5 + (second[-1, 2:] - rest) / (2 * (500 - rest)), abs=0.1
        )


@pytest.mark.parametrize(
    "spoil",
    [
        lambda x: x * np.nan,
        lambda x: x * 0 + 512,
        lambda x: x * 0 + [[5000], [-5000]] * 200,
        lambda x: (x - 512) * 12,
    ],
    ids=["missing", "flat", "clipped", "strange"],
)
def test_a_fault_is_no_level_and_is_told_once_it_lasts(bends, host, spoil):
    assert follow(bends, hand(1)[: 2 * RATE])
    loud = 512 + 100 * np.random.default_rng(0).uniform(-3, 3, (RATE, 4))
    assert not follow(bends, spoil(loud)) and not host.notices
    assert not follow(bends, np.tile(spoil(loud), (4, 1))) and len(host.notices) == 1


@given(
    st.lists(st.integers(1, 999), min_size=1, max_size=20, unique=True),
    st.text("0123456789-,: x", max_size=12),
)
def test_lists_of_channels(numbers, text):
    assert channels(", ".join(map(str, numbers))) == numbers
    with suppress(EmgdError):
        assert min(channels(text)) >= 1


@given(st.data())
def test_a_changed_model_opens_whole_or_is_refused(folder, data):
    tables = json.loads((folder / "hand.bends").read_text())
    tables |= {"landmarks": tables["landmarks"][:3], "weights": tables["weights"][:3]}
    key = data.draw(st.sampled_from(sorted(tables)))
    tables[key] = data.draw(
        st.sampled_from([tables[key], None, 2, -1.0, 1e300, "x", [], [0], [[1.0]], [[1, 2]] * 2])
    )
    (folder / "changed.bends").write_text(json.dumps(tables))
    try:
        model = Model.read(folder / "changed.bends")
    except EmgdError as error:
        assert ("newer emgd" in str(error)) == ((key, tables[key]) == ("version", 2))
    else:
        assert np.isfinite(next(model.follow(open_recording(folder / "train.csv")))[1]).all()


@needs_data
def test_it_beats_linear_regression_on_a_real_hand(tmp_path):
    train, test = (
        glove_estimation.load(DATA / f"gestures/nina_p02_{part}.npz") for part in ("train", "test")
    )
    assert glove_estimation.evaluate(tmp_path, train, test) > glove_estimation.linear(train, test) + 0.25
