"""The measures, against signals whose truth is known."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import signal

import emgd
from emgd.apps.reports.session import fatigue_verdict
from emgd.apps.reports.survey import survey
from emgd.apps.reports.synchrony import find_synchrony, on_grid
from emgd.dsp import Fault
from emgd.plugin.registry import Registry
from emgd.profile.parse import parse
from emgd.runtime.replay import replay
from tests.support.reports import BURSTS, SECONDS, Held, profile
from tests.support.shared import needs_data
from tests.support.sites import effort, emg, recordings


def measure(x, rate=1000, site=""):
    return survey(Held(x, rate), profile(site, calibrated=False), "box").sites["arm"]


def noise(seconds, rate, top_hz, seed=0):
    """Flat from 40 Hz to the top, so that its median is midway."""
    size = round(seconds * rate)
    hz = np.fft.rfftfreq(size, 1 / rate)
    x = np.fft.irfft(
        np.fft.rfft(np.random.default_rng(seed).normal(size=size)) * (hz > 40) * (hz < top_hz), size
    )
    return x / x.std()


def test_events_are_those_of_replay_and_faults_are_left_out_of_the_measures():
    x = emg(SECONDS, BURSTS)
    x[6800:7500] = np.nan
    x[16_000:17_200] += 3000 * np.sin(2 * np.pi * 50 * np.arange(1200) / 1000)
    found = survey(Held(x), profile(), "box").sites["arm"]
    told = sorted((t, kind) for kind, times in found.detections.events.items() for t in times)
    assert told == sorted((r.event.t, r.event.kind) for r in replay(Held(x), profile(), "box", print))
    assert [fault for *_, fault in found.detections.faults] == [Fault.NAN, Fault.LEAD_OFF]
    assert len(found.activity.contractions) == len(found.detections.presses) == len(BURSTS)
    assert found.activity.snr_db == pytest.approx(20 * np.log10(15), abs=1)


@pytest.mark.parametrize(("rate", "gain", "ratio"), [(1000, 1, 10), (2048, 1e-6, 2.5), (48_000, 1e4, 10)])
def test_effort_noise_and_median_frequency_at_any_rate_and_gain(rate, gain, ratio):
    found = measure(
        gain * (500 + noise(8, rate, 200) * (1 + (ratio - 1) * effort(8, [(2, 4), (5, 7)], rate))), rate
    )
    activity, mean_of_rectified = found.activity, np.sqrt(2 / np.pi)
    assert activity.contractions / found.trace.rate == pytest.approx(np.array([(2, 4), (5, 7)]), abs=0.1)
    assert activity.snr_db == pytest.approx(20 * np.log10(ratio), abs=0.7)
    assert activity.mean_iemg == pytest.approx(gain * mean_of_rectified * (1 + ratio) / 2, rel=0.06)
    assert found.fatigue.median_hz == pytest.approx(120, abs=9)
    assert "too little evidence" in fatigue_verdict(found, rate)


def test_hum_is_told_apart_from_noise():
    activity = measure(
        emg(SECONDS, BURSTS) + 30 * np.sin(np.arange(SECONDS * 1000) * 2 * np.pi * 0.06)
    ).activity
    assert activity.snr_db == pytest.approx(23, abs=1.5)
    assert activity.snr_with_hum_db == pytest.approx(6, abs=1)


@pytest.mark.parametrize(("last_hz", "words"), [(170, "fell"), (240, "No clear sign"), (310, "rose")])
def test_fatigue_in_one_long_hold(last_hz, words):
    hold = np.concatenate(
        [noise(5, 1000, top, seed) for seed, top in enumerate(np.linspace(240, last_hz, 8))]
    )
    found = measure(np.r_[noise(2, 1000, 240), 10 * hold])
    assert words in fatigue_verdict(found, 1000)
    assert found.fatigue.trend.end_hz == pytest.approx((40 + last_hz) / 2, abs=6)


@needs_data
def test_a_real_tiring_muscle():
    real = next(recordings("burst_fatigue"))
    found = measure(real.x, real.rate)
    assert len(found.activity.contractions) == len(real.contractions)
    spectra = [signal.welch(real.x[a:b], real.rate, nperseg=512) for a, b in real.contractions]
    medians = [np.interp(0.5, np.cumsum(p[hz > 20]) / p[hz > 20].sum(), hz[hz > 20]) for hz, p in spectra]
    assert found.fatigue.median_hz == pytest.approx(medians, rel=0.1)
    assert "fell" in fatigue_verdict(found, real.rate)


@pytest.mark.parametrize("rate", [10, 200, 1000])
def test_rest_alone_has_no_contraction(rate):
    assert not len(measure(emg(60, rate=rate), rate).activity.contractions)
    steady = 2500 + np.random.default_rng(0).normal(size=60 * rate)
    assert not len(measure(steady, rate, "envelope = true").activity.contractions)


def test_a_slow_envelope_on_an_offset():
    x = 2500 + 100 * effort(SECONDS, BURSTS, 10) + np.random.default_rng(0).normal(size=SECONDS * 10)
    found = measure(x, 10, "envelope = true")
    assert found.activity.efforts == pytest.approx([100] * len(BURSTS), rel=0.1)
    assert found.activity.snr_db == pytest.approx(40, abs=2)
    assert "envelope" in fatigue_verdict(found, 10)


@pytest.mark.parametrize("lag_s", [0.0, 0.12, -1.3])
def test_synchrony_across_rates_lengths_gains_and_gaps(lag_s):
    later = 1e-3 * emg(20, np.add(BURSTS, lag_s), rate=2048, gain=4, seed=1)
    later[9000:10_000] = np.nan
    pair = measure(emg(SECONDS, BURSTS)), measure(later, 2048)
    found = find_synchrony(*(on_grid(site.trace.times, site.activity.iemg) for site in pair))
    assert found.lag_s == pytest.approx(lag_s, abs=0.021)
    assert found.correlation > 0.9
    assert (found.unshifted < 0.3) == (lag_s < -1)


def test_quick_twitches_are_apart_and_a_faltering_hold_is_one():
    twitches = [(1 + 0.4 * n, 1.2 + 0.4 * n) for n in range(6)]
    assert len(measure(emg(10, [*twitches, (5, 7), (7.2, 9)])).activity.contractions) == 7


def test_an_interpreter_s_events_are_given_too():
    class Peaks(emgd.Interpreter):
        @classmethod
        def events(cls, settings):
            return ["peak"]

        def process(self, block):
            return [(int(row), "peak") for row in np.flatnonzero(block[:, 0] == 999)]

    plugin = SimpleNamespace(
        emgd_devices=emgd.hookimpl(lambda: {"simulator": profile().devices["box"].factory}),
        emgd_interpreters=emgd.hookimpl(lambda: {"peaks": Peaks}),
    )
    text = profile(calibrated=False).text + '[interpreters.peaks]\ndevice = "box"\n'
    x = emg(2)
    x[1500] = 999
    found = survey(Held(x), parse(text, Path("p.toml"), Registry({"rig": plugin})), "box")
    assert found.interpreted == {"peaks.peak": [pytest.approx(1.5)]}


def test_neither_lasting_tension_nor_a_knock_hides_the_contractions():
    twitches = [(n, n + 0.3) for n in range(2, 26, 3)]
    tense = emg(SECONDS, twitches, gain=40) + emg(SECONDS, [(10, 30)], gain=3, seed=1)
    assert len(measure(tense).activity.contractions) == len(twitches)
    knocked = emg(SECONDS, BURSTS, gain=5) + emg(SECONDS, [(26, 26.2)], gain=500, seed=1)
    assert len(measure(knocked).activity.contractions) == len(BURSTS) + 1


def test_a_pair_gives_the_events_of_replay():
    one = profile()
    other = one.text[one.text.index("[sites.arm]") :].replace("sites.arm", "sites.leg")
    text = (
        one.text + other.replace('"box"', '"box"\nchannel = 2') + '[pairs.both]\nleft = "arm"\nright = "leg"'
    )
    paired, held = parse(text, one.path, Registry()), Held(np.c_[emg(5, [(2, 3)]), emg(5)[::-1]])
    told = {r.event.name: [r.event.t] for r in replay(held, paired, "box", print) if r.event.source == "both"}
    assert told and survey(held, paired, "box").interpreted == told
