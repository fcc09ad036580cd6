"""Downloaded sketches on a pseudo-terminal, through the engine's own reader."""

import time
from importlib import import_module

import pytest
import tomli

from emgd import EmgdError
from emgd.apps.cli.app import invoke
from emgd.calibration import guide
from emgd.client.feed import Feed, next_block
from emgd.plugin.registry import Registry
from emgd.profile.parse import load
from emgd_serial.protocols.lines import Lines
from tests.support.daemon import profile_text, write_profile
from tests.support.sketch import SketchBoard
from tests.support.witness import wait_until


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(Lines, "start_up_s", 0.3)


def feed_of(board):
    profile = load(write_profile("mine", profile_text(board.port, calibrated=False)), Registry())
    return Feed(profile.devices["arm"], profile.path.parent)


def test_a_slow_start_is_waited_for_without_restarting_the_board(tmp_path, capsys):
    board = SketchBoard(tmp_path, "unit_lines", 10, setup_s=2, banner=b"Hold still\r\n")
    with board, feed_of(board) as feed:
        first = next_block(feed, "arm")
        assert "waiting" not in feed.status and board.openings == 1
    assert (first.signal.channels, first.samples[0].tolist()) == (("level", "tension"), [40, 195.52])
    assert first.signal.rate < 20  # the profile says 1000
    [said] = capsys.readouterr().err.splitlines()
    assert "only 'Hold still" in said and "Waiting up to 30 s" in said


def test_a_port_that_is_waited_on_is_given_back_at_once(tmp_path):
    with SketchBoard(tmp_path, "equals", 10, setup_s=99) as board:
        with feed_of(board) as feed:
            wait_until(lambda: feed.status.get("waiting"))
        wait_until(lambda: not board.is_open, 5)


def test_a_wrong_speed_is_not_waited_for(tmp_path):
    began = time.monotonic()
    board = SketchBoard(tmp_path, "equals", 10, baud=9600)
    with board, feed_of(board) as feed, pytest.raises(EmgdError, match="set 'baud'"):
        next_block(feed, "arm")
    assert time.monotonic() - began < 25


def test_readings_that_a_sketch_prints_only_while_it_starts_are_passed_over(tmp_path):
    banner = b"\n" + b"".join(b"baseline: %d\r\n" % (n * n % 7) for n in range(20))
    with SketchBoard(tmp_path, "time_first", 250, banner=banner) as board, feed_of(board) as feed:
        wait_until(lambda: (block := feed.read(0.01)) and block.signal.channels == ("1", "2"))
        assert board.openings == 2


def test_calibrating_finds_the_muscle_and_the_rate(tmp_path, monkeypatch, capsys):
    import_module("emgd.calibration.proof")  # or it would keep the short cues for later tests
    cues = [("settle", 0), ("rest", 1), *[("ready", 1.3), ("tense", 0.8)] * 2, ("settle", 0.2)]
    monkeypatch.setattr(guide, "CUES", tuple(guide.Cue(*cue) for cue in cues))
    monkeypatch.setattr(guide.Guide, "after", None)  # these pauses are too short to judge
    monkeypatch.setattr("emgd.apps.cli.calibrate._check", lambda *_: [])

    def add(self, block, add=guide.Guide.add):
        add(self, block)
        board.tense = guide.CUES[self.step].kind == "tense"

    monkeypatch.setattr(guide.Guide, "add", add)
    with SketchBoard(tmp_path, "time_first", 250) as board:
        board.tense, path = False, write_profile("mine", profile_text(board.port, calibrated=False))
        assert invoke(["calibrate"]) == 0
    saved = tomli.loads(path.read_text())
    assert saved["sites"]["forearm"]["channel"] == 2
    assert saved["devices"]["arm"]["rate"] == pytest.approx(250, rel=0.03)
    assert "Channel 1 is a clock" in capsys.readouterr().out


def test_calibrating_through_bursts_names_the_latency_remedy(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("emgd.apps.cli.calibrate.SILENCE_S", 2.1)
    with SketchBoard(tmp_path, "time_first", 250, burst_s=0.55) as board:
        write_profile("mine", profile_text(board.port, calibrated=False))
        assert invoke(["calibrate"])
    assert "latency timer" in capsys.readouterr().err
