"""Which text of a profile runs, as its file and its sensor change."""

from pathlib import Path

import numpy as np
import pytest

from emgd import EmgdError, Signal
from emgd.apps.editor.model.document import Document
from emgd.plugin.registry import Registry
from emgd.profile import store
from emgd.profile.edit import with_calibration
from emgd.profile.losses import first_loss
from emgd.profile.parse import parse
from emgd.runtime.daemon.handler import RequestHandler
from emgd.runtime.dispatch.block import Block
from emgd.runtime.engine import Engine
from emgd.runtime.workers.devices import DeviceWorker
from emgd.testing import FakeClock
from tests.support.daemon import _calibration, profile_text, write_profile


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


def template(name):
    """Calibrated, as it would be in use."""
    text = store.templates()[name].read_text(encoding="utf-8")
    for site in parse(text, Path(name), Registry()).sites:
        text = with_calibration(text, site, _calibration())
    return text


@pytest.mark.parametrize("name", ["keyboard", "jaw", "armband"])
def test_no_cut_of_a_profile_that_loses_an_action_is_adopted(name):
    def actions(profile):
        return {binding.name for mode in profile.modes for binding in profile.bindings(mode).values()}

    login = Login(path := write_profile("mine", whole := template(name)))
    engine, refused = login.handler.engine, 0
    before, lines = actions(engine.profile), whole.splitlines(keepends=True)
    for count in range(len(lines)):
        for text in ("".join(lines[:count]), whole):
            path.write_text(text, encoding="utf-8")
            engine._tick(0.25), engine._tick(0.25)
            assert actions(engine.profile) == before, text
            refused += login.handler.status()["profile_unconfirmed"]
    assert refused > 3


def test_a_cut_profile_is_not_taken_at_the_next_login_nor_by_naming_it():
    Login(path := write_profile("mine", whole := profile_text("port"))).run(columns=1)
    path.write_text(whole[: whole.index("[outputs.")])
    for _ in range(2):
        (login := Login(path)).run(columns=1)
        assert "mouse" in login.handler.engine.profile.outputs
        assert "takes away" in login.handler.status()["profile_fault"]
    with pytest.raises(EmgdError, match="--confirm"):
        login.handler.reloader.use(path)


@pytest.mark.parametrize(
    ("was", "now", "loss"),
    [
        ('"muscle.help" = "speech.alarm"', "", "speech.alarm"),
        ('"muscle.wake" = "daemon.pause"', "", "daemon.pause"),
        ("[outputs.mouse]", "", "the mouse output"),
        ("[modes.default]", "[modes.empty]\n[modes.default]", "all that the muscles do"),
        ('"speech.alarm"', '"daemon.call"', None),
        ('"scanning.select"', '"mouse.click"', None),
        ('"muscle.release" = "scanning.release"', "", None),
    ],
)
def test_an_edit_by_hand_waits_only_if_it_takes_away_a_means_of_control(was, now, loss):
    whole, registry = template("keyboard"), Registry()
    assert was in whole
    old, new = (parse(text, Path("p"), registry) for text in (whole, whole.replace(was, now)))
    assert first_loss(old, new) == loss


@pytest.mark.parametrize("already_in_the_file", [False, True])
def test_what_the_editor_saves_is_meant_once(already_in_the_file):
    login = Login(path := write_profile("mine", whole := profile_text("port")))
    cut = whole[: whole.index("[outputs.")]

    def outputs():
        login.run(columns=1)
        return list(login.handler.engine.profile.outputs)

    if already_in_the_file:
        path.write_text(cut)
    assert outputs() == ["mouse"]
    document = Document.open(path, Registry())
    document.replace(cut)
    document.save()
    assert outputs() == []
    for text in (whole, cut):
        path.write_text(text)
        assert outputs() == ["mouse"]
