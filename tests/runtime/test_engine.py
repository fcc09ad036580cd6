"""The engine's thread, with a scripted muscle and outputs that only take notes."""

import threading
from pathlib import Path
from queue import Empty, SimpleQueue
from types import SimpleNamespace

import numpy as np
import pytest

import emgd
from emgd.plugin.registry import Registry
from emgd.profile.parse import parse
from emgd.recordings import Writer, open_recording
from emgd.runtime.engine import Engine
from emgd.runtime.replay import replay
from emgd.runtime.workers.held import notes
from emgd.testing import FakeClock
from emgd_simulator.muscle import Muscle
from tests.support.daemon import profile_text
from tests.support.sensor import counts
from tests.support.witness import wait_until

SIGNAL = emgd.Signal(1000, ("1",), ("",))
BODY = """
[interpreters.peaks]
device = "arm"
[outputs.relay]
[outputs.keys]
[outputs.bystander]
plugin = "keys"
[modes.a]
"forearm.press" = "relay.go"
"peaks.rail" = "keys.down"
"""


class Rig:
    def __init__(self):
        blocks, notes, clock = self.blocks, self.notes, self.clock = SimpleQueue(), [], FakeClock()
        self.muscle = Muscle(1000, 0)

        class Scripted(emgd.Device):
            class Settings(emgd.Settings):
                port: str
                protocol: str
                rate: int

            def open(self):
                return SIGNAL

            def read(self):
                try:
                    block, taken = blocks.get(timeout=0.05)
                except Empty:
                    return np.empty((0, 1))
                taken.set()
                if block is None:
                    raise emgd.EndOfSignal
                clock.sleep(len(block) / 1000)
                return block

        class Peaks(emgd.Interpreter):
            @classmethod
            def events(cls, settings):
                return ["rail"]

            def process(self, block):
                assert 998.5 not in block
                return [(int(row), "rail") for row in np.flatnonzero(block[:, 0] == 999.5)]

        class Relay(emgd.Output):
            @emgd.action
            def go(self, event: emgd.Event | None) -> None:
                notes.append(("lead", event.at - event.began))
                self.context.send("keys.down")

            def hear(self, message):
                raise SystemExit

        class Keys(emgd.Output):
            class Settings(emgd.Settings):
                odd: bool = False

            @emgd.action
            def down(self) -> None:
                notes.append((self.context.name, "down"))

            def release_all(self):
                notes.append((self.context.name, "released"))

        plugin = SimpleNamespace(
            emgd_devices=emgd.hookimpl(lambda: {"serial": Scripted}),
            emgd_interpreters=emgd.hookimpl(lambda: {"peaks": Peaks}),
            emgd_outputs=emgd.hookimpl(lambda: {"relay": Relay, "keys": Keys}),
        )
        self.registry = Registry({"rig": plugin})
        self.engine = Engine(clock)

    def profile(self, body=BODY):
        return parse(profile_text("p", body), Path("p.toml"), self.registry)

    def signal(self, *pieces):
        return counts(
            np.vstack([self.muscle.emit(round(1000 * seconds), effort) for seconds, effort in pieces])
        )

    def feed(self, samples):
        """In step with the engine, since the clock moves with the samples."""
        for start in range(0, len(samples), 50):
            taken, done = threading.Event(), threading.Event()
            self.blocks.put((samples[start : start + 50], taken))
            assert taken.wait(20)
            self.engine.post(done.set)
            assert done.wait(20)


@pytest.fixture
def rig():
    rig = Rig()
    rig.engine.adopt(rig.profile())
    thread = threading.Thread(target=rig.engine.run)
    thread.start()
    wait_until(lambda: all(worker.state == "ready" for worker in rig.engine.workers.outputs.values()))
    rig.feed(rig.signal((1, 0)))
    rig.notes.clear()
    yield rig
    rig.engine.stop()
    thread.join()


def test_a_fault_releases_what_the_site_reached_through_other_outputs_and_nothing_else(rig):
    rig.feed(rig.signal((0.4, 0.6)))
    wait_until(lambda: ("keys", "down") in rig.notes)
    rig.feed(np.full((200, 1), np.nan))
    wait_until(lambda: ("keys", "released") in rig.notes)
    assert ("bystander", "released") not in rig.notes
    assert 0 < dict(rig.notes)["lead"] < 0.15


@pytest.mark.parametrize("holder", ["site", "interpreter"])
def test_a_signal_that_ends_lets_go_of_what_it_held(rig, holder):
    rig.feed(rig.signal((0.4, 0.6)) if holder == "site" else np.full((1, 1), 999.5))
    wait_until(lambda: ("keys", "down") in rig.notes)
    rig.blocks.put((None, threading.Event()))
    wait_until(lambda: rig.engine.workers.devices["arm"].state == "ended")
    assert ("keys", "released") not in rig.notes  # its last actions may still be on their way
    wait_until(lambda: rig.clock.sleep(0.2) or ("keys", "released") in rig.notes)
    assert ("bystander", "released") not in rig.notes


def test_an_interpreter_s_event_is_routed_live_and_in_replay(rig, tmp_path):
    samples = rig.signal((0.5, 0))
    samples[123] = 999.5
    rig.feed(samples)
    wait_until(lambda: ("keys", "down") in rig.notes)
    with Writer(tmp_path / "r.csv", SIGNAL) as writer:
        writer.write(samples)
    lines = [
        routed.as_json() for routed in replay(open_recording(tmp_path / "r.csv"), rig.profile(), "arm", print)
    ]
    assert lines == [{"t": 0.123, "event": "peaks.rail", "action": "keys.down"}]


def test_a_worker_that_leaves_shares_its_note_of_held_keys_with_its_successor(rig):
    old = rig.engine.workers.outputs["keys"]
    rig.engine.post(
        rig.engine.adopt, rig.profile(BODY.replace("[outputs.keys]", "[outputs.keys]\nodd = true"))
    )
    new = wait_until(lambda: (worker := rig.engine.workers.outputs["keys"]) is not old and worker)
    new.context.held.add("new")
    old.context.held.add("old")  # as one that had hung would, on waking
    old.context.held.discard("old")
    assert [(note["settings"], note["held"]) for note in notes()] == [({"odd": True}, ["new"])]


def test_a_reload_keeps_the_workers_whose_tables_are_unchanged(rig):
    before = {worker.part.name: worker for worker in rig.engine.workers}
    rig.engine.post(rig.engine.adopt, rig.profile(BODY.replace("outputs.bystander", "outputs.newcomer")))
    wait_until(
        lambda: {("newcomer", "released"), ("bystander", "released"), ("keys", "released")} <= set(rig.notes)
    )
    kept = {worker.part.name for worker in rig.engine.workers if before.get(worker.part.name) is worker}
    assert kept == {"arm", "peaks", "relay", "keys"}


def test_a_profile_that_does_not_suit_the_open_sensor_changes_nothing(rig):
    running = rig.engine.profile
    with pytest.raises(emgd.EmgdError, match=r"p\.toml, line 10: sites\.forearm: there is no channel 2"):
        rig.engine.adopt(
            parse(running.text.replace("channel = 1", "channel = 2"), running.path, rig.registry)
        )
    assert rig.engine.profile is running


def test_a_plugin_that_fails_lets_go_of_what_it_had_another_hold(rig):
    rig.feed(rig.signal((0.4, 0.6)))
    wait_until(lambda: ("keys", "down") in rig.notes)
    rig.engine.workers.outputs["relay"].tell({})
    wait_until(lambda: rig.feed(rig.signal((0.05, 0))) or ("keys", "released") in rig.notes)

    for mark, note in ((999.5, "down"), (998.5, "released")):
        rig.notes.clear()
        rig.feed(np.full((1, 1), mark))
        wait_until(lambda: rig.feed(rig.signal((0.01, 0))) or ("keys", note) in rig.notes)  # noqa: B023
