"""One wild value, where no checksum can show it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from emgd import dsp
from emgd_serial.device import PROTOCOLS
from emgd_serial.protocols.outliers import Outliers
from emgd_simulator.muscle import Muscle
from tests.support.avr import Terminal
from tests.support.background import repeating

CALM = np.resize([512.0, 514, 511, 513, 510], 40)


def sifted(values, cuts=()):
    outliers = Outliers(1)
    return np.concatenate([outliers.sift(part[:, None]) for part in np.split(values, sorted(cuts))])[:, 0]


@pytest.mark.parametrize(
    ("rate", "wild", "unit"), [(200, 750, 1), (250, 1023, 5 / 1024), (500, 51, 1), (2000, 512_513, 1)]
)
def test_a_wild_value_would_press_a_faint_muscle_with_hum(rate, wild, unit):
    muscle = Muscle(rate, seed=1, hum=0.05)
    rest, active, _, later = (
        unit * np.round(512 + 400 * muscle.emit(seconds * rate, effort)[:, 0])
        for seconds, effort in [(3, 0), (2, 0.15), (1, 0), (4, 0)]
    )
    calibration = dsp.calibrate(rest, active, rate)

    def presses(values, method=2):
        site = dsp.Site(
            dsp.derive("single", [0]), dsp.Switch(replace(calibration, method=method), rate), rate
        )
        return sum(event.kind == "press" for event in site.process(values[:, None]))

    later[rate :: rate + 1] = unit * wild
    assert presses(later, 1) and not presses(sifted(later), 1)  # older calibrations are the easier to fool
    assert not presses(sifted(later))
    assert presses(sifted(np.r_[rest, active])) == 1


@given(st.lists(st.integers(0, 85), max_size=30))
def test_only_the_wild_value_is_lost_however_the_reads_fall(cuts):
    assert_array_equal(sifted(np.r_[CALM, 900, CALM], cuts), np.r_[CALM, np.nan, CALM])


@pytest.mark.parametrize("onset", [[], [900, 900], [900, 100, 700], [540, 512, 490]])
def test_rest_and_a_real_onset_are_not_held_back(onset):
    assert_array_equal(sifted(np.r_[CALM, onset]), np.r_[CALM, onset])


def test_a_motor_unit_that_fires_alone_is_not_erased():
    assert np.isnan(sifted(np.r_[CALM, np.tile(np.r_[600, CALM[:19]], 10)])).sum() <= 2


def test_which_streams_need_it():
    assert {name for name, protocol in PROTOCOLS.items() if not protocol(None, 1000).fragile} == {"emgd"}
    lines = PROTOCOLS["lines"]
    assert lines(None, 4000).fragile and not lines((0, 1023), 4000).fragile and not lines(None, 20).fragile


def test_the_device_uses_it(make, tmp_path):
    terminal = Terminal(tmp_path)

    def send(values):
        terminal.write(b"".join(b"%d\n" % value for value in values))

    device = make(terminal.port, rate=250)
    with repeating(lambda: send(CALM)):
        device.open()
    send([*CALM, 51, *CALM, 509])
    got = device.read()
    while 509 not in got:
        got = np.r_[got, device.read()]
    terminal.unplug()
    assert np.isnan(got).sum() == 1 and 51 not in got


def test_plain_noise_loses_nothing():
    noise = np.random.default_rng(0).normal(512, 5, 30_000).round()
    assert_array_equal(sifted(noise), noise)


def test_squared_emg_keeps_its_own_peaks_and_loses_a_wild_value():
    power = np.rint(np.random.default_rng(0).laplace(0, 3, (20_000, 1))) ** 2
    power[15_000] = 90_000
    lost = np.flatnonzero(np.isnan(Outliers(1).sift(power)))
    assert 15_000 in lost and len(lost) < 4
