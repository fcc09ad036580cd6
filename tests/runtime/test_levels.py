"""An interpreter's levels, details and window, through the engine's threads."""

import threading
from pathlib import Path
from queue import Empty, SimpleQueue
from types import SimpleNamespace

import numpy as np
import pytest

import emgd
from emgd.plugin.registry import Registry
from emgd.profile.bindings import bind
from emgd.profile.parse import parse
from emgd.runtime.engine import Engine
from emgd.runtime.listener import Listener
from emgd.testing import FakeClock
from tests.support.witness import wait_until

PROFILE = """
version = 1
[devices.wire]
[interpreters.dial]
device = "wire"
[outputs.lamp]
[modes.a]
"dial.turn" = "lamp.dim"
"dial.top" = "lamp.flash"
"""


class Rig(Listener):
    def __init__(self, api=2):
        blocks, notes, clock = self.blocks, self.notes, self.clock = SimpleQueue(), [], FakeClock()
        self.events, self.published = [], []

        class Wire(emgd.Device):
            def open(self):
                return emgd.Signal(1000, ("1",), ("",))

            def read(self):
                try:
                    value = blocks.get(timeout=0.05)
                except Empty:
                    return np.empty((0, 1))
                clock.sleep(0.02)
                return np.full((20, 1), value)

        class Dial(emgd.Interpreter):
            @classmethod
            def events(cls, settings):
                return ["top"]

            @classmethod
            def levels(cls, settings):
                return ["turn", "spare"]

            def process(self, block):
                self.value = block[-1, 0]
                self.context.publish({"value": str(self.value)})
                return [(0, "top", {"by": np.float32(self.value - 1)})] if self.value > 1 else []

            def measure(self):
                return {"turn": self.value}

        class Lamp(emgd.Output):
            @emgd.action(continuous=True)
            def dim(self, level: float, most: float = 1) -> None:
                notes.append(level * most)

            @emgd.action
            def flash(self, event: emgd.Event, level: int = 0) -> None:
                notes.append(event.details)

            def release_all(self):
                notes.append("released")

        plugin = SimpleNamespace(
            EMGD_API=api,
            emgd_devices=emgd.hookimpl(lambda: {"wire": Wire}),
            emgd_interpreters=emgd.hookimpl(lambda: {"dial": Dial}),
            emgd_outputs=emgd.hookimpl(lambda: {"lamp": Lamp}),
        )
        self.dial, self.registry = Dial, Registry({"rig": plugin})
        self.engine = Engine(clock)
        self.engine.listeners.append(self)

    def profile(self, text=PROFILE):
        return parse(text, Path("p.toml"), self.registry)

    def on_event(self, routed):
        self.events.append(routed.as_json())

    def on_publish(self, topic, state):
        self.published.append((topic, state))

    def turn(self, value, until):
        self.blocks.put(value)
        wait_until(lambda: self.notes[-1:] == [until])


@pytest.fixture
def rig():
    rig = Rig()
    rig.engine.adopt(rig.profile())
    thread = threading.Thread(target=rig.engine.run)
    thread.start()
    wait_until(lambda: rig.engine.workers.outputs["lamp"].state == "ready")
    rig.turn(0.25, until=0.25)
    rig.notes.clear()
    yield rig
    rig.engine.stop()
    thread.join()


def test_a_level_reaches_its_action_within_bounds_and_is_no_event(rig):
    rig.turn(0.5, until=0.5)
    rig.turn(-3.0, until=0.0)
    assert rig.notes == [0.5, 0.0]
    assert rig.events == []
    assert ("interpreter:dial", {"value": "0.5"}) in rig.published


def test_a_level_that_cannot_be_trusted_lets_go_once(rig):
    rig.turn(np.nan, until="released")
    rig.blocks.put(np.nan)
    rig.turn(0.75, until=0.75)
    assert rig.notes == ["released", 0.75]


def test_a_pause_stops_levels(rig):
    rig.engine.post(rig.engine.dispatcher.perform, bind("daemon.pause", {}, {}, ()))
    wait_until(lambda: rig.notes == ["released"])
    rig.blocks.put(0.1)
    rig.blocks.put(0.2)
    wait_until(lambda: ("interpreter:dial", {"value": "0.2"}) in rig.published)
    rig.engine.post(rig.engine.dispatcher.perform, bind("daemon.wake", {}, {}, ()))
    rig.turn(0.3, until=0.3)
    assert 0.1 not in rig.notes


def test_details_reach_the_action_and_the_json(rig):
    rig.turn(1.5, until=1.0)
    assert rig.notes == [{"by": 0.5}, 1.0]
    assert rig.events == [{"t": 0.02, "event": "dial.top", "action": "lamp.flash", "details": {"by": 0.5}}]


@pytest.mark.parametrize(
    ("binding", "cause"),
    [
        ('"dial.spare" = "lamp.flash"', "this is a level, and lamp.flash cannot follow one"),
        ('"dial.top" = "lamp.dim"', "lamp.dim follows a level"),
        ('"dial.spare" = { action = "lamp.dim", level = 1 }', "level: unknown key"),
        ('"dial.spar" = "lamp.dim"', "did you mean 'dial.spare'"),
    ],
)
def test_levels_and_events_are_not_mixed_up(binding, cause):
    with pytest.raises(emgd.EmgdError, match=cause):
        Rig().profile(f"{PROFILE}[always]\n{binding}")


def test_an_ordinary_action_may_have_an_argument_called_level():
    profile = Rig().profile(PROFILE + '[always]\n"dial.top" = { action = "lamp.flash", level = 3 }')
    assert profile.always["dial.top"].arguments == {"level": 3}


def test_a_plugin_for_the_first_api_may_mean_anything_by_the_new_words():
    rig = Rig(api=1)
    rig.dial.window, rig.dial.levels = "hann", 16
    part = rig.profile(PROFILE.replace('"dial.turn" = "lamp.dim"', "")).interpreters["dial"]
    assert (part.window, part.levels) == (None, ())


@pytest.mark.parametrize(("device", "cause"), [('["wire", "wyre"]', "no device 'wyre'"), ("[]", "device")])
def test_every_listed_device_must_exist(device, cause):
    with pytest.raises(emgd.EmgdError, match=cause):
        Rig().profile(PROFILE.replace('"wire"', device))
