import numpy as np
import pytest

from emgd.profile.edit import with_values
from emgd_wheelchair.arena import CORRIDOR, RADIUS, Course
from tests.plugins.wheelchair.body import FAULTS, LENGTHS_S, Body, shipped_profile, simulated_shoulders
from tests.plugins.wheelchair.driver import ByKeyboard, ByShoulder, corners
from tests.plugins.wheelchair.rig import Rig
from tests.support.shoulders import RATE


@pytest.mark.parametrize("course", ["obstacles", "maze"])
def test_a_simulated_driver_finishes_through_the_whole_pipeline(course):
    shoulders = simulated_shoulders()
    body = Body(shoulders, shipped_profile(shoulders, course=course), step_s=0.06)
    assert body.arm()
    run = ByShoulder(body).finish()
    assert run
    body.tense(None, 3.1)
    keyed = ByKeyboard(body.rig).finish()
    assert body.rig.view["arena"]["best"] == {"muscle": run, "keyboard": keyed}
    assert keyed.seconds < run.seconds


def test_whatever_the_profile_says_bad_signal_stops_a_latched_chair_within_140_ms():
    shoulders = simulated_shoulders()
    text = shipped_profile(shoulders, scheme="latched", spasm=5)
    for site in ("left", "right"):
        text = with_values(text, ("sites", site), {"flat_ms": 0})
    body = Body(shoulders, text)
    for name in ("flat", "at one rail", "between both rails", "floating lead", "garbled"):
        body.tense(None, 1.2)
        body.rig.output.arm()
        body.tense(None, 1.1)
        body.tense("right", 0.5)
        body.tense(None, 0.4)
        assert body.rig.going == ["forward"], name
        body.tense(None, 0.14, lambda x, name=name: FAULTS[name](x, np.arange(len(x)) / RATE))
        assert (body.rig.state, body.rig.going) == ("disarmed", []), name


def test_steering_that_spells_the_arming_pattern_does_not_undo_a_disarm():
    shoulders = simulated_shoulders()
    body = Body(shoulders, shipped_profile(shoulders), step_s=0.06)
    body.tense(None, 2)
    body.rig.output.arm()
    body.tense(None, 1.2)
    assert body.rig.state == "armed"
    *most, last = (LENGTHS_S[word] for word in body.profile.sites["left"].patterns["arm"].split())
    for seconds in most:
        body.tense(None, 0.6)
        body.tense("left", seconds)
    body.rig.output.disarm()
    body.tense(None, 0.6)
    body.tense("left", last)
    body.tense(None, 2.8)
    assert (body.actions, body.rig.state) == (["wheelchair.arm"], "disarmed")


def test_every_course_has_a_way():
    assert CORRIDOR == 2 * 2 * RADIUS
    courses = {Course.obstacles(seed) for seed in range(10)}
    assert len(courses) == 10
    assert all(len(course.blocks) == 6 and corners(course) for course in courses)


def test_the_papers_speeds(tmp_path):
    rig = Rig(tmp_path).drive()
    before = rig.view["arena"]["y"]
    rig.hold("both", 2)
    assert before - rig.view["arena"]["y"] == pytest.approx(60, abs=0.2)
    rig.rest(0.3)
    rig.hold("right", 1.6)
    before = rig.view["arena"]["heading"]
    rig.hold("right", 1)
    assert rig.view["arena"]["heading"] - before == pytest.approx(90, abs=0.2)


def test_a_collision_stops_a_latched_chair_until_the_next_command(tmp_path):
    rig = Rig(tmp_path, scheme="latched", course="maze", latch_timeout=60).drive()
    rig.rest(12)
    arena = rig.view["arena"]
    assert (rig.state, rig.going, arena["run"].collisions) == ("armed", [], 1)
    assert arena["y"] == pytest.approx(5 * CORRIDOR + RADIUS, abs=1)
    rig.hold("left", 1.5)
    assert rig.view["arena"]["y"] > arena["y"] + 5


def test_a_simulated_sensor_may_drive_the_simulator(tmp_path):
    rig = Rig(tmp_path)
    rig.hold(None, 0.2, live=False)
    rig.output.arm()
    rig.hold(None, 1.1, live=False)
    rig.hold("both", 1, live=False)
    assert rig.going == ["forward"]


def test_keys_never_reach_a_real_chair(connect):
    rig, chair = connect("roboteq")
    rig.arm()
    for message in ({"shown_at": rig.view["at"], "keys": ["forward"]}, {"keys": 3}, {"shown_at": "now"}):
        rig.output.hear(message)
        rig.host.sense(rig.output, None, 0.1, pair=True)
        assert (rig.state, chair.moving) == ("armed", False)
