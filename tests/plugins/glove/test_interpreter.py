import numpy as np
import pytest

from emgd import EmgdError
from emgd.testing import Host
from emgd_glove.hand import ANGLES
from emgd_glove.interpreter import Glove
from emgd_glove.simulation import SIGNAL
from tests.support.glove import SteadyHand, exact_calibration


@pytest.fixture
def host(tmp_path):
    return Host(tmp_path)


@pytest.fixture
def glove(host):
    glove = host.make(Glove, calibration=exact_calibration().add_to(host.folder).name)
    glove.open(SIGNAL)
    return glove


def test_angles_are_levels_over_the_calibrated_range(glove, host):
    hand = SteadyHand()
    hand.bend("index", 45)
    hand.spread("middle", 20)
    assert not list(glove.process(hand.emit(200))) and glove.measure() == {}
    glove.process(hand.emit(400))
    levels = dict.fromkeys(Glove.levels(glove.settings), 0) | {"index_flexion": 0.5, "middle_abduction": 0.8}
    assert glove.measure() == pytest.approx(levels, abs=0.02)
    assert host.published[-1]["bars"][2] == {
        "title": "Index flexion",
        "low": 0,
        "high": 90,
        "degrees": 45,
        "flag": "",
    }
    assert glove.check()[0].state == "ok"


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda x: 512, "flat signal"),
        (lambda x: np.clip((x - 512) * 200, 0, 1023), "clipped"),
        (lambda x: np.nan, "no signal"),
        (lambda x: 512 + (x - 512) * 25, "out of range"),
    ],
)
def test_a_doubtful_reading_is_never_a_level(glove, host, spoil, words):
    hand = SteadyHand()
    frames = hand.emit(3000)
    frames[:, 0] = spoil(frames[:, 0])
    glove.process(frames)
    assert set(ANGLES) - set(glove.measure()) == {"index_abduction"}
    bar = host.published[-1]["bars"][3]
    assert (bar["degrees"], bar["flag"]) == (None, words)
    assert len(host.notices) == (words != "out of range")
    glove.process(hand.emit(450))
    assert set(glove.measure()) == set(ANGLES)


def test_a_gap_ends_the_levels_before_the_next_reading(glove):
    glove.process(SteadyHand().emit(600))
    glove.process(np.full((1, 7), np.nan))
    assert glove.measure() == {}


@pytest.mark.parametrize(
    ("name", "words"),
    [("", "Glove page"), ("gone.toml", "no such file"), ("\\\\pc\\c.toml", "another computer")],
)
def test_without_a_calibration_it_says_what_to_do(host, name, words):
    glove = host.make(Glove, calibration=name)
    with pytest.raises(EmgdError, match=words):
        glove.open(SIGNAL)
    assert words in glove.check()[0].detail
