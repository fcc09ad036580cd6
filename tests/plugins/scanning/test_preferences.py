"""Speed and place: changed by muscle or by tuning, and remembered."""

import random

import pytest

from emgd import Person
from emgd_scanning.tuning import BATCH, Tuner


def step(rig):
    rig.until(1)
    return rig.view["lit"]["seconds"]


def test_changes_last_until_the_therapist_changes_that_value(make):
    make(step=1).choose("More", "Settings", "Slower", "Move keyboard")
    assert step(make(step=1)) == 1.15
    assert step(make(step=1, layout="kana")) == 1
    assert step(make(step=2)) == 2
    rig = make(step=1)
    assert (step(rig), rig.view["look"]["place"]) == (1, "bottom-left")


def test_speed_keys_stay_within_the_limits(make):
    rig = make(fastest=0.8, slowest=1.1)
    rig.choose("More", "Settings", *["Faster"] * 3, "Keep it")
    assert step(rig) == 0.8
    rig.choose(*["Slower"] * 4)
    assert step(rig) == 1.1
    assert step(make(fastest=0.8, slowest=1.05)) == 1.05


@pytest.mark.parametrize("content", ["{", '{"version": 2}'])
def test_an_unreadable_file_is_reported_once_and_left_alone(make, tmp_path, content):
    path = Person().folder("scanning") / "preferences.json"
    path.parent.mkdir(parents=True)
    path.write_text(content)
    rig = make()
    rig.choose("More", "Settings", "Slower")
    assert step(rig) == 1.15
    assert path.read_text() == content
    assert len(rig.host.notices) == 1


@pytest.mark.parametrize(("fastest", "expected"), [(0.4, 0.52 / 0.65), (0.9, 0.9)])
def test_tuning_settles_on_reaction_over_0_65_and_is_remembered(make, fastest, expected):
    rig = make(auto_tune=True, fastest=fastest)
    for _ in range(4 * BATCH):
        rig.pick(1, reaction=0.52)
    assert step(rig) == pytest.approx(expected, abs=0.002)
    assert step(make(auto_tune=True, fastest=fastest)) == step(rig)


@pytest.mark.parametrize("start", [0.4, 3.0])
def test_tuning_finds_a_workable_step_although_late_presses_look_quick(start):
    tuner, seconds, rng, late = Tuner(), start, random.Random(0), []
    for _ in range(1000):
        reaction = 0.6 * rng.lognormvariate(0, 0.2)
        late.append(reaction > seconds)
        if late[-1]:
            tuner.corrected()
        seconds = tuner.reacted(reaction % seconds, seconds)
    assert sum(late[500:]) / 500 < 0.02
    assert seconds < 1.2


def test_private_outlasts_a_restart_until_it_is_turned_off(make):
    make().choose("More", "Private")
    rig = make()
    rig.choose("t", "a")
    assert (rig.field, rig.view["text"]) == ("ta", "••")
    rig.choose("More", "Private")
    assert not make().view["private"]
