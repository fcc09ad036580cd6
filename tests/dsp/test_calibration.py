import numpy as np
import pytest

from emgd.dsp import CalibrationError, assess, calibrate
from tests.support.sites import DETECTORS, emg

REST, ACTIVE = emg(2), emg(2, [(0, 2)], seed=1)
SECONDS = np.arange(2000) / 1000


@pytest.mark.parametrize("detector", DETECTORS)
def test_thresholds_lie_between_rest_and_contraction_despite_a_few_lost_samples(detector):
    rest = REST.copy()
    rest[::97] = np.nan
    found = calibrate(rest, ACTIVE, 1000, detector=detector)
    assert found.rest < found.off < found.on < found.active


@pytest.mark.parametrize("detector", DETECTORS)
@pytest.mark.parametrize(
    ("rest", "active", "message"),
    [
        (REST, emg(2, [(0, 2)], gain=1.1, seed=1), "too near rest.*tense more firmly"),
        (ACTIVE, REST, "too near rest"),
        (REST[:100], ACTIVE, "rest lasts only 0.10 s"),
        (REST, [], "contraction lasts only"),
        (REST, np.where(SECONDS < 1, ACTIVE, np.nan), "50% of the contraction is missing"),
        (np.zeros(2000), ACTIVE, "flat during the rest"),
        (REST, ACTIVE.clip(500, 524), "contraction is clipped; lower the sensor's gain"),
        (REST + 3000 * np.sin(2 * np.pi * 50 * SECONDS), ACTIVE, "hum"),
    ],
)
def test_a_useless_calibration_is_refused_with_a_remedy(rest, active, message, detector):
    with pytest.raises(CalibrationError, match=message):
        calibrate(rest, active, 1000, detector=detector)


@pytest.mark.parametrize("detector", DETECTORS)
def test_an_envelope_may_rest_at_one_value_or_on_an_offset(detector):
    wobble = np.random.default_rng(0).normal(0, 2, 100)
    assert 0 < calibrate(np.zeros(100), 200 + wobble, 50, detector=detector, envelope=True).on < 200
    assert 500 < calibrate(500 + wobble, 600 + wobble, 50, detector=detector, envelope=True).on < 600
    with pytest.raises(CalibrationError, match="too near rest"):
        calibrate(500 + wobble, 502 + wobble, 50, detector=detector, envelope=True)


def test_a_clean_stretch():
    seen = assess(REST, 1000)
    assert seen.amplitude == pytest.approx(3, rel=0.05)
    assert (seen.mains, seen.hum, seen.clipped, seen.flat, seen.missing) == (None, 0, 0, False, 0)


@pytest.mark.parametrize("mains", [50, 60])
def test_hum_is_named_with_its_share_of_the_power(mains):
    seen = assess(REST + 3 * np.sqrt(2) * np.sin(2 * np.pi * mains * SECONDS), 1000)
    assert (seen.mains, seen.hum) == (mains, pytest.approx(0.5, abs=0.07))


@pytest.mark.parametrize("limits", [None, (470, 554)])
def test_clipping_is_measured_with_or_without_limits(limits):
    share = np.mean(np.abs(ACTIVE - 512) >= 42)
    assert assess(ACTIVE.clip(470, 554), 1000, limits=limits).clipped == pytest.approx(share)


@pytest.mark.parametrize("middle", [0, 0.5])
def test_a_coarse_quiet_signal_is_not_clipped(middle):
    assert assess(np.round(middle + (REST - 512) / 12), 1000).clipped == 0


def test_flat_and_missing_stretches():
    assert assess([5, 5, np.nan, 5], 1000).flat
    assert assess([5, 6, np.nan, np.inf], 1000).missing == 0.5
    assert assess([], 1000).missing == 1
