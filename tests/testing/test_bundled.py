"""Every bundled plugin passes the checks that a stranger's is given. One that has no rig here fails."""

import sys
from contextlib import closing
from importlib.metadata import entry_points
from types import SimpleNamespace

import numpy as np
import pytest
from serial.tools import list_ports

from emgd import Situation
from emgd.apps.cli.app import invoke
from emgd.plugin.output import actions_of
from emgd.plugin.registry import Registry
from emgd.recordings import Writer
from emgd.system.clock import Clock
from emgd.testing import Clip, Host, check_device, check_interpreter, check_output, check_plugin, fake_emg
from emgd.testing.checks import harness as trial
from emgd_desktop.routes import uinput
from emgd_glove.simulation import SIGNAL, SimulatedHand
from tests.plugins.wheelchair import rig as chairs
from tests.support import arms, libraries
from tests.support.buttons import input_devices
from tests.support.gesture_typist import one_arm
from tests.support.glove import exact_calibration
from tests.support.hub import MockHub
from tests.support.sensor import PtySensor, UsbBus
from tests.support.x11 import held_down, xvfb

MODULES = {entry.name: entry.load() for entry in entry_points(group="emgd") if entry.dist.name == "emgd"}
REGISTRY = Registry(MODULES, patience_s=120)
CHECKS = {"devices": check_device, "interpreters": check_interpreter, "outputs": check_output}


def test_every_module():
    assert {"serial", "desktop", "braille", "glove"} <= MODULES.keys()
    check_plugin(*MODULES.values())


@pytest.mark.parametrize(
    ("kind", "name"), [(kind, name) for kind in CHECKS for name in REGISTRY.offers(kind)]
)
def test_every_class(kind, name, request, monkeypatch):
    monkeypatch.setattr(trial, "PATIENCE_S", {"other": 60})  # on a busy computer, slow is not hung
    CHECKS[kind](REGISTRY.offers(kind)[name], **request.getfixturevalue(f"{name}_rig"))


def saved(clip, path):
    with Writer(path, clip.signal) as writer:
        writer.write(clip.samples)
    return path


@pytest.fixture
def host(tmp_path):
    return Host(tmp_path)


@pytest.fixture
def serial_rig(tmp_path, monkeypatch):
    monkeypatch.setattr(list_ports, "comports", (bus := UsbBus(tmp_path)).comports)
    with closing(PtySensor(tmp_path, bus=bus)) as sensor:
        yield {"settings": {"port": sensor.port, "rate": 1000}, "absent": {"port": str(tmp_path / "gone")}}


@pytest.fixture
def simulator_rig(host):
    return {"settings": {"channels": 2}, "host": host}


@pytest.fixture
def replay_rig(host):
    saved(fake_emg(1, gaps=[(0.05, 0.1)]), host.folder / "arm.csv")
    return {"settings": {"file": "arm.csv"}, "absent": {"file": "gone.csv"}, "host": host}


@pytest.fixture
def button_rig(host, monkeypatch):
    with input_devices(host.folder, monkeypatch) as inputs:
        inputs.plug("Switch")
        yield {"settings": {"key": "space"}, "absent": {"source": "Another"}, "host": host}


@pytest.fixture
def brainflow_rig():
    pytest.importorskip("brainflow")
    return {"settings": {"board": "synthetic"}, "absent": {"board": "cyton"}}


@pytest.fixture
def myo_rig(monkeypatch):
    monkeypatch.setitem(sys.modules, "bleak", libraries.Band())
    return {"settings": {"address": libraries.ADDRESS}, "absent": {"address": "00:11:22:33:44:55"}}


@pytest.fixture
def sound_card_rig(monkeypatch):
    class Audio(libraries.Audio):
        def start(self):
            super().start()
            self.send(np.arange(80))

    monkeypatch.setitem(sys.modules, "sounddevice", Audio())
    return {"settings": {"input": "USB Audio, ALSA"}, "absent": {"input": "Line"}}


@pytest.fixture
def lsl_rig(monkeypatch):
    class Inlet:
        """Also every node of its own description, which is empty."""

        def __init__(self, *_, **__):
            pass

        def info(self, *_):
            return self

        desc = child = next_sibling = open_stream = close_stream = info

        def child_value(self, _):
            return ""

        def pull_sample(self, _):
            Clock().sleep(0.004)
            return [0.0, 1.0], 0

        def pull_chunk(self, *_):
            return [[2.0, 3.0]], [0]

    pylsl = SimpleNamespace(resolve_streams=lambda _: [libraries.stream()], cf_string=3, StreamInlet=Inlet)
    monkeypatch.setitem(sys.modules, "pylsl", pylsl)
    return {"settings": {"stream": "EMG"}, "absent": {"stream": "Another"}}


@pytest.fixture
def gestures_rig(host):
    (host.folder / "arm.gestures").write_bytes(arms.trained().to_bytes())
    clip = Clip(arms.Forearm(seed=5).play(1, ("grasp", 1), 0.5), arms.signal_of(8))
    return {"settings": {"model": "arm.gestures"}, "recording": clip, "host": host}


@pytest.fixture
def braille_rig():
    return {"recording": fake_emg(2.6, [(1.5, 1.6), (1.7, 1.8), (1.9, 2)], channels=2)}


@pytest.fixture
def glove_rig(host):
    exact_calibration().write(host.folder / "hand.toml")
    (hand := SimulatedHand()).bend("index", 40)
    clip = Clip(hand.emit(round(1.5 * SIGNAL.rate)), SIGNAL)
    return {"settings": {"calibration": "hand.toml"}, "recording": clip, "host": host}


@pytest.fixture
def bends_rig(host):
    clip = fake_emg(12, [(start, start + 1) for start in range(1, 12, 2)], rate=400, channels=2)
    clip.samples[:, 1] = np.arange(len(clip.samples)) // 400 % 2  # the bend sensor
    recording, model = str(saved(clip, host.folder / "hand.csv")), str(host.folder / "hand.bends")
    assert invoke(["glove", "train", recording, model, "--emg", "1", "--sensors", "2"]) == 0
    settings = {"model": "hand.bends", "names": ["index"]}
    return {"settings": settings, "recording": Clip(clip.read(0, 2), clip.signal), "host": host}


@pytest.fixture
def mouse_rig(keyboard_rig):
    place = {"x": 5, "y": 5}
    return keyboard_rig | {"arguments": {"move_to": place, "point_at": place, "click_with": {"key": "ctrl"}}}


@pytest.fixture
def glide_rig():
    return {"settings": {"steered_by": ["site"]}}


@pytest.fixture
def keyboard_rig(host, monkeypatch):
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(host.folder))
    monkeypatch.setattr(uinput, "NODE", host.folder / "uinput")
    with xvfb() as display:
        for name, value in display.env.items():
            monkeypatch.setenv(name, value)
        arguments = {name: {"key": "ctrl+a"} for name in ("press", "hold", "release", "toggle")}
        yield {
            "arguments": arguments | {"type": {"text": "Grüße"}},
            "down": lambda: held_down(display),
            "host": host,
        }


@pytest.fixture
def sound_rig(host, monkeypatch):
    for program in ("aplay", "espeak-ng"):
        (host.folder / program).write_text("#!/bin/sh\n")
        (host.folder / program).chmod(0o755)
    monkeypatch.setenv("PATH", str(host.folder))
    return {"host": host}


@pytest.fixture
def speech_rig(sound_rig):
    return sound_rig | {"arguments": {name: {"text": "a secret"} for name in ("say", "cue", "echo")}}


@pytest.fixture
def home_rig(home):
    actions = actions_of(REGISTRY.offers("outputs")["home"])
    arguments = {
        name: {"entity": "light.lamp"} for name, spec in actions.items() if spec.arguments.model_fields
    }
    with closing(MockHub()) as hub:
        yield {"settings": {"url": hub.url, "entities": ["light.lamp"]}, "arguments": arguments}


@pytest.fixture
def brailler_rig():
    return {"settings": {"switches": list("abcdef")}, "arguments": {"finger": {"number": 3}}}


@pytest.fixture
def scanning_rig(tmp_path):
    return {"settings": {"prediction": False}, "host": Host(tmp_path, situation=Situation(sources=("site",)))}


@pytest.fixture
def virtual_keyboard_rig(tmp_path):
    return {"settings": {"prediction": False}, "host": Host(tmp_path, situation=Situation(events=one_arm()))}


@pytest.fixture
def wheelchair_rig(tmp_path):
    motors = chairs.controller("roboteq", tmp_path)
    settings = {"protocol": "roboteq", "port": motors.port}
    yield {
        "settings": settings,
        "down": lambda: motors.moving,
        "host": Host(tmp_path, chairs.SharedClock(motors)),
    }
    motors.terminal.unplug()
