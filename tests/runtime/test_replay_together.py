import json

import numpy as np
import pytest

from emgd.plugin.registry import Registry
from emgd.profile.parse import parse
from emgd.recordings import Writer, open_recording
from emgd.runtime.replay import replay_together
from tests.support.arms import RATE, Forearm, signal_of, trained
from tests.support.compatibility import emgd

DEVICES = """version = 1
[devices.a]
plugin = "serial"
port = "none"
rate = 500
[devices.b]
plugin = "serial"
port = "other"
rate = 500
[modes.default]
"""
ARM = '[interpreters.{}]\nplugin = "gestures"\ndevice = {}\nchannels = "{}"\nmodel = "{}.gestures"\n'
JOINED = DEVICES + ARM.format("left", '["a", "b"]', "1-8", 0) + ARM.format("right", '["a", "b"]', "9-16", 8)
APART = DEVICES + ARM.format("left", '"a"', "1-8", 0) + ARM.format("right", '"b"', "1-8", 0)


def write(path, samples, rate=RATE):
    with Writer(path, signal_of(8, rate)) as writer:
        writer.write(samples)
    return str(path)


@pytest.fixture
def files(tmp_path):
    for first in (0, 8):
        (tmp_path / f"{first}.gestures").write_bytes(trained(first=first).to_bytes())
    left = Forearm(seed=1).play(1, ("grasp", 1), 2, ("ulnar", 1), 0.5)
    right = Forearm(seed=2).play(2.5, ("flexion", 1), 9)  # it outlasts the other
    return write(tmp_path / "a.csv", left), write(tmp_path / "b.csv", right)


@pytest.mark.parametrize("text", [JOINED, APART], ids=["joined", "apart"])
def test_two_arms_are_replayed_in_order(tmp_path, files, text):
    (tmp_path / "p.toml").write_text(text)
    command = ["replay", "--json", "--profile", str(tmp_path / "p.toml")]
    printed = emgd(*command, *files)
    events = [json.loads(line) for line in printed.splitlines()]
    assert [event["event"] for event in events] == ["left.grasp", "right.flexion", "left.ulnar"]
    assert np.array([event["t"] for event in events]) - [1, 2.5, 4] == pytest.approx(0.65, abs=0.25)
    assert emgd(*command, *files[::-1], "--device", "b", "--device", "a") == printed


@pytest.mark.parametrize("more", [["--device", "a"], ["--device", "a", "--device", "a"], ["third.csv"]])
def test_files_and_devices_must_match(tmp_path, files, more):
    (tmp_path / "p.toml").write_text(JOINED)
    emgd("replay", "--profile", str(tmp_path / "p.toml"), *files, *more, status=1)


def test_recordings_of_two_rates_are_not_joined(tmp_path, files):
    fast, notices = write(tmp_path / "fast.csv", Forearm().play(1), 1000), []
    recordings = {"a": open_recording(tmp_path / "a.csv"), "b": open_recording(tmp_path / fast)}
    assert not list(
        replay_together(recordings, parse(JOINED, tmp_path / "p.toml", Registry()), notices.append)
    )
    assert ["one rate" in notice for notice in notices] == [True, True]
