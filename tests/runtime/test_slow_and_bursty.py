"""Sensors that send faster than they say, in bursts, or only after a while. Only the test moves time."""

import numpy as np
import pytest

from emgd_serial.protocols.spikerbox import CLOSING, OPENING, SpikerBox
from tests.runtime.test_rate import Bench, arrivals

PROFILE = 'version = 1\n[devices.arm]\nplugin = "board"\nrate = {}\n'


def bench(declared, reads):
    return Bench(PROFILE.format(declared), arm=[(now, np.ones((count, 1))) for count, now in reads])


@pytest.mark.parametrize("kind", ["even", "radio"])
@pytest.mark.parametrize(("board", "channels"), [(b"NRNSBPRO", 2), (b"MSBPCDC", 3), (b"MSBPCDC", 4)])
def test_a_spikerbox_at_twice_the_rate_of_its_guide_is_corrected(board, channels, kind):
    """The maker's recorder uses the doubled rates."""
    box = SpikerBox()
    box.listening = True
    box.feed(OPENING + b"HWT:%b;" % board + CLOSING + (b"\x84\0" + b"\4\0" * (channels - 1)) * 40)
    run = bench(box.nominal_rate, arrivals(2 * box.nominal_rate, kind, seconds=14))
    assert run.workers["arm"].status()["rate"] == pytest.approx(2 * box.nominal_rate, rel=0.01)
    assert "samples a second, not" in run.notices[0]


@pytest.mark.parametrize("declared", [250, 1000])
def test_half_second_bursts_name_the_latency_remedy(declared):
    reads = [
        (count, 0.52 * burst + 0.002 * part) for burst in range(1, 12) for part, count in enumerate((100, 30))
    ]
    assert "latency timer" in bench(declared, reads).notices[-1]


def test_one_stall_and_its_backlog_do_not():
    steady = [(4, n / 250) for n in range(4, 500, 4)]
    run = bench(250, [*steady, (250, 3), *((count, now + 3) for count, now in steady)])
    assert len(run.notices) == 1 and "the cable and the battery" in run.notices[0]
