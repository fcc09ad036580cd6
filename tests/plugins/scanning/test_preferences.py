"""Speed and place: changed by muscle or by tuning, and remembered."""

import random

import pytest

from emgd import Person
from emgd_scanning.tuning import BATCH, LONGEST_PAUSE, Tuner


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


@pytest.mark.parametrize(("fastest", "expected"), [(0.4, 0.52 / 0.65 - 0.52 / 2), (0.9, 0.9)])
def test_tuning_leaves_a_steady_user_their_reaction_over_0_65_and_is_remembered(make, fastest, expected):
    rig = make(auto_tune=True, fastest=fastest)
    for _ in range(10 * BATCH):
        rig.pick(1, reaction=0.52)
    assert step(rig) == pytest.approx(expected, abs=0.01)
    assert step(make(auto_tune=True, fastest=fastest)) == step(rig)


@pytest.mark.parametrize("start", [0.4, 3.0])
def test_tuning_finds_a_workable_step_although_late_presses_look_quick(start):
    tuner, seconds, rng, late = Tuner(1.5 * start), start, random.Random(0), []
    for _ in range(1000):
        reaction = 0.6 * rng.lognormvariate(0, 0.2)
        late.append(not 0 <= reaction - tuner.lag < seconds)
        if late[-1]:
            tuner.corrected()
        seconds = tuner.reacted((reaction - tuner.lag) % seconds + tuner.lag, seconds)
    assert sum(late[500:]) / 500 < 0.02
    assert seconds < 1.2


def test_stray_presses_do_not_slow_the_scan():
    tuner, seconds, rng = Tuner(1.5), 1.0, random.Random(0)
    for _ in range(1000):
        if stray := rng.random() < 0.35:
            tuner.corrected()
        reaction = tuner.lag + seconds * rng.random() if stray else 0.6 * rng.lognormvariate(0, 0.3)
        seconds = tuner.reacted(reaction, seconds)
    assert seconds < 1.1


def test_private_outlasts_a_restart_until_it_is_turned_off(make):
    make().choose("More", "Private")
    rig = make()
    rig.choose("t", "a")
    assert (rig.field, rig.view["text"]) == ("ta", "••")
    rig.choose("More", "Private")
    assert not make().view["private"]


def test_with_tuning_a_press_just_after_the_light_has_moved_on_still_counts(make):
    rig = make(auto_tune=True)
    for _ in range(3 * BATCH):
        rig.pick(1, reaction=0.52)
    rig.pick(0)
    rig.until(1)
    rig.wait(0.1)
    rig.do("select")
    assert rig.field.endswith("t")


def test_the_pause_before_a_page_grows_for_a_user_who_misses_the_first_row(make):
    rig = make(auto_tune=True)
    for _ in range(5):
        rig.until(2)
        rig.choose("a")
    rig.until(0)
    assert rig.view["lit"]["seconds"] > 2


def test_undetected_presses_do_not_drive_the_pause_to_its_limit(make):
    rig, rng = make(auto_tune=True, page_loops=0, loops=20, step=0.5), random.Random(0)
    for _ in range(160):
        index = rng.randrange(1, 5)
        if rng.random() < 0.3:
            rig.until(index)
            rig.until(index + 1)
        rig.pick(index, reaction=0.25)
    timing = rig.output.keyboard.method.timing
    assert timing.page_delay < LONGEST_PAUSE * timing.step / 2


def test_keys_move_by_use_only_when_the_user_accepts_and_help_stays(make):
    def rows(rig):
        return [[cell["label"] for cell in cells] for cells in rig.view["page"]["groups"]]

    rig = make()
    before = rows(rig)
    rig.choose(*["Enter"] * 30, "More", "Settings", "Most used first", "Go back", "ABC")
    assert rows(rig) == before
    rig.choose("More", "Settings", "Most used first", "Keep it")
    *letters, signs, commands = rows(make())
    assert letters == before[:-2] and signs[:3] == ["Enter", "Undo", "."]
    assert commands.index("More") < commands.index("Point") and commands.index("Help!") == before[-1].index(
        "Help!"
    )
    assert rows(make(layout="en-abc", keys_by_use=True))[-2][:2] == ["Undo", "?"]
