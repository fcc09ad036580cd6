"""Sweeps through a filter whose response is known."""

import numpy as np
import pytest
from scipy import signal

from emgd import EmgdError
from emgd.apps.reports.response import find_response
from tests.support.reports import Held, glide, sensor, steps
from tests.support.sites import emg

RATE, AMPLITUDE = 10_000, 0.001
SENSOR = sensor(RATE)
STEPS = sorted([*np.geomspace(1, 4500, 38), 50, 100, 200])
SWEEPS = {
    "gliding": lambda: glide(RATE, 1, 4500, 60),
    "falling": lambda: glide(RATE, 1, 4500, 60)[::-1],
    "stepped": lambda: steps(RATE, STEPS),
    "paused": lambda: steps(RATE, STEPS, pause_s=0.4),
}


def through(sections, x):
    """With an offset and noise."""
    return signal.sosfilt(sections, x) + 2.5 + 0.002 * np.random.default_rng(0).normal(size=len(x))


@pytest.mark.parametrize(
    ("kind", "recorded"), [("gliding", True), ("falling", False), ("paused", True), ("stepped", False)]
)
def test_gain_corners_and_notches(kind, recorded):
    x = AMPLITUDE * SWEEPS[kind]()
    if recorded:
        x *= np.linspace(1, 0.5, len(x))  # an oscillator that is not level
        held = Held(np.column_stack([1000 * x, through(SENSOR, x)]), RATE, ("Oscillator", "out"), ("mV", "V"))
    else:
        held = Held(through(SENSOR, x), RATE)
    found = find_response(held, None, None, None if recorded else AMPLITUDE)
    truth = 20 * np.log10(np.abs(signal.sosfreqz(SENSOR, found.frequencies, fs=RATE)[1]) + 1e-9)
    assert np.abs(found.gain_db - truth)[truth > 63].max() < 1
    assert found.peak_db == pytest.approx(66, abs=0.3)
    assert found.corners == pytest.approx((5, 1000), rel=0.05)
    if recorded or kind == "falling":  # otherwise a notch leaves no sine to follow
        assert [hz for hz, _ in found.notches] == pytest.approx([50, 100, 200], rel=0.03)


def test_hum_in_the_pauses_is_no_notch_and_a_corner_beyond_the_sweep_is_not_made_up():
    x = AMPLITUDE * steps(RATE, [20, 35, 70, 140, 280, 500], pause_s=0.5)
    y = through(sensor(RATE, notches=()), x) + 0.05 * np.sin(2 * np.pi * 50 * np.arange(len(x)) / RATE)
    y[30_000:30_100] = np.nan
    found = find_response(Held(y, RATE), None, None, None)
    assert (found.absolute, found.notches, found.corners) == (False, [], (None, None))


@pytest.mark.parametrize("x", [emg(20, [(3, 9)]), np.zeros(5000), np.sin(np.arange(5000.0)), np.ones(3)])
def test_what_is_no_sweep_is_refused(x):
    with pytest.raises(EmgdError, match="holds no sine sweep"):
        find_response(Held(x), None, None, None)
