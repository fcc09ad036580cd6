"""Guided calibration, the ranking of channels, and ignoring. The muscles are simulated."""

import numpy as np
import pytest

from emgd import Signal
from emgd.calibration.candidates import rank
from emgd.calibration.guide import CUES, Guide
from emgd.calibration.ignoring import adjust_to_ignore
from emgd.profile.site import SiteSettings, stored
from emgd_simulator.muscle import Muscle

RATE = 1000
SITE = SiteSettings(device="arm")


def guided(efforts, **options):
    muscle = Muscle(RATE, 1, channels=len(efforts), **options)
    guide = Guide(Signal(RATE, tuple("abcd"[: len(efforts)]), ("",) * len(efforts)))
    for cue in CUES:
        guide.add(muscle.emit(round(cue.seconds * RATE), np.array(efforts) * (cue.kind == "tense")))
    assert guide.done
    return guide, muscle


def calibrated(guide):
    return SiteSettings(device="arm", **stored(guide.calibrate(SITE)))


def bursts(muscle, effort, ms, count=6):
    return np.vstack([muscle.emit(n, e) for _ in range(count) for n, e in ((ms, effort), (900, 0))])


def presses(site, guide, samples):
    return sum(event.kind == "press" for event in site.build(guide.signal).process(samples))


def test_channels_are_ranked_and_a_silent_one_is_refused():
    guide, _ = guided([0.1, 0, 0.6], crosstalk=0)
    best, second, silent = rank(SITE, guide.signal, guide.stretches)
    assert [each.site.channel for each in (best, second, silent)] == [3, 1, 2]
    assert best.separation_db > second.separation_db + 3
    assert silent.calibration is None and silent.refusal


@pytest.mark.parametrize("declared", [False, True])
@pytest.mark.parametrize("envelope", [False, True])
def test_it_finds_out_whether_the_sensor_sends_an_envelope(declared, envelope):
    guide, _ = guided([0.5], envelope=envelope)
    [found] = rank(SiteSettings(device="arm", envelope=declared), guide.signal, guide.stretches)
    assert found.site.envelope == envelope and found.separation_db > 12


@pytest.mark.parametrize(("effort", "ms"), [(0.2, 400), (0.6, 80)], ids=["weak", "brief"])
def test_what_differs_from_a_contraction_comes_to_be_ignored(effort, ms):
    guide, muscle = guided([0.6])
    site = calibrated(guide)
    found = adjust_to_ignore(site, guide, bursts(muscle, effort, ms))
    assert found.before >= 2 and found.after == 0
    adjusted, rest = SiteSettings(**site.model_dump() | found.values), muscle.emit(2000, 0)
    # On signal that it has not seen.
    assert presses(adjusted, guide, np.vstack([rest, bursts(muscle, effort, ms)])) <= 1
    assert presses(adjusted, guide, np.vstack([rest, bursts(muscle, 0.6, 800)])) == 6


def test_what_is_just_like_a_contraction_is_admitted_to_remain():
    guide, muscle = guided([0.5])
    found = adjust_to_ignore(calibrated(guide), guide, bursts(muscle, 0.8, 1500, count=2))
    assert (found.values, found.before, found.after) == ({}, 2, 2)


def test_rest_changes_nothing():
    guide, muscle = guided([0.5])
    assert adjust_to_ignore(calibrated(guide), guide, muscle.emit(5000, 0))[:3] == ({}, 0, 0)
