"""`emgd calibrate` on a profile with a pair."""

import json
from contextlib import nullcontext
from types import SimpleNamespace

import numpy as np
import pytest
import tomli

from emgd.apps.cli.app import invoke
from emgd.recordings import Writer
from emgd.runtime.dispatch.block import Block
from tests.support.daemon import write_profile
from tests.support.shoulders import SIGNAL, UNCALIBRATED, Shoulders, simulated

PROFILE = 'version = 1\n[devices.body]\nplugin = "simulator"\n' + UNCALIBRATED


@pytest.mark.parametrize(("spans", "measured"), [("--left 3:5 --right 6:8", True), ("--active 9:11", False)])
def test_calibrate_then_replay(tmp_path, capsys, spans, measured):
    path, recording = write_profile("mine", PROFILE), str(tmp_path / "r.csv")
    body = Shoulders(simulated(1), simulated(2))
    pieces = [(3000, 0, 0), (2000, 1, 0), (1000, 0, 0), (2000, 0, 1), (1000, 0, 0), (2000, 1, 1)]
    with Writer(tmp_path / "r.csv", SIGNAL) as writer:
        writer.write(np.vstack([body.emit(*piece) for piece in pieces]))
    assert invoke(["calibrate", "--from", recording, *spans.split()]) == 0
    stored = tomli.loads(path.read_text())["pairs"]["shoulders"]
    assert 0 < stored["left_auxiliary"] < stored["left_primary"] <= 50
    assert ("right_crosstalk" in stored) == measured == ("not measured" not in capsys.readouterr().out)
    assert invoke(["replay", recording, "--json"]) == 0
    events = [json.loads(line)["event"] for line in capsys.readouterr().out.splitlines()]
    commands = [event.removeprefix("shoulders.") for event in events if event.startswith("shoulders.")]
    assert commands == ["left", "release", "right", "release", "both"]


def test_prompts_lead_to_each_side_s_thresholds_and_cross_talk(monkeypatch, capsys):
    path, body, shown = write_profile("mine", PROFILE), Shoulders(simulated(1), simulated(2)), [""]

    def read(timeout_s):
        """A person who does as the last prompt says, with the muscle that was last named."""
        shown[0] += capsys.readouterr().out
        side = "right" if "'r'" in shown[0] else "left"
        tense = shown[0].rpartition("\n")[2].startswith("TENSE")
        return Block(SIGNAL, body.emit(250, **{side: float(tense)}), 0)

    monkeypatch.setattr("emgd.client.feed.Feed", lambda *_: nullcontext(SimpleNamespace(read=read)))
    assert invoke(["calibrate"]) == 0
    assert shown[0].count("tense it alone") == 2
    stored = tomli.loads(path.read_text())["pairs"]["shoulders"]
    for side in ("left", "right"):
        assert 0 < stored[f"{side}_auxiliary"] < stored[f"{side}_primary"] <= 50
        assert 0 <= stored[f"{side}_crosstalk"] < 20


def test_left_and_right_are_for_a_recording(capsys):
    write_profile("mine", PROFILE)
    assert invoke(["calibrate", "--left", "3:5"]) == 1
    assert "--left needs --from" in capsys.readouterr().err
