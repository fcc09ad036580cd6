"""Double thresholds, on simulated muscles and on real bursts."""

import numpy as np
import pytest

from emgd.dsp.pair_rule import Rule, Side
from tests.benchmarks.pairs import Score, attempt
from tests.support.shared import needs_data
from tests.support.shoulders import SIGNAL, Shoulders, muscles, people, simulated, trapezii
from tests.support.sites import FAULTS, broken, effort

REST = (1.0, 0, 0)


def body(**options):
    return Shoulders(simulated(1), simulated(2), **options)


def record(shoulders, *pieces):
    """Each piece is seconds, and the left and right effort."""
    return np.vstack([shoulders.emit(round(1000 * seconds), *efforts) for seconds, *efforts in pieces])


def build(shoulders, **options):
    sites, pair = shoulders.calibrated(**options)
    return pair.build(sites, SIGNAL)


def events(*pieces, method="adaptive", sites_only=False, **options):
    shoulders = body(**options)
    return build(shoulders, method=method, sites_only=sites_only).process(record(shoulders, REST, *pieces))


def kinds(found):
    return " ".join(event.kind for event in found)


@pytest.mark.parametrize("method", ["adaptive", "plain"])
def test_each_motion_gives_one_command(method):
    found = events((1, 1, 0), REST, (1, 0, 1), REST, (1, 1, 1), REST, method=method)
    assert kinds(found) == "left release right release both release"


@pytest.mark.parametrize(
    ("pieces", "wanted"),
    [
        pytest.param([(0.15, 0, 1), (1, 1, 1)], "both release", id="the other is late"),
        pytest.param([(0.6, 0.15, 1), (1, 1, 1)], "both release", id="the other rises through its two"),
        pytest.param([(0.4, 0.15, 1), (1, 0, 1)], "right release", id="the other falls back"),
        pytest.param([(1.5, 0.15, 1), (1, 0, 1), (1, 1, 1)], "", id="the wait runs out"),
        pytest.param([(1, 0, 1), (1, 1, 1), (1, 1, 0), (1, 1, 1)], "right release", id="never both relaxed"),
        pytest.param([(0.1, 0, 1.5)], "", id="a twitch"),
        pytest.param([(0.09, 1.5, 1.5)], "", id="a twitch of both"),
        pytest.param([(0.2, 1, 0), (1.5, 0, 1)], "", id="one lets go as the other joins"),
        pytest.param([(2, 0, 0.14)], "", id="under the primary"),
        pytest.param([(1, 0, 0.3)], "right release", id="a light effort"),
        pytest.param([(1, 0.12, 0.3)], "", id="a light effort while the other stirs"),
    ],
)
def test_the_decision(pieces, wanted):
    assert kinds(events(*pieces, REST, (1, 1, 0))) == f"{wanted} left".strip()


@pytest.mark.parametrize("after", [(0, 1), (1, 0), (0.25, 1)])
def test_both_ends_as_soon_as_either_lets_go(after):
    _both, release = events((1, 1, 1), (1, *after))
    assert 2000 < release.sample < 2160 and not release.forced


@pytest.mark.parametrize(("left", "faint", "wanted"), [(1, True, "both"), (1, False, None), (0, True, None)])
def test_a_faint_muscle_whose_switch_has_not_pressed_joins_the_other_and_never_acts_alone(
    left, faint, wanted
):
    rule = Rule([Side(0.3, 0.15)] * 2, [False, faint], 0.01, 0.25, 1.0)
    for levels in [(0, 0)] * 50 + [(left, 0.8)] * 80:
        rule.step(levels, [levels[0] > 0, False])
    assert rule.held == wanted


def test_a_hold_that_sags_under_the_primary_ends():
    _right, release = events((1, 0, 1), (3, 0, 0.42))
    assert release.sample < 3500


def test_a_tired_muscle_stops_the_paper_s_method_and_not_ours():
    pieces = (1, 1, 0), (4, 0.38, 0), (1, 0.38, 1), (2, 0.38, 0), (1, 1, 1), (2, 0.38, 0)
    assert kinds(events(*pieces)) == "left release right release both release"
    assert kinds(events(*pieces, method="plain")) == "left"


@pytest.mark.parametrize(
    "options",
    [
        {"sites_only": True, "balance": 3, "crosstalk": 0.3},
        {"coherent": False, "crosstalk": 0.3},
        {"heart": 8},
    ],
)
def test_cross_talk_and_the_heartbeat_are_no_muscle(options):
    found = events((3, 0, 0), (1, 1.5, 0), REST, (1, 0, 1), REST, (1, 1, 1), **options)
    assert kinds(found) == "left release right release both"


def test_calibration_measures_cross_talk_only_from_one_muscle_alone():
    shoulders = body(coherent=False, crosstalk=0.2, balance=0.5)
    sites, pair = shoulders.calibrated()
    assert 30 < pair.left_crosstalk < 50 and 3 < pair.right_crosstalk < 15
    together = record(shoulders, (3, 0, 0)), record(shoulders, (3, 1, 1))
    assert "left_crosstalk" not in pair.calibrate(sites, dict.fromkeys(sites, together), SIGNAL)


def test_a_spasm_shows_and_a_contraction_at_the_start_is_no_command():
    shoulders = body()
    pair = build(shoulders)
    assert not pair.process(record(shoulders, (2, 3, 0)))
    assert pair.levels[0] > 2 and not pair.trusted and not pair.resting
    assert not pair.process(record(shoulders, REST)) and pair.trusted and pair.resting


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_of_either_site_gives_no_command_and_ends_a_hold(fault):
    shoulders, rng = body(), np.random.default_rng(1)
    sites, settings = shoulders.calibrated()
    x = record(shoulders, REST, (2, 0, 1), (2, 0, 0), (1, 1, 0))
    for start, wanted in ((1000, ""), (1800, "right release ")):
        y = np.column_stack([broken(x[:, 0], fault, start, 2800, 1000, 500, rng), x[:, 1]])
        found = settings.build(sites, SIGNAL).process(y)
        assert kinds(e for e in found if not e.fault) == f"{wanted}recovered left"
        assert all(e.forced for e in found if e.kind == "release")


@pytest.mark.parametrize("fault", ["rail", "frozen", "missing"])
def test_a_sensor_that_dies_under_a_hold_forces_its_release_at_once(fault):
    shoulders = body()
    pair, x = build(shoulders), record(shoulders, REST, (1.5, 1, 1))
    x[:, 1] = broken(x[:, 1], fault, 1800, 2500, 1000, 500, np.random.default_rng(1))
    [release] = [event for event in pair.process(x) if event.kind == "release"]
    assert release.forced and release.sample < 2000


@pytest.mark.parametrize("method", ["adaptive", "plain"])
def test_the_same_at_any_block_size(method):
    shoulders = body()
    sites, settings = shoulders.calibrated(method=method)
    x = record(shoulders, REST, (1, 1, 1), REST, (1, 0, 1), (1.5, 0, 0), (0.7, 1, 0))
    x[1509:1511, 0] = x[3700:3750, 1] = np.nan
    whole = settings.build(sites, SIGNAL).process(x)
    assert kinds(whole) == "both release right release fault recovered left"
    for size in (13, 333):
        pair = settings.build(sites, SIGNAL)
        assert [e for at in range(0, len(x), size) for e in pair.process(x[at : at + size])] == whole


def test_slow_envelopes():
    from emgd import Signal
    from emgd.profile.pair import PairSettings
    from emgd.profile.site import SiteSettings

    levels = {"device": "d", "envelope": True, "rest": 100, "active": 500, "on": 180, "off": 150}
    sites = {name: SiteSettings(channel=n, **levels) for n, name in enumerate("ab", 1)}
    work = np.column_stack([effort(9, spans, 35, 0.15) for spans in ([(1, 2), (7, 8)], [(4, 5), (7.1, 8)])])
    x = 100 + 400 * (work + 0.2 * work[:, ::-1]) + np.random.default_rng(0).normal(0, 5, work.shape)
    pair = PairSettings(left="a", right="b").build(sites, Signal(35, ("1", "2"), ("", "")))
    assert kinds(pair.process(x)) == "left release right release both release"


@needs_data
def test_real_bursts():
    score = Score()
    for seed, person in enumerate(people()[1::5]):
        left, right = [muscle for muscle in muscles(person) if muscle.bursts][:2]
        score.add(*attempt(left, right, seed, motions=18, balance=2))
    assert score.counts["right"] >= 0.98 * score.counts["motions"] > 0
    assert not score.counts["false right"] and not score.counts["false both"]


@needs_data
def test_real_trapezius_bursts_at_their_own_strengths():
    score = Score()
    for seed, left in enumerate(known := trapezii()):
        score.add(*attempt(left, known[seed - 1], seed, motions=12, strengths=None))
    assert score.counts["right"] >= 0.95 * score.counts["motions"] > 0
    assert not score.counts["false right"] and not score.counts["false both"]
