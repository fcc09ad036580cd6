import json
import os
import threading
from datetime import date, timedelta
from types import SimpleNamespace

import numpy as np
import pytest

from emgd import Signal
from emgd.plugin.registry import Registry
from emgd.profile.parse import parse
from emgd.runtime.daemon.usage import SAVE_S, Usage
from emgd.runtime.daemon.usage_file import KEPT_DAYS, UsageFile
from emgd.runtime.dispatch.block import Block
from emgd.runtime.dispatch.router import Router
from emgd.runtime.engine import Engine
from emgd.runtime.workers.devices import DeviceWorker
from emgd.testing import FakeClock
from tests.support.daemon import Daemon, profile_text, write_profile
from tests.support.reports import profile
from tests.support.sensor import PtySensor
from tests.support.shoulders import SIGNAL as TWO_CHANNELS
from tests.support.shoulders import Shoulders, simulated
from tests.support.sites import emg
from tests.support.witness import wait_until

MONDAY, TUESDAY = date(2030, 1, 7), date(2030, 1, 8)
SIGNAL = Signal(1000, ("1",), ("",))


class Rig:
    """A real engine, turned by hand in this thread, with a device whose reader is never started."""

    def __init__(self, path, plugin="serial", dry_run=False):
        text = profile().text.replace(
            '"simulator"', '"serial"\nport = "p"\nrate = 1000' if plugin == "serial" else f'"{plugin}"'
        )
        self.engine, self.day, self.usage_file = Engine(FakeClock(), dry_run=dry_run), MONDAY, UsageFile(path)
        self.engine.dispatcher.router = Router(parse(text, path, Registry()))
        self.worker = DeviceWorker(self.engine.profile.devices["box"], SimpleNamespace(), self.engine.deliver)
        self.worker.state, self.engine.workers.devices["box"] = "streaming", self.worker
        self.usage = Usage(self.engine, lambda: self.day)
        self.engine.listeners.append(self.usage)

    def feed(self, x):
        for block in np.split(x[:, None], len(x) // 100):
            self.engine._on_block(self.worker, Block(SIGNAL, block, self.engine.clock.now()))
            self.usage.on_tick(0.1)

    def stored(self):
        return self.usage_file.read()[0]

    def finish(self):
        self.usage.close()
        wait_until(lambda: "usage" not in [thread.name for thread in threading.enumerate()])
        return self.stored()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "p.toml"


def test_it_keeps_each_day_s_totals_and_nothing_else(path):
    rig = Rig(path)
    rig.feed(emg(4, [(1, 1.4), (2.5, 3)]))
    for name in ("corrections", "corrections", "I typed this", None):
        rig.usage.on_count(name)
    rig.day = TUESDAY
    rig.engine.router.paused = True
    rig.feed(np.r_[emg(2, [(1, 1.4)]), np.full(1000, np.nan)])
    rig.worker.state = "trouble"
    rig.usage.on_tick(5)
    rig.usage.on_tick(5)
    days = rig.finish()
    for totals in days.values():
        assert totals.pop("threshold_sum")["arm"] == pytest.approx(totals.pop("threshold_s")["arm"], rel=0.1)
    assert days == {
        MONDAY: {"time": {"signal_s": 4}, "presses": {"arm": 2}, "counts": {"corrections": 2}},
        TUESDAY: {"time": {"signal_s": 3}, "faults": {"arm": 1}, "dropouts": {"box": 1}},
    }


def test_a_pair_s_motion_counts_once(path):
    rig, body = Rig(path), Shoulders(simulated(1), simulated(2))
    text = 'version = 1\n[devices.box]\nplugin = "serial"\nport = "p"\nrate = 1000\n' + body.tables("box")
    rig.engine.dispatcher.router = Router(parse(text, path, Registry()))
    for efforts in [(0, 0), (1, 1), (0, 0), (0, 1), (0, 0)]:
        rig.engine._on_block(
            rig.worker, Block(TWO_CHANNELS, body.emit(1000, *efforts), rig.engine.clock.now())
        )
        rig.usage.on_tick(1)
    day = rig.finish()[MONDAY]
    assert day["presses"] == {"shoulders": 2}
    assert day["threshold_s"] == {"left": 5, "right": 5}


def test_drift_follows_the_gain(path):
    rig = Rig(path)
    rig.feed(0.6 * emg(8, [(n, n + 0.6) for n in (1, 3, 5)]))
    day = rig.finish()[MONDAY]
    assert day["threshold_sum"]["arm"] / day["threshold_s"]["arm"] == pytest.approx(0.65, abs=0.1)


@pytest.mark.parametrize("options", [{"dry_run": True}, {"plugin": "simulator"}])
def test_what_no_person_did_is_not_counted(path, home, options):
    rig = Rig(path, **options)
    rig.feed(emg(2, [(1, 1.4)]))
    rig.usage.on_count("corrections")
    assert rig.finish() == {}
    assert not (home / "data").exists()


def test_it_saves_each_minute_off_the_engine_s_thread_and_outlasts_a_full_disk(path, monkeypatch):
    rig, tries = Rig(path), []
    rig.usage.on_tick(SAVE_S)
    before = wait_until(rig.stored)

    def full(_):
        tries.append(threading.current_thread())
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        rig.usage.on_tick(SAVE_S)
        wait_until(lambda: tries)
    assert threading.current_thread() not in tries
    assert rig.stored() == before
    assert rig.finish()[MONDAY]["time"] == {"signal_s": 2 * SAVE_S}


@pytest.mark.parametrize(
    "content",
    [b"", b"\xff\0", b"[]", b'{"version": 2}', b'{"version": 1, "days": {"2030-01-07": {"a": {"b": NaN}}}}'],
)
def test_a_damaged_or_newer_file_is_kept_and_counting_goes_on(path, content):
    usage_file = UsageFile(path)
    usage_file.files[0].parent.mkdir(parents=True)
    usage_file.files[0].write_bytes(content)
    for _ in range(2):
        usage_file.add({MONDAY: {"presses": {"arm": 1}}})
    days, (problem,) = usage_file.read()
    assert days == {MONDAY: {"presses": {"arm": 2}}}
    assert ("newer emgd" in problem) == (b"2}" in content)
    assert usage_file.files[0].read_bytes() == content


def test_the_file_is_versioned_bounded_and_one_profile_s_own(path):
    days = {MONDAY - timedelta(n): {"presses": {"arm": 1}} for n in range(KEPT_DAYS + 9)}
    UsageFile(path).add(days | {MONDAY: {"counts": {f"n{n}": 1 for n in range(500)}}})
    stored = json.loads(UsageFile(path).files[0].read_text())
    assert (stored["version"], len(stored["days"]), len(stored["days"]["2030-01-07"]["counts"])) == (
        1,
        KEPT_DAYS,
        64,
    )
    assert UsageFile(path.parent / "other" / path.name).read() == ({}, [])


def test_the_real_daemon_saves_as_it_stops(tmp_path):
    with PtySensor(tmp_path) as sensor:
        path = write_profile("p", profile_text(sensor.port, body=""))
        with Daemon("--profile", path) as daemon:
            daemon.wait_ready()
            sensor.contract(0.4)
            wait_until(lambda: daemon.named("forearm.release"))
    counted = sum(day.get("presses", {}).get("forearm", 0) for day in UsageFile(path).read()[0].values())
    assert counted == len(daemon.named("forearm.press")) > 0
