"""A site's quick check."""

import numpy as np
import pytest

from emgd.dsp import Fault, Timing, calibrate
from tests.support.sites import broken, effort, emg, make_site

NEVER_FLAT = Timing(flat_ms=0)


def doubts(site, x, step):
    return [(site.process(x[at : at + step, None]), site.doubt)[1] for at in range(0, len(x), step)]


@pytest.mark.parametrize("rate", [250, 1000, 4000])
@pytest.mark.parametrize("kind", ["rail", "frozen", "square", "hum", "clipped hum"])
def test_a_fault_is_doubted_within_120_ms_and_a_contraction_is_not(kind, rate):
    calibration = calibrate(emg(2, rate=rate), emg(2, [(-1, 3)], rate), rate)
    x = broken(
        emg(1.12, [(0.3, 0.7)], rate), kind, rate, round(1.12 * rate), rate, 500, np.random.default_rng(0)
    )
    found = doubts(make_site(calibration, rate, timing=NEVER_FLAT), x, rate // 50)
    assert not any(found[:50])
    assert any(found[50:])


def test_a_lone_spike_is_no_clipping():
    x = emg(0.5)
    x[300] += 2000
    assert not any(doubts(make_site(calibrate(emg(2), emg(2, [(-1, 3)]), 1000)), x, 20))


@pytest.mark.parametrize(("value", "doubt"), [(100, None), (400, Fault.FLAT), (0, Fault.FLAT)])
def test_an_envelope_may_stay_at_rest_alone(value, doubt):
    x = 100 + 400 * effort(4, [(2, 5)], 100) + np.random.default_rng(0).normal(size=400)
    site = make_site(calibrate(x[:190], x[210:], 100, envelope=True), 100, envelope=True, timing=NEVER_FLAT)
    assert not any(doubts(site, x, 2))
    assert not site.unchanging
    assert doubts(site, np.full(12, float(value)), 2)[-1] == doubt
    assert site.unchanging
