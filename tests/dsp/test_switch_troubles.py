"""The kinds of failure that real recordings showed, each in a simulation. The benchmark gives their rates."""

import numpy as np
import pytest

from emgd.dsp import Switch
from tests.dsp.test_switch import RATE, calibrated, emg, presses


def seconds(switch, plan, rate=RATE, envelope=False):
    """The whole second of each edge: presses and releases in turn."""
    return [edge.sample // rate for edge in switch.process(emg(plan, rate, envelope))]


def test_a_muscle_that_stops_relaxing_at_once_still_releases():
    assert seconds(calibrated(active=30), [(1, 1), *[(2, 30), (3, 7)] * 3]) == [1, 3, 6, 8, 11, 13]


def test_a_release_by_a_drop_is_dated_from_the_drop():
    _, release = calibrated(active=30).process(emg([(1, 1), (2, 30), (3, 7)]))
    assert release.onset == pytest.approx(3000, abs=50)


def test_a_jump_in_tone_is_let_go_and_becomes_rest():
    edges = calibrated(active=30).process(emg([(1, 1), (10, 7), *[(1, 30), (3, 7)] * 3]))
    assert [edge.sample // RATE for edge in edges] == [1, 4, 11, 12, 15, 16, 19, 20]
    assert [edge.forced for edge in edges] == [False, True, *[False] * 6]


@pytest.mark.parametrize(
    "hold",
    [
        [(50, 14)],
        [(2, 30), (48, 15)],
        [(2, 300), (48, 30)],
        [*((1, a) for a in np.geomspace(30, 13, 20)), (30, 13)],
    ],
    ids=["weak", "halved", "after a spasm", "sagging"],
)
def test_a_hold_stays_held(hold):
    assert seconds(calibrated(200, active=30), [(1, 1), *hold, (1, 1)], 200) == [1, 51]


def test_a_tiring_muscle_is_followed():
    plan = [step for a in np.geomspace(30, 3.5, 30) for step in ((2, 1), (1, a))]
    assert len(presses(calibrated(active=30), emg(plan))) == 30


def test_a_heartbeat_that_calibration_never_saw_does_not_press():
    t = (np.arange(10 * RATE) % 800 - 400) / 6
    assert not calibrated(active=30).process(emg([(10, 1)]) + 90 * (1 - t**2) * np.exp(-(t**2) / 2))


@pytest.mark.parametrize("end", [0.5, 2])
def test_gain_may_drift_for_an_hour(end):
    x = emg([(59, 1), (1, 5)] * 60, 35, True)
    found = presses(calibrated(35, True, 5), x * np.geomspace(1, end, len(x)))
    assert [sample // 35 for sample in found] == list(range(59, 3600, 60))


@pytest.mark.parametrize("quiet", [0.1, 1])
def test_hours_of_silence_do_not_turn_small_movements_into_presses(quiet):
    switch = calibrated(10, True)
    switch.process(emg([(1, 1), (3 * 3600, quiet), (10, 1)], 10, True))
    assert seconds(switch, [*[(0.5, 1.8), (1.5, 1)] * 10, (0.5, 10)], 10, True) == [10831]


def test_what_weak_presses_taught_is_forgotten_at_rest():
    switch = calibrated(35, True, 30)
    on, _ = switch.thresholds
    switch.process(emg([(1, 1), *[(1, 8), (5, 1)] * 10], 35, True))
    assert switch.thresholds[0] < 0.7 * on
    switch.process(emg([(600, 1)], 35, True))
    assert switch.thresholds[0] == pytest.approx(on, rel=0.05)


def test_noise_that_grows_for_minutes_does_not_leave_a_faint_muscle_unheard():
    switch = calibrated(100, True, 2.5)
    x = emg([*((10, a) for a in np.linspace(1, 1.8, 30)), (600, 1.8), (1, 3)], 100, True)
    assert [sample // 100 for sample in presses(switch, x)] == [900]


def test_a_slow_sensor_keeps_its_whole_band():
    low, high = Switch.calibrate(emg([(30, 1)], 200), emg([(30, 10)], 200), 200).calibration.weights
    assert low == pytest.approx(high, rel=0.35)
