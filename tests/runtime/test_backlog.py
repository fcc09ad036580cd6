"""A link that carries fewer samples than its sensor makes, in time that only the test moves."""

import numpy as np
import pytest

from emgd.runtime.workers.backlog import Backlog
from tests.runtime.test_rate import Bench, arrivals, switches
from tests.support.link import Link


def lags(rate, *stretches, declared=None, every=0.01):
    """For each read: its time, the true age of its newest sample, and what `Backlog` makes of it."""
    link, backlog, rows = Link(rate), Backlog(declared or rate), []
    for seconds, share in stretches:
        for _ in range(round(seconds / every)):
            if count := link.carry(every, share):
                backlog.add(count, link.now, 0.5)
                rows.append((link.now, link.age_s, backlog.lag_s, backlog.behind, backlog.slowed))
    return np.array(rows).T


@pytest.mark.parametrize("share", [0.1, 0.5, 0.8, 0.9, 0.95])
@pytest.mark.parametrize(("rate", "declared"), [(1000, 1000), (992, 1000), (34.8, 34.8)])
def test_the_lag_is_the_true_age_while_a_link_falls_behind_and_catches_up(rate, declared, share):
    now, age, lag, behind, slowed = lags(rate, (4, 2), (20, share), (45, 1.5), declared=declared)
    assert np.abs(age - lag).max() < 0.04 + 0.005 * age.max()
    assert behind[age > 0.55].all() and not behind[now < 4].any()
    assert not (behind[-1] or slowed.any())


def test_a_link_that_catches_up_slowly_is_behind_until_it_has():
    _, age, _, behind, _ = lags(1000, (4, 2), (6, 0.5), (90, 1.04))
    assert behind[age > 0.55].all() and not behind[-1]


@pytest.mark.parametrize("share", [0.97, 0.98])
def test_a_slight_shortfall_is_counted_and_then_taken_for_the_new_pace_with_a_doubt(share):
    _, age, lag, behind, slowed = lags(1000, (4, 2), (30, share))
    assert np.abs(age - lag)[slowed == 0].max() < 0.03
    assert slowed[age > 0.3].all() and not behind.any()


@pytest.mark.parametrize("rate", [10, 250, 1000])
@pytest.mark.parametrize("kind", ["even", "bursts", "radio", "slow reader", "drop-outs", "backlog"])
def test_uneven_delivery_is_no_backlog(rate, kind):
    backlog, lag = Backlog(rate), []
    for count, now in arrivals(rate * 0.992, kind):
        backlog.add(count, now, 0.5)
        lag.append(backlog.lag_s)
        assert not (backlog.behind or backlog.slowed)
    assert min(lag[-len(lag) // 10 :]) < 0.02


def test_samples_that_were_lost_are_soon_written_off():
    """Such as by a sketch that slows while it prints longer numbers, whose user types a key a second and a half."""
    times = np.arange(6000) / 100
    counts = np.diff(np.floor(np.cumsum(np.where((times > 4) & (times % 1.5 < 0.4), 1.9, 2.4))), prepend=0)
    backlog = Backlog(240)
    for count, now in zip(counts, times, strict=True):
        backlog.add(count, now, 0.5)
        assert backlog.lag_s < 0.25 and not backlog.slowed


def pressed_at(presses, *stretches, rate=200, api=3):
    """A switch behind the real reader and engine, pressed for half a second at each of these times."""
    link, reads = Link(rate), []
    for seconds, share in stretches:
        for _ in range(seconds * 50):
            count = link.carry(0.02, share)
            made = np.arange(link.carried - count, link.carried)[:, None] / rate
            reads.append(
                (link.now, 1.0 * ((made >= presses) & (made < np.add(presses, 0.5))).any(1)[:, None])
            )
    return Bench(switches(a=rate).replace("stale_ms = 3000", ""), api, a=reads)


@pytest.mark.parametrize("share", [0.5, 0.8])
def test_no_output_is_given_an_old_press_and_presses_count_again_once_the_link_has_caught_up(share):
    bench = pressed_at([3, 8, 10, 12, 28], (5, 2), (10, share), (15, 2))
    assert [event.at for event in bench.events if event.kind == "press"] == pytest.approx([3, 28], abs=0.05)
    assert len(bench.notices) == 1 and "fallen behind" in bench.notices[0]


def test_a_press_that_is_a_little_late_is_dated_by_when_it_was_made():
    bench = pressed_at([6], (5, 2), (2, 0.8), (2, 2))
    assert [event.at for event in bench.events if event.kind == "press"] == pytest.approx([6], abs=0.03)


def test_an_older_plugin_is_held_to_its_pace_unless_it_sleeps_and_then_reads():
    assert not len(pressed_at([8], (5, 2), (10, 0.5), api=2).times("a.press"))
    reads = [(at, np.full((1, 1), float(at > 14))) for at in np.cumsum([0.02] * 250 + [0.025] * 400)]
    polled = Bench(switches(a=50).replace("stale_ms = 3000", ""), 2, a=reads)
    assert [event.at for event in polled.events][:1] == pytest.approx([14], abs=0.1)


def test_a_sensor_that_really_has_become_slower_works_again_without_hands():
    bench = pressed_at([20, 40], (5, 2), (75, 0.5))
    assert len(bench.times("a.press")) == 1
    assert bench.workers["a"].status()["rate"] == 100
    assert bench.blocks[-1][1].slowed
