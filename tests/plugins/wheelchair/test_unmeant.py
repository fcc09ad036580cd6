"""Signal that is not the driver's, or no longer is, in every scheme."""

from functools import cache

import numpy as np
import pytest

from emgd import dsp
from emgd.dsp.interference import Interference
from emgd.profile.edit import with_values
from emgd_simulator.muscle import Muscle
from tests.plugins.wheelchair.body import (
    SCHEMES,
    Added,
    Body,
    common_noise,
    hum,
    shipped_profile,
    simulated_shoulders,
)
from tests.support.shared import DATA, needs_data
from tests.support.shoulders import ACTIVE, RATE, Shoulders, simulated

INTERFERENCE = {
    "hum on the left": (lambda: hum(60, (1, 0)), "mains hum"),
    "hum on the right, off its frequency": (lambda: hum(50.4, (0, 1.3)), "mains hum"),
    "hum on both": (lambda: hum(59.7, (1, 1)), "mains hum"),
    "the same noise": (lambda: common_noise((0.3, 0.3)), "same noise"),
    "noise that is inverted, uneven and late": (lambda: common_noise((-0.3, 0.6), late=0.3), "same noise"),
}


@cache
def profile(scheme):
    """With the shortest dwell that can be set, which leaves the least time, and little help from `spasm`."""
    return shipped_profile(simulated_shoulders(), **SCHEMES[scheme][0], dwell=0.2, spasm=5)


def armed(text, shoulders=None):
    body = Body(shoulders or simulated_shoulders(), text)
    body.tense(None, 0.6)
    rearm(body)
    return body


def rearm(body):
    body.tense(None, 0.6)
    body.rig.output.arm()
    body.tense(None, 1.1)
    assert body.rig.state == "armed", body.rig.view["message"]


def moved_s(body, held, seconds, *damage):
    """Until when the chair moved, within so long."""
    steps = [body.tense(held, 0, *damage) or body.rig.going for _ in range(round(seconds / body.step_s))]
    return max((body.step_s * step for step, going in enumerate(steps, 1) if going), default=0)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_interference_never_starts_the_chair_and_disarms_it_with_the_true_cause(scheme):
    body = armed(profile(scheme))
    for name, (make, said) in INTERFERENCE.items():
        if scheme == "scan" and "on the right" in name:
            continue  # that muscle does not steer
        assert not moved_s(body, None, 1.1, make()), name
        assert body.rig.state == "disarmed" and said in body.rig.host.notices[-1], name
        rearm(body)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("name", ["hum on both", "the same noise"])
def test_interference_that_begins_in_mid_drive_does_not_keep_the_chair_going(scheme, name):
    body, forward, damage = armed(profile(scheme)), SCHEMES[scheme][1], INTERFERENCE[name][0]()
    body.tense(forward, 0.8)
    assert body.rig.going == ["forward"]
    body.tense(forward, 0.6, damage)
    assert moved_s(body, None, 1.1, damage) <= 0.3
    assert body.rig.state == "disarmed"


@needs_data
@pytest.mark.parametrize("scheme", SCHEMES)
def test_nor_does_real_hum(scheme):
    x = np.load(DATA / "switch" / "hum_r_biceps1.npz")["x"][6500:18500, 0].astype(float)
    hz = np.fft.rfftfreq(len(x), 1 / RATE)
    lines = np.fft.irfft(np.fft.rfft(x) * ((np.abs(hz - 60 * np.round(hz / 60)) <= 1) & (hz > 30)))
    body = armed(profile(scheme))
    assert not moved_s(body, None, 1.2, Added(np.outer(ACTIVE * lines / lines.std(), (1, 1))))
    assert body.rig.state == "disarmed"


def test_a_calibration_that_a_release_stored_is_guarded_too():
    text = shipped_profile(simulated_shoulders(), **SCHEMES["scan"][0])
    stored = {"rest": 6.0, "active": 100.0, "on": 19.0, "off": 14.0, "learned": {"mains": [50.0, 60.0]}}
    body = armed(with_values(text, ("sites", "left"), stored))
    assert not moved_s(body, None, 1.2, hum(60, (0.4, 0)))
    assert body.rig.state == "disarmed"


def test_a_sparse_muscle_is_no_hum_and_is_guarded_against_it():
    muscle = Muscle(RATE, 1, units=2)
    calibration = dsp.calibrate(muscle.emit(4000, 0)[:, 0], (tense := muscle.emit(4000, 0.6))[:, 0], RATE)
    assert calibration.interval

    def doubts(x):
        check = Interference(calibration, RATE)
        return {check.add(x[at : at + 20]) or check.doubt(tense=True) for at in range(0, len(x), 20)}

    assert doubts(np.vstack([muscle.emit(3000, effort) for effort in (0.3, 0.6, 1)])) == {None}
    assert "hum" in doubts(hum(50, [tense.std() / ACTIVE])(muscle.emit(1000, 0)[600:]))


def test_a_brief_burst_stops_the_chair_until_a_new_command_and_does_not_disarm():
    body = armed(profile("hold"))
    body.tense("both", 0.8)
    body.tense("both", 0.3, hum(50, (2, 0)))
    assert not moved_s(body, "both", 0.8)
    body.tense(None, 0.5)
    assert moved_s(body, "both", 0.8) and body.rig.state == "armed"


def test_cross_talk_and_a_loud_heartbeat_are_no_common_noise():
    shoulders = Shoulders(simulated(0), simulated(1), crosstalk=0.3, heart=4)
    body = armed(shipped_profile(shoulders), shoulders)
    for held, direction in (("both", "forward"), ("left", "left"), ("right", "right")):
        body.tense(held, 2)
        assert body.rig.going == [direction], body.rig.host.notices
        body.tense(None, 0.6)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(("share", "after_s"), [(0.5, 0), (0.5, 2), (0.8, 0.4), (0.8, 2), (0.95, 1.6)])
def test_on_a_link_that_falls_behind_the_chair_stops_within_300_ms_of_being_told(scheme, share, after_s):
    forward = SCHEMES[scheme][1]
    body = Body(simulated_shoulders(), profile(scheme))
    going, stop = (None, "left") if scheme == "latched" else (forward, None)

    def script():
        yield None, 1.0, 2
        body.rig.output.arm()
        yield None, 1.1, 2
        yield forward, 0.7, 2
        yield going, 0.4, 2
        assert body.rig.going == ["forward"]
        yield going, after_s, share
        yield stop, 0.28, share
        for held in [stop] * 10 + [None] * 20:  # nor does it move as the queue drains
            assert not body.rig.going
            yield held, 0.04, share if held else 3

    body.through_link(script())
