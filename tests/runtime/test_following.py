"""Pairs in the engine, and outputs that follow them. The test is the engine's thread."""

import threading
from functools import cache
from itertools import groupby
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import emgd
from emgd.plugin.registry import Registry
from emgd.profile.bindings import bind
from emgd.profile.parse import parse
from emgd.recordings import Writer, open_recording
from emgd.runtime.dispatch.block import Block, gap
from emgd.runtime.engine import Engine
from emgd.runtime.replay import replay
from emgd.runtime.status import status
from emgd.runtime.workers.outputs import STALE_S
from emgd.runtime.workers.worker import PATIENCE_S
from emgd.testing import FakeClock, Host
from tests.support.shoulders import SIGNAL, Shoulders, simulated
from tests.support.witness import wait_until

BODY = """
[devices.body]
[outputs.chair]
[modes.a]
"shoulders.right" = "chair.go"
"shoulders.release" = "chair.go"
[modes.b]
"shoulders.release" = "chair.go"
"""


def shoulders():
    return Shoulders(simulated(1), simulated(2))


@cache
def text():
    return "version = 1\n" + BODY + shoulders().tables("body")


class Body(emgd.Device):
    live = False

    def open(self):
        return SIGNAL

    def read(self):
        threading.Event().wait(0.05)
        return np.empty((0, 2))


class Rig:
    def __init__(self):
        calls, gate = self.calls, self.gate = [], threading.Event()

        class Chair(emgd.Output):
            class Settings(emgd.Settings):
                by: str = "shoulders"

            @classmethod
            def follows(cls, settings):
                return [settings.by]

            def sense(self, readings):
                calls.append(readings[self.settings.by])

            @emgd.action
            def go(self, event: emgd.Event | None) -> None:
                calls.append(event.kind)

            @emgd.action
            def dawdle(self) -> None:
                calls.append("dawdle")
                gate.wait(60)

            @emgd.action
            def capture(self) -> None:
                self.context.capture(True)

            @emgd.action(urgent=True)
            def stop(self) -> None:
                calls.append("stop")

            def hear(self, message):
                message["done"].set()

            def release_all(self):
                calls.append("release_all")

        plugin = SimpleNamespace(
            emgd_devices=emgd.hookimpl(lambda: {"body": Body}),
            emgd_outputs=emgd.hookimpl(lambda: {"chair": Chair}),
        )
        self.registry, self.chair = Registry({"rig": plugin}), Chair
        self.engine, self.body = Engine(FakeClock()), shoulders()

    def profile(self, *change):
        return parse(text().replace(*change or ("", "")), Path("p.toml"), self.registry)

    def start(self, *change):
        self.engine.adopt(self.profile(*change))
        wait_until(lambda: self.engine.workers.outputs["chair"].state == "ready")
        self.feed(1)
        return self.taken()

    def give(self, block):
        self.engine._on_block(self.engine.workers.devices["body"], block)

    def feed(self, seconds, left=0, right=0, size=20):
        for _ in range(round(1000 * seconds / size)):
            self.engine.clock.sleep(size / 1000)
            self.give(Block(SIGNAL, self.body.emit(size, left, right), self.engine.clock.now()))
            if self.calls[-1:] != ["dawdle"]:
                self.wait()

    def do(self, action, **arguments):
        profile = self.engine.profile
        self.engine.dispatcher.perform(bind(action, arguments, profile.outputs, profile.modes))

    def dawdle(self):
        self.do("chair.dawdle")
        wait_until(lambda: self.calls[-1:] == ["dawdle"])

    def wait(self):
        self.engine.workers.outputs["chair"].tell({"done": (done := threading.Event())})
        assert done.wait(20)

    def taken(self):
        if self.calls[-1:] == ["dawdle"]:
            self.gate.set()
        self.wait()
        calls, self.calls[:] = self.calls[:], []
        return calls


def story(calls):
    """Calls by name, and readings in brackets, without repeats."""
    words = (c if isinstance(c, str) else f"({c.fault or c.held or ''})" for c in calls)
    return " ".join(word for word, _ in groupby(words))


@pytest.fixture
def rig():
    rig = Rig()
    yield rig
    rig.gate.set()
    rig.engine.workers.stop()


@pytest.mark.parametrize(("by", "held"), [("shoulders", "right"), ("right", "press")])
def test_readings_come_with_the_samples_and_in_order_with_events(rig, by, held):
    assert story(rig.start("[outputs.chair]", f"[outputs.chair]\nby = '{by}'")) == "release_all (settling) ()"
    rig.feed(1, right=2.5, size=5)
    calls = rig.taken()
    assert story(calls) == ("() right (right)" if by == "shoulders" else "() (press) right (press)")
    readings = [call for call in calls if isinstance(call, emgd.Reading)]
    assert 50 <= len(readings) <= 52
    last = readings[-1]
    assert last.at == pytest.approx(rig.engine.clock.now()) and last.level > 2
    assert (last.held, last.resting, last.live, last.pair) == (held, False, False, by == "shoulders")
    assert by in rig.engine.situation("chair").sources
    assert status(rig.engine)["pairs"] == {"shoulders": {"state": "right", "fault": None}}
    rig.feed(0.6)
    assert rig.taken()[-1].resting
    rig.engine._tick(0.2)
    assert not rig.taken()


def test_a_doubt_is_told_at_once_lasts_until_rest_and_changes_no_event(rig):
    rig.start("channel = 2", "channel = 2\nflat_ms = 0")
    for _ in range(6):
        rig.engine.clock.sleep(0.02)
        rig.give(Block(SIGNAL, rig.body.emit(20) * [1, 0], rig.engine.clock.now()))
    assert story(rig.taken()) == "() (flat)"
    assert status(rig.engine)["pairs"]["shoulders"]["fault"] is None
    rig.feed(0.5)
    assert story(rig.taken()).endswith("()")


def test_an_uncalibrated_source_says_so(rig):
    calls = rig.start("[outputs.chair]", "[sites.new]\ndevice = 'body'\n[outputs.chair]\nby = 'new'")
    assert story(calls) == "release_all (uncalibrated)"


def test_a_busy_output_loses_no_change_and_gets_no_backlog(rig):
    rig.start()
    rig.dawdle()
    rig.feed(0.5, right=1)
    rig.feed(0.4)
    calls = rig.taken()
    assert story(calls) == "dawdle () right (right) release ()" and len(calls) <= 8


def test_readings_that_waited_too_long_become_a_release(rig):
    rig.start()
    rig.dawdle()
    rig.feed(0.5, right=1)
    rig.engine.clock.sleep(STALE_S + 0.1)
    assert story(rig.taken()) == "dawdle release_all"


@pytest.mark.parametrize(
    ("cause", "wanted"),
    [
        (lambda rig: rig.do("chair.stop"), "stop"),
        (lambda rig: (rig.do("daemon.pause"), rig.do("chair.stop")), "release_all stop"),
        (lambda rig: rig.do("daemon.next_mode"), "release_all"),
        (lambda rig: rig.engine.dispatcher.hold_off(True), "release_all"),
        (lambda rig: rig.engine.adopt(rig.profile()), "release_all"),
        (lambda rig: rig.give(gap(SIGNAL, rig.engine.clock.now())), "release_all (stale)"),
    ],
)
def test_a_stop_overtakes_and_discards_what_waits(rig, cause, wanted):
    rig.start()
    rig.dawdle()
    rig.feed(0.5, right=1)
    cause(rig)
    assert story(rig.taken()) == f"dawdle {wanted}"


def test_a_pause_silences_readings_and_its_contraction_holds_nothing_afterwards(rig):
    rig.start()
    rig.do("daemon.pause")
    rig.feed(0.5, right=1)
    rig.do("daemon.wake")
    assert story(rig.taken()) == "release_all"
    rig.feed(0.2, right=1)
    rig.feed(0.5)
    assert story(rig.taken()) == "()"


def test_an_output_that_hangs_gives_back_the_muscles_that_it_captured(rig):
    def captured():
        while not rig.engine._work.empty():
            rig.engine._next_work()()
        return rig.engine.router._captured("shoulders", "speech")

    rig.start()
    rig.do("chair.capture")
    rig.dawdle()
    assert captured()
    hung = rig.engine.workers.outputs["chair"]._plugin
    rig.engine._tick(PATIENCE_S + 1)
    assert not captured()
    hung.capture()
    assert not captured()


def test_replay_keeps_the_router_s_rules(rig, tmp_path):
    pieces = [
        (1000, 0, 0),
        (700, 1, 0),
        (1000, 0, 0),
        (700, 1, 1),
        (1000, 0, 0),
        (700, 0, 1),
        (300, np.nan, 1),
    ]
    with Writer(tmp_path / "r.csv", SIGNAL) as writer:
        writer.write(np.vstack([rig.body.emit(*piece) for piece in pieces]))
    profile = rig.profile("[modes.a]", '[modes.a]\n"shoulders.left" = "daemon.next_mode"')
    lines = [
        routed.as_json() for routed in replay(open_recording(tmp_path / "r.csv"), profile, "body", print)
    ]
    assert [(line["event"][10:], line["action"]) for line in lines if "shoulders" in line["event"]] == [
        ("left", "daemon.next_mode"),
        ("release", None),
        ("both", None),
        ("release", "chair.go"),
        ("right", None),
        ("release", None),
    ]


@pytest.mark.parametrize(
    ("change", "wanted"),
    [
        (
            ("[outputs.chair]", "[outputs.chair]\nby = 'sholders'"),
            r"line 5: outputs\.chair\.by: .*'shoulders'\?",
        ),
        (('left = "left"', 'left = "lefft"'), r"line \d+: pairs\.shoulders\.left: .*mean 'left'\?"),
        (("shoulders", "neck"), r"outputs\.chair\.by: there is no site or pair 'shoulders'"),
        (('left = "left"', 'left = "right"'), "same channel"),
        (("channel = 2", "channel = 2\nenvelope = true"), "one kind"),
        (("right_primary = ", "right_primary = 5 # "), "right_primary"),
        (('method = "', 'wait_ms = 200\nmethod = "'), "longer than together_ms"),
        (("pairs.shoulders", "pairs.left"), "same name"),
        (("shoulders.right", "shoulders.press"), "no such event"),
    ],
)
def test_a_mistake_is_refused_with_its_place(rig, change, wanted):
    with pytest.raises(emgd.EmgdError, match=wanted):
        rig.profile(*change)


def test_a_host_drives_a_following_output(rig, tmp_path):
    host = Host(tmp_path)
    host.sense(host.make(rig.chair), "both", seconds=0.1, level=3)
    assert len(rig.calls) == 5
    assert rig.calls[-1] == emgd.Reading(host.clock.now(), "both", False, 3, None, True, True)
