"""Which text of a profile runs, as its file and its sensor change."""

import numpy as np
import pytest

from emgd import EmgdError, Signal
from emgd.plugin.registry import Registry
from emgd.runtime.daemon.handler import RequestHandler
from emgd.runtime.dispatch.block import Block
from emgd.runtime.engine import Engine
from emgd.runtime.workers.devices import DeviceWorker
from emgd.testing import FakeClock
from tests.support.daemon import profile_text, write_profile


@pytest.fixture(autouse=True)
def no_readers(monkeypatch):
    monkeypatch.setattr(DeviceWorker, "start", lambda self, after: None)


def on_channel(number):
    return write_profile("mine", profile_text("port").replace("channel = 1", f"channel = {number}"))


class Login:
    def __init__(self, path):
        self.handler = RequestHandler(Engine(FakeClock(), dry_run=True), Registry(), print)
        self.handler.reloader.start(path, insist=True)

    def run(self, columns=None):
        """For a second, with a sensor of this many channels or with none. Gives the channel in use."""
        engine = self.handler.engine
        for _ in range(4):
            if columns:
                signal = Signal(1000, tuple("abc"[:columns]), ("",) * columns)
                engine._on_block(engine.workers.devices["arm"], Block(signal, np.zeros((1, columns)), 0))
            engine._tick(0.25)
        return engine.profile.sites["forearm"].channel


def test_an_edit_that_no_sensor_has_borne_out_does_not_become_the_last_good_one():
    assert Login(on_channel(1)).run(columns=2) == 1
    assert Login(path := on_channel(5)).run() == 5
    assert Login(path).run(columns=2) == 1


def test_a_proven_edit_stays_when_the_sensor_falters():
    login = Login(on_channel(1))
    login.run(columns=2)
    on_channel(2)
    assert [login.run(columns) for columns in (2, 1)] == [2, 2]
    assert "no channel 2" in login.handler.status()["sites"]["forearm"]["fault"]
    login.run(columns=2)
    assert login.handler.status()["sites"]["forearm"]["state"] != "misfit"


def test_a_file_cut_short_is_not_a_good_profile():
    login = Login(path := on_channel(1))
    path.write_text("version = 1\n")
    assert login.run() == 1
    assert "no site" in login.handler.status()["profile_fault"]
    with pytest.raises(EmgdError, match="no site"):
        Login(write_profile("empty", "version = 1"))
