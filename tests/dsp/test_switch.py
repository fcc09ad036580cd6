from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from emgd.dsp import Calibration, Switch
from tests.benchmarks.switch_recordings import everything, load_sets
from tests.benchmarks.switch_tally import tally
from tests.support.shared import DATA, needs_data

RATE = 1000
TWICE = [(1, 1), (0.5, 10), (1, 1), (0.5, 10), (1, 1)]


def emg(plan, rate=RATE, envelope=False, seed=0):
    """Simulated signal with each (seconds, amplitude) in turn."""
    size = np.concatenate([np.full(round(seconds * rate), float(a)) for seconds, a in plan])
    noise = np.random.default_rng(seed).normal(size=len(size))
    return size * (1 + 0.05 * noise if envelope else noise)


def calibrated(rate=RATE, envelope=False, active=10, **options):
    rest, tense = emg([(3, 1)], rate, envelope, 1), emg([(2, active)], rate, envelope, 2)
    return Switch.calibrate(rest, tense, rate, envelope, **options)


def presses(switch, x):
    return [edge.sample for edge in switch.process(x) if edge.pressed]


def hum(n, frequency):
    return np.sin(2 * np.pi * frequency * np.arange(n) / RATE)


@pytest.mark.parametrize(
    ("rate", "envelope"),
    [(10, True), (34.81, True), (1000, True), *((r, False) for r in (100, 200, 500, 2048, 11025, 48000))],
)
def test_each_contraction_is_one_prompt_press_and_release(rate, envelope):
    edges = calibrated(rate, envelope).process(emg(TWICE, rate, envelope))
    assert [edge.pressed for edge in edges] == [True, False, True, False]
    for edge, truth in zip(edges, [1, 1.5, 2.5, 3], strict=True):
        # A frame of one raw sample says little, so an edge needs more of them.
        assert 0 <= edge.sample / rate - truth < (0.25 if rate == 100 else 0.15)
        assert edge.onset <= edge.sample
        assert edge.onset / rate == pytest.approx(truth, abs=0.03 + 6 / rate)


@given(st.lists(st.integers(0, 400), min_size=1, max_size=6).filter(any), st.sampled_from([200, 1000, 4410]))
def test_block_size_changes_nothing(sizes, rate):
    x = emg([(0.3, 1), (0.2, 10), (0.2, 1), (0.2, 10), (0.1, 1)], rate)
    x[round(0.85 * rate)] = np.nan
    c = Calibration(1, 10, 3, 2, (50,), (60, 400), (0.8, 1.2))
    whole, pieces = Switch(c, rate), Switch(c, rate)
    cuts = np.cumsum(np.resize(sizes, len(x) * len(sizes)))
    edges = [edge for block in np.split(x, cuts[cuts < len(x)]) for edge in pieces.process(block)]
    assert len(edges) == 4
    assert edges == whole.process(x)
    assert (pieces.amplitude, pieces.thresholds) == (whole.amplitude, whole.thresholds)


def test_a_long_sagging_hold_is_one_press():
    edges = calibrated().process(emg([(1, 1), (18, 10), (18, 7), (18, 4.5), (1, 1)]))
    assert [(edge.sample // RATE, edge.forced) for edge in edges] == [(1, False), (55, False)]


@pytest.mark.parametrize(
    "plan",
    [[(0.125, 10), (0.125, 1)] * 40, [(0.2, 10), (0.2, 1)] * 2, [(2, 10), (0.3, 1), (0.2, 10), (0.2, 1)]],
)
def test_quick_contractions_stay_apart(plan):
    assert len(presses(calibrated(), emg([(1, 1), *plan]))) == len(plan) // 2


def test_tremor_and_the_burst_after_a_hold_add_no_press():
    plan = [(1, 1), *[(0.08, 10), (0.04, 1.5)] * 20, (0.2, 1), (0.15, 4), (1, 1)]
    assert len(presses(calibrated(), emg(plan))) == 1


def test_a_slow_contraction_is_not_taken_for_rest():
    assert len(presses(calibrated(), emg([(1, 1), *((0.1, a) for a in np.linspace(1, 10, 80))]))) == 1


def test_a_muscle_that_relaxes_less_and_less_still_releases():
    plan = [step for rest in np.linspace(1, 3, 10) for step in ((2, rest), (1, 10))]
    assert len(presses(calibrated(), emg(plan))) == 10


@pytest.mark.parametrize("active", [3, 10])
@pytest.mark.parametrize(("first", "last"), [(0.5, 0.5), (2, 2), (1, 0.5), (1, 2)])
def test_gain_may_halve_or_double(active, first, last):
    x = emg([(3, 1), (0.5, active)] * 30)
    found = presses(calibrated(active=active), x * np.geomspace(first, last, len(x)))
    assert [(sample - 3000) // 3500 for sample in found] == list(range(30))


@pytest.mark.parametrize("active", [2.5, 10])
@pytest.mark.parametrize("quiet", [0, 0.1, 1])
def test_an_hour_of_silence_does_not_make_ordinary_rest_a_press(active, quiet):
    x = emg([(1, 1), (3600, quiet), (10, 1), (0.5, active)], 10, True)
    assert [sample // 10 for sample in presses(calibrated(10, True, active), x)] == [3611]


def test_spasms_do_not_leave_it_deaf():
    switch = calibrated(active=2.5)
    switch.process(emg([(1, 1), (1, 50)] * 10 + [(30, 1)]))
    assert len(presses(switch, emg([(0.5, 2.5)]))) == 1


def test_spikes_and_sway_do_not_press():
    x = emg([(10, 1)])
    x[500::800] += 100
    assert not calibrated().process(x + 100 * hum(len(x), 2))


@pytest.mark.parametrize("frequency", [50, 60])
def test_hum_is_removed_whether_or_not_calibration_saw_it(frequency):
    x = emg(TWICE)
    rest, tense = (emg([(3, a)]) + 50 * hum(3000, frequency) for a in (1, 10))
    seen = Switch.calibrate(rest, tense, RATE)
    assert seen.calibration.mains == (frequency,)
    assert len(seen.process(x + 80 * hum(len(x), frequency))) == 4
    assert len(calibrated().process(x + np.linspace(0, 80, len(x)) * hum(len(x), frequency))) == 4


def test_mains_can_be_chosen():
    assert calibrated(mains="off").calibration.mains == ()
    assert calibrated(mains=60).calibration.mains == (60,)


def test_weights_find_a_contraction_under_coloured_noise():
    def rumble(seed):
        return 25 * signal.sosfilt(signal.butter(4, 90, fs=RATE, output="sos"), emg([(4, 1)], seed=seed))

    switch = Switch.calibrate(emg([(4, 1)]) + rumble(1), emg([(4, 10)]) + rumble(2), RATE)
    assert switch.calibration.active > 5 * switch.calibration.rest
    assert len(switch.process(emg(TWICE) + rumble(3))) == 4


def test_calibration_is_in_the_sensors_units_and_ignores_rest_around_the_contraction():
    c = Switch.calibrate(emg([(3, 1e-6)]), emg([(2, 1e-6), (1, 1e-5), (2, 1e-6)]), RATE).calibration
    assert c.rest < c.off < c.on < c.active
    assert (c.rest, c.active) == pytest.approx((1e-6, 1e-5), rel=0.2)


def test_a_rounded_calibration_works_at_another_rate():
    def rounded(value):
        return tuple(map(rounded, value)) if isinstance(value, tuple) else type(value)(f"{value:.4g}")

    c = Calibration(*rounded(astuple(calibrated().calibration)))
    switch = Switch(c, 8 * RATE)
    x = signal.resample_poly(emg([*TWICE, (1, 10)]), 8, 1)
    assert len(switch.process(x)) == 5
    assert switch.amplitude == pytest.approx(c.active, rel=0.25)


@pytest.mark.parametrize("offset", [-500, -1, 0, 300])
def test_an_envelope_may_ride_on_any_offset(offset):
    rest, tense, x = (emg(plan, 100, True) + offset for plan in ([(3, 1)], [(2, 10)], TWICE))
    assert len(Switch.calibrate(rest, tense, 100, True).process(x)) == 4


def test_thresholds_written_by_hand_mean_what_they_say():
    c = Calibration(rest=1, active=10, on=3, off=2)
    assert Switch(c, RATE).thresholds == pytest.approx((3, 2))
    x = emg([(1, 1), (1, 6), (1, 3.2), (1, 1)], 100, True)

    def seconds(**change):
        return [edge.sample // 100 for edge in Switch(replace(c, **change), 100, True).process(x)]

    assert seconds() == [1, 3]
    assert seconds(on=8) == []
    assert seconds(on=5, off=4.5) == [1, 2]
    assert seconds(off=0) == [1, 3]
    assert seconds(off=50) == [1, 3]


def test_caution_trades_speed_for_false_presses():
    x = emg([(1, 1), (0.5, 10), *(step for n in range(1, 15) for step in ((2, 1), (n / 100, 10))), (1, 1)])
    found = [presses(calibrated(caution=caution), x) for caution in (0, 0.5, 1)]
    assert found[0][0] < found[1][0] < found[2][0]
    assert len(found[0]) > len(found[1]) > len(found[2])


def test_level_runs_from_rest_to_the_contraction():
    switch = calibrated()
    for amplitude, level in ((1, 0), (5.5, 0.5), (30, 1)):
        switch.process(emg([(1, amplitude)]))
        assert switch.level == pytest.approx(level, abs=0.15)


def test_skip_lets_go_silently_and_keeps_count_and_levels():
    switch = calibrated()
    switch.process(emg([(1, 1), (0.503, 20)]))
    thresholds = switch.thresholds
    assert switch.pressed
    switch.skip(1234)
    assert (switch.pressed, switch.thresholds) == (False, thresholds)
    # The same contraction goes on, at another offset. Only the next one presses.
    [sample] = presses(switch, 5000 + emg([(1, 20), (1, 1), (0.5, 20)]))
    assert 0 < sample - 4737 < 100
    assert (sample + 1) % switch.hop == 0


def test_a_contraction_under_way_at_the_start_does_not_press():
    assert [sample // RATE for sample in presses(calibrated(), emg([(5, 10), (1, 1), (1, 10)]))] == [6]


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e300])
def test_a_bad_sample_ends_the_press_and_nothing_else(bad):
    x = emg(TWICE)
    x[1205] = bad
    edges = calibrated().process(x)
    assert [(edge.sample // 100, edge.pressed) for edge in edges[:3]] == [(10, True), (12, False), (25, True)]


@pytest.mark.parametrize("bad", [[], [1.0] * 5, [np.nan] * 1000, np.ones((1000, 2))])
def test_unusable_calibration_is_refused(bad):
    with pytest.raises(ValueError, match="the rest"):
        Switch.calibrate(bad, emg([(1, 10)]), RATE)
    with pytest.raises(ValueError, match="the contraction"):
        Switch.calibrate(emg([(1, 1)]), bad, RATE)


@pytest.mark.parametrize("envelope", [False, True])
@pytest.mark.parametrize(("rest", "active"), [(0, 0), (1, 0), (1, 1), (1, 0.5), (0, 1)])
def test_a_poor_calibration_is_returned_for_the_caller_to_judge(rest, active, envelope):
    switch = Switch.calibrate(
        emg([(2, rest)], RATE, envelope), emg([(2, active)], RATE, envelope), RATE, envelope
    )
    assert switch.calibration.rest < switch.calibration.off < switch.calibration.on
    assert switch.calibration.active == pytest.approx(active, abs=0.2)


@needs_data
def test_real_recordings_meet_the_targets():
    result = tally(everything(load_sets(DATA)))
    assert result.passes(), str(result)
