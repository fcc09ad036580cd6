"""Hum, twitches and knocks that calibration never saw, and what a site says of a muscle that changes."""

import numpy as np
import pytest

from emgd.dsp import Calibration, Fault, Switch, calibrate
from emgd.dsp.comb import Comb
from emgd.dsp.concerns import Concern
from tests.dsp.test_switch import emg as steps
from tests.support.sites import emg, make_site, run

RATE = 1000


def site(rate=RATE):
    return make_site(calibrate(emg(3, rate=rate), emg(2, [(0, 2)], rate, seed=1), rate), rate)


def seconds(events, kind="press", rate=RATE):
    return [event.sample // rate for event in events if event.kind == kind]


def hum(length, mains, rate=RATE):
    """With a charger's harmonics, and an RMS of 1."""
    phase = 2 * np.pi * mains * np.arange(round(length * rate)) / rate
    x = sum(
        size * np.sin(k * phase + k) for k, size in {1: 1, 2: 0.5, 3: 0.6, 5: 0.3}.items() if k < rate / 100
    )
    return x / x.std()


@pytest.mark.parametrize("rate", [250, 1000, 2048])
@pytest.mark.parametrize("mains", [50, 60.1, 49.65])
def test_the_comb_cancels_every_harmonic_and_leaves_muscle_alone(rate, mains):
    size = round(rate / 100)
    x = hum(2, mains, rate)[: 100 * size]
    assert Comb(rate, size).process(x)[10 * size :].std() < 0.03
    muscle = np.random.default_rng(0).normal(size=1000 * size)
    assert np.mean(Comb(rate, size).process(muscle) == muscle) > 0.9


@pytest.mark.parametrize("rate", [500, 1000, 2000])
@pytest.mark.parametrize("mains", [50, 60.1])
def test_hum_comes_and_goes_and_contractions_still_press(rate, mains):
    x, watched = emg(14, [(5, 5.5), (7, 7.5), (13, 13.4)], rate, seed=2), site(rate)
    x[round(1.234 * rate) : 8 * rate] += 40 * hum(8, mains, rate)[round(1.234 * rate) :]
    events = run(watched, x[: 8 * rate])
    assert watched.concern is Concern.HUM
    assert seconds(events + run(watched, x[8 * rate :]), rate=rate) == [5, 7, 13]
    assert watched.concern is None


@pytest.mark.parametrize("mains", [50, 60])
def test_a_fluttering_lead_does_not_press(mains):
    rng = np.random.default_rng(0)
    off = np.searchsorted(1000 + np.cumsum(rng.uniform(40, 250, 30)), np.arange(8000)) % 2
    assert not seconds(run(site(), emg(8, seed=2) + off * (120 * hum(8, mains) + 80)))


@pytest.mark.parametrize("gap", [0.008, 0.015, 0.025, 0.04])
def test_doublets_do_not_press(gap):
    starts = 1.013 * np.arange(1, 8)
    u = (np.arange(9000)[:, None] / RATE - np.r_[starts, starts + gap]) / 0.002
    assert not seconds(run(site(), emg(9, seed=2) + 250 * (u * np.exp(-u * u / 2)).sum(axis=1)))


def test_knocks_on_the_cable_do_not_press():
    since = np.clip(np.arange(8000)[:, None] / RATE - 1.013 * np.arange(1, 7), 0, None)
    knocks = 250 * np.exp(-since / 0.08) * np.sin(2 * np.pi * np.linspace(8, 25, 6) * since)
    assert not seconds(run(site(), emg(8, seed=2) + knocks.sum(axis=1)))


def test_garbled_samples_are_not_called_clipped():
    x = emg(3, seed=2)
    x[1000::40] = 512_513
    assert [event.fault for event in run(site(), x)] == [Fault.NAN]


def envelope(plan, method=2):
    switch = Switch(Calibration(1, 20, 3, 2.5, method=method), 50, envelope=True)
    return switch, switch.process(steps([(1, 1), *plan], 50, True))


def test_a_press_that_outlasts_any_hold_is_let_go_without_a_tap_and_told():
    watched = site(200)
    events = run(watched, emg(70, [(1, 71)], 200, seed=2))
    assert [(event.kind, event.sample // 200, event.forced) for event in events] == [
        ("press", 1, False),
        ("hold", 1, False),
        ("release", 61, True),
    ]
    assert watched.concern is Concern.STUCK
    assert seconds(run(watched, emg(40, [(39, 39.5)], 200, seed=3)), rate=200) == [109]
    assert watched.concern is None


def test_an_older_calibration_keeps_its_hold_and_is_told_too():
    switch, edges = envelope([(70, 20)], method=1)
    assert (len(edges), switch.concern) == (1, Concern.STUCK)


def test_a_rest_that_creeps_up_is_followed_and_told():
    creeping = [step for rest in np.geomspace(1, 5, 12) for step in ((4, rest), (0.5, 20))]
    switch, edges = envelope([*creeping, (10, 5)])
    assert (len(edges), switch.concern) == (24, Concern.TONE)
    switch.process(steps([(30, 1)], 50, True))
    assert switch.concern is None


@pytest.mark.parametrize(("last", "concern"), [(15, None), (4.5, Concern.FADED)])
def test_a_muscle_that_fades_is_told_while_it_still_presses(last, concern):
    switch, edges = envelope(
        [step for a in [*np.geomspace(20, last, 10), *[last] * 6] for step in ((1, a), (3, 1))]
    )
    assert (len(edges), switch.concern) == (32, concern)


def test_tries_that_fall_short_are_told():
    switch, edges = envelope([(0.5, 2.8), (2, 1)] * 4)
    assert (edges, switch.concern) == ([], Concern.FADED)
    switch.process(steps([(0.5, 20), (2, 1)] * 5, 50, True))
    assert switch.concern is None


def test_unrest_between_presses_raises_the_threshold():
    fidgeting = [(0.6, 2.8), (0.4, 1)] * 15
    assert len(envelope([(15, 1), (0.5, 3.5)])[1]) == 1
    assert [edge.sample // 50 for edge in envelope([*fidgeting, (0.5, 3.5), (1, 1), (0.5, 20)])[1]] == [17]


def test_a_later_method_is_refused():
    with pytest.raises(ValueError, match="newer emgd"):
        Switch(Calibration(1, 20, 3, 2, method=3), RATE)
