"""A muscle with one or two motor units left, from the simulator."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from emgd import Signal, dsp
from emgd.profile.pair import PairSettings
from emgd.profile.site import SiteSettings, stored
from emgd_simulator.muscle import Muscle
from tests.support.sites import make_site, run

RATE = 1000
TRIES = [(3, 0), (1, 0.6)] * 4 + [(1, 0)]


def play(plan, rate=RATE, seed=0, **options):
    muscle = Muscle(rate, seed, **{"units": 1} | options)
    return np.concatenate([muscle.emit(round(seconds * rate), effort) for seconds, effort in plan])


@cache
def calibration(rate=RATE, **options):
    x = play([(4, 0), (2.4, 0.6)], rate, **options)[:, 0]
    return dsp.calibrate(x[: 4 * rate], x[4 * rate :], rate)


def events(plan, rate=RATE, block=None, **options):
    return run(make_site(calibration(rate, **options), rate), play(plan, rate, **options)[:, 0], block)


def kinds(found):
    return [event.kind for event in found]


@pytest.mark.parametrize(("units", "sparse"), [(1, True), (2, True), (15, False), (60, False)])
def test_calibration_finds_the_kind_of_muscle(units, sparse):
    assert (0.04 < calibration(units=units).interval < 0.15) == sparse


@pytest.mark.parametrize(
    "options",
    [
        *({"units": units, "twitches": 0.5} for units in (1, 2, 4, 8)),
        *({"rate": rate} for rate in (250, 500, 4000)),
        {"heartbeat": 0.3, "hum": 0.1, "motion": 0.5},
        {"noise": 0.001},
    ],
    ids=str,
)
def test_each_contraction_is_one_press(options):
    found = [event for event in events(TRIES, **options) if event.kind in ("press", "release", "fault")]
    assert kinds(found) == ["press", "release"] * 4
    times = np.array([event.sample for event in found]).reshape(-1, 2) / options.get("rate", RATE)
    late = times - [(3 + 4 * n, 4 + 4 * n) for n in range(4)]
    assert ((late > 0) & (late < 0.5)).all()


def test_fasciculations_and_a_heartbeat_do_not_press():
    assert not events([(40, 0)], twitches=0.4, heartbeat=0.1)


def test_block_size_changes_nothing():
    plan = [(1, 0), (1, 0.6), (1, 0)]
    assert events(plan, twitches=1) == events(plan, block=7, twitches=1) != []


def test_the_wake_rhythm_works():
    long, short = [(1.4, 0.6), (0.8, 0)], [(0.55, 0.6), (0.8, 0)]
    assert kinds(events([(3, 0), *long, *long, *short, *long, (2, 0)]))[-1] == "wake"


def test_a_hold_is_steady_and_a_lone_spike_shows_nothing():
    switch, levels = dsp.Switch(calibration(), RATE), []
    x = play([(2, 0), (8, 0.6)])[:, 0]
    x[1000] += 1
    for block in np.split(x, 100):
        switch.process(block)
        levels.append(switch.level)
    assert max(levels[:20]) < 0.15
    assert np.percentile(levels[25:], 5) > 0.7
    assert switch.pressed


def test_thresholds_and_caution_mean_what_they_say():
    c, x = calibration(), play(TRIES)[:, 0]
    assert not dsp.Switch(replace(c, on=1.5 * c.active), RATE).process(x)
    first = [dsp.Switch(c, RATE, caution=caution).process(x)[0].sample for caution in (0, 0.5, 1)]
    assert first == sorted(set(first))


def test_spikes_and_noise_may_grow_or_shrink_together():
    x = play(TRIES * 3)[:, 0]
    for end in (0.4, 2.5):
        assert len(dsp.Switch(calibration(), RATE).process(x * np.geomspace(1, end, len(x)))) == 24


def test_a_stored_pair_gives_each_command():
    signal, options = Signal(RATE, ("1", "2"), ("", "")), {"channels": 2, "twitches": 0.3}
    rest = play([(4, 0)], **options)
    takes = {
        name: (rest, play([(3, efforts)], **options)) for name, efforts in (("a", [0.6, 0]), ("b", [0, 0.6]))
    }
    sites = {}
    for channel, name in enumerate(takes, 1):
        found = SiteSettings(device="d", channel=channel).calibrate(*takes[name], signal)
        sites[name] = SiteSettings(device="d", channel=channel, **stored(found))
        assert sites[name].calibration.interval
    keys = {"left": "a", "right": "b"}
    pair = PairSettings(**keys, **PairSettings(**keys).calibrate(sites, takes, signal)).build(sites, signal)
    plan = [step for efforts in ([0.6, 0], [0, 0.6], 0.6) * 2 for step in ((2, 0), (1.5, efforts))]
    found = pair.process(play([*plan, (1, 0)], **options))
    assert kinds(found) == ["left", "release", "right", "release", "both", "release"] * 2
