"""Fitting curves, and finding angles from them."""

import numpy as np
import pytest

from emgd_glove.calibration import curves
from emgd_glove.calibration.inversion import Inverse
from emgd_glove.calibration.model import Calibration, Curve, Point, fit
from emgd_glove.hand import SENSORS, Flag
from emgd_glove.meter import Voltages
from emgd_glove.posture import Tracker
from emgd_glove.simulation import SHAPES
from tests.support import glove

SIX = np.arange(0.0, 26, 5)


def curve(coefficients, reach=25):
    model = f"poly{len(coefficients) - 1}"
    return Curve(degrees=[0, reach], volts=[1, 1], model=model, coefficients=coefficients)


def reading(bent=0.0, flags=None, **volts):
    flex = dict.fromkeys(("thumb", "index", "middle"), 3.2 - 0.018 * bent)
    rest = {muscle: shape(0) for muscle, shape in SHAPES.items()}
    return Voltages(flex | rest | volts, dict.fromkeys(SENSORS, Flag.NONE) | (flags or {}))


@pytest.mark.parametrize("name", [*glove.CURVES, "thumb"])
def test_known_angles_come_back_within_a_degree(name):
    finger, shapes = ("thumb", SHAPES) if name == "thumb" else ("index", glove.shaped(name))
    guide = glove.guide_for(hand := glove.SteadyHand(shapes=shapes), hold_s=0.15)
    calibration = glove.calibrated(guide, hand, finger)
    angles = glove.there_and_back(hand.settings.reach(finger, "abduction"))
    assert abs(glove.sweep(guide, hand, calibration, finger, angles, 4) - angles[:, None]).max() <= 1


@pytest.mark.parametrize("shape", ["straight", "quadratic", "exponential", "levelling"])
def test_three_points_give_a_smooth_curve_within_a_degree(shape):
    shape, three = glove.CURVES[shape], np.array([0.0, 10, 25])
    choice = curves.choose(three, np.array([shape(a / 25) for a in three]))
    inverse = Inverse({"FDI": Curve(degrees=[0, 25], volts=[1, 1], **choice._asdict())})
    assert [inverse({"FDI": shape(a / 25)}).degrees for a in range(26)] == pytest.approx(range(26), abs=1)


def test_the_fifth_degree_fits_six_points_perfectly_and_is_not_chosen():
    volts = 0.03 * np.exp(0.1 * SIX) * [1.04, 0.95, 1.03, 1.05, 0.96, 1.02]
    choice = curves.choose(SIX, volts)
    assert list(choice.r2) == list(curves.SIZES)
    assert choice.r2["poly5"] == pytest.approx(1) and "poly5" not in choice.error
    assert choice.r2["poly1"] == pytest.approx(np.corrcoef(SIX, volts)[0, 1] ** 2)
    assert choice.model == "exp1" and choice.r2["exp1"] < choice.r2["poly4"]


@pytest.mark.parametrize(
    ("model", "coefficients"),
    [("poly1", [0.1, 0.01]), ("poly3", [0.1, 0.01, -4e-4, 2e-5]), ("exp2", [-0.2, -0.15, 0.25, 0.03])],
)
def test_a_model_is_recovered_from_its_own_readings(model, coefficients):
    choice = curves.choose(SIX, curves.evaluate(model, coefficients, SIX))
    assert choice.model == model and choice.coefficients == pytest.approx(coefficients, rel=0.01)


def test_a_reading_beyond_the_curve_is_flagged_and_never_extrapolated():
    inverse = Inverse({"FDI": curve([0.05, 0.01])})
    assert inverse({"FDI": 0.045}) == (0, Flag.NONE) and inverse({"FDI": 0.32}) == (25, Flag.NONE)
    assert {inverse({"FDI": volts}).flag for volts in (0, 0.03, 0.36, 99)} == {Flag.OUT_OF_RANGE}


def test_each_of_the_thumbs_muscles_settles_what_the_other_leaves_open():
    both = {"STA": curve([0.05, 0, 0, 0, 2e-7], 40), "TA": curve([0.03, 0.018, -3e-4], 40)}  # TA turns at 30°

    def at(degrees, *muscles):
        volts = {muscle: float(both[muscle].at(np.array(degrees))) for muscle in muscles}
        return Inverse({muscle: both[muscle] for muscle in muscles})(volts)

    assert at(4, "STA").flag == at(37, "TA").flag == at(22, "TA").flag == Flag.AMBIGUOUS
    for degrees in range(41):
        assert at(degrees, "STA", "TA") == (pytest.approx(degrees, abs=0.1), Flag.NONE)
    assert Inverse(both)({"STA": 0.5, "TA": 0.04}).flag == Flag.AMBIGUOUS  # they disagree
    assert Inverse(both)({"STA": 0.21, "TA": 0.36}) == (pytest.approx(30, abs=0.1), Flag.NONE)  # only noise
    assert Inverse(both)({"STA": 0.7, "TA": 0.27}).flag == Flag.OUT_OF_RANGE


@pytest.mark.parametrize("closing", [0.75, 1.15])
def test_a_finger_is_read_from_the_curve_of_its_direction(closing):
    opening = np.array([0.05, 0.01, 4e-4])
    ways = {"abduction": {"FDI": curve(list(opening))}, "adduction": {"FDI": curve(list(closing * opening))}}
    tracker = Tracker(Calibration(flexion=glove.exact_calibration().flexion, **ways))
    for way, angles in ("abduction", (4, 12, 22)), ("adduction", (15, 8, 3)), ("abduction", (11, 18)):
        for degrees in angles:
            for _ in range(10):
                posture = tracker.posture(reading(FDI=float(ways[way]["FDI"].at(np.array(degrees)))))
            assert posture["index_abduction"].degrees == pytest.approx(degrees, abs=0.1)


@pytest.mark.parametrize(("bent", "alpha"), [(0, 1), (30, 2 / 3), (45, 0.5), (90, 0)])
def test_bending_scales_the_spread_of_index_and_middle_only(bent, alpha):
    spread = {muscle: shape(0.8) for muscle, shape in SHAPES.items()}
    posture = Tracker(glove.exact_calibration()).posture(reading(bent, **spread))
    assert posture["index_flexion"].degrees == pytest.approx(bent, abs=0.01)
    assert posture["index_abduction"].degrees == pytest.approx(20 * alpha, abs=0.1)
    assert posture["middle_abduction"].degrees == pytest.approx(20 * alpha, abs=0.1)
    assert posture["thumb_abduction"].degrees == pytest.approx(32, abs=0.1)


def test_a_flag_reaches_every_angle_that_depends_on_it():
    faults = {"index": Flag.CLIPPED, "TA": Flag.FLAT}
    posture = Tracker(glove.exact_calibration()).posture(reading(60, faults))
    assert {name: angle.flag for name, angle in posture.items() if np.isnan(angle.degrees)} == {
        "thumb_flexion": Flag.OUT_OF_RANGE,
        "thumb_abduction": Flag.FLAT,
        "index_flexion": Flag.CLIPPED,
        "index_abduction": Flag.FLEXION_UNKNOWN,
    }


def test_a_thumb_with_one_silent_muscle_is_read_from_the_other():
    silent = [Point("TA", "abduction", degrees, 0.03) for degrees in (0, 10, 40)]
    calibration = fit([point for point in glove.exact_points() if point.sensor == "STA"] + silent)
    posture = Tracker(calibration).posture(reading(STA=SHAPES["STA"](0.8)))
    assert posture["thumb_abduction"].degrees == pytest.approx(32, abs=0.1)
    assert posture["index_flexion"].flag == Flag.UNCALIBRATED
