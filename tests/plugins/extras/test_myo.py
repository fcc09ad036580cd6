import sys

import numpy as np
import pytest
from pydantic import ValidationError

from emgd import EmgdError
from emgd_myo.device import Myo
from emgd_myo.packets import Packets
from tests.support.boards import emg, presses
from tests.support.contractions import real_and_simulated
from tests.support.libraries import ADDRESS, Band
from tests.support.witness import wait_until


@pytest.fixture
def band(monkeypatch):
    monkeypatch.setitem(sys.modules, "bleak", band := Band())
    return band


def test_the_worked_packet_and_lost_ones():
    packets, data = Packets(), bytes.fromhex("01FF007F8002FE05") * 2
    assert packets.decode(3, data).tolist() == [[1, -1, 0, 127, -128, 2, -2, 5]] * 2
    assert np.isnan(packets.decode(2, data)[:, 0]).tolist() == [True] * 4 + [False] * 2
    assert np.isnan(packets.decode(3, data[:9])).all()


@real_and_simulated
def test_a_band_s_emg_ends_as_presses_and_it_may_sleep_afterwards(source, band, make):
    *parts, onsets = emg(source, 200)
    rest, active, stream = (np.rint((part - 512) / 4) for part in parts)
    myo = make(Myo, **Myo.scan()[0].settings)
    assert myo.open().rate == 200
    blocks = [myo.read()]
    for start in range(0, len(stream) - 100, 100):
        band.send(stream[start : start + 100])
        blocks.append(myo.read())
    assert presses(np.concatenate(blocks)[:, 7], 200, (rest, active)) == pytest.approx(onsets + 0.1, abs=0.2)
    myo.close()
    wait_until(lambda: band.commands == ["090101", "0103020000", "0103000000", "090100"])


def test_only_the_named_band_is_read_and_its_loss_is_a_fault(band, make):
    with pytest.raises(ValidationError):
        make(Myo, address="")
    with pytest.raises(EmgdError, match="cannot connect"):
        make(Myo, address="00:11:22:33:44:55").open()
    (myo := make(Myo, address=ADDRESS.lower())).open()
    band.is_connected = False
    with pytest.raises(EmgdError, match="link was lost"):
        wait_until(lambda: myo.read() is None)
