import json
import os
import sys
from contextlib import contextmanager
from types import SimpleNamespace

import numpy as np
import pytest

from emgd import EmgdError, Fitting
from emgd.apps.cli.app import invoke
from emgd.profile import bundle, store
from emgd.recordings import Writer, open_recording
from emgd_glove.assessment.visits import Visit
from emgd_glove.calibration.model import Calibration
from emgd_glove.hand import ANGLES, Flag
from emgd_glove.interpreter import Glove
from emgd_glove.session import GloveSession
from emgd_glove.simulation import SIGNAL
from tests.support.glove import (
    SteadyHand,
    as_table,
    exact_calibration,
    exact_points,
    glove_profile,
    hand_folder,
)
from tests.support.witness import wait_until


@pytest.fixture
def run(capsys):
    def run(*arguments, status=0):
        found, printed = invoke(["glove", *map(str, arguments), "-p", "glove"]), capsys.readouterr()
        assert found == status, printed.err
        return printed.err if status else printed.out

    glove_profile()
    return run


@pytest.fixture
def calibrated(run):
    Fitting(Glove, "glove").save(calibration=exact_calibration().add_to(hand_folder()))


@pytest.fixture
def wear(monkeypatch):
    """The live signal becomes these blocks, and then the sensor is lost."""

    def wear(*blocks):
        left = list(blocks)

        def read():
            if not left:
                raise EmgdError("sensor 'board': unplugged")
            return left.pop(0)

        live = contextmanager(lambda self: (yield SimpleNamespace(signal=SIGNAL, read=read)))
        monkeypatch.setattr(Fitting, "live", live)

    return wear


def held(seconds, bent=0, spread=0):
    hand = SteadyHand()
    hand.bend("thumb", bent)
    hand.spread("index", spread)
    return hand.emit(round(1000 * seconds))


def in_use():
    fitting = Fitting(Glove, "glove")
    return Calibration.of(fitting.settings, fitting.folder)


def test_a_table_calibrates_and_one_angle_can_be_redone(run, tmp_path):
    table = tmp_path / "readings.csv"
    table.write_text(as_table(point for point in exact_points() if point.angle.startswith("index")))
    out = run("calibrate", "--from", table)
    assert "FDI abduction" in out and "Degree 5" in out and "One exponential   1.000 (0.0%) *" in out
    first = in_use()
    table.write_text("sensor,movement,degrees,volts\nindex,flexion,0,1\nindex,flexion,60,2\n")
    run("calibrate", "--from", table, "--only", "index_flexion")
    assert in_use().spans() == {"index_flexion": (0, 60), "index_abduction": (0, 25)}
    assert Calibration.read(Calibration.paths(hand_folder())[0]) == first


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["calibrate", "--only", "index_flexon"], "did you mean 'index_flexion'"),
        (["calibrate", "--resume"], "no calibration is unfinished"),
        (["wise", "--resume"], "no Wise test is unfinished"),
        (["visit"], "Glove page"),
        (["report", "page.txt"], ".html"),
    ],
)
def test_a_mistake_gets_one_line(run, arguments, words):
    (line,) = run(*arguments, status=1).splitlines()
    assert words in line


def test_a_recording_of_posture_opens_with_its_flags(run, calibrated, tmp_path):
    frames = held(1.5, bent=30, spread=12)
    frames[1200:] = np.nan
    with Writer(tmp_path / "board.csv", SIGNAL) as writer:
        writer.write(frames)
    run("record", tmp_path / "posture.csv", "--from", tmp_path / "board.csv")
    recording = open_recording(tmp_path / "posture.csv")
    samples = recording.read()
    assert recording.signal.channels[:6] == ANGLES and recording.signal.rate == pytest.approx(1000 / 75)
    assert samples[10] == pytest.approx([30, 0, 0, 12, 0, 0] + [0] * 6, abs=0.5)
    assert len(samples) == 20 and np.isnan(samples[-1, :6]).all() and (samples[-1, 6:] == Flag.MISSING).all()
    assert "exists already" in run(
        "record", tmp_path / "posture.csv", "--from", tmp_path / "board.csv", status=1
    )


def test_a_wise_test_outlives_a_lost_sensor(run, wear):
    pace = "--move", 0.6, "--hold", 0.6, "--rest", 0
    wear(held(1.2, spread=10), held(1.2), held(0.9, spread=11))
    assert "wise --resume" in run("wise", "--finger", "index", "--blocks", 1, "--trials", 2, *pace, status=1)
    wear(held(1.2, spread=11), held(1.2), held(1.2, spread=25))
    (muscle,) = json.loads(run("wise", "--resume", "--json", *pace))["muscles"]
    assert muscle["percent"] == pytest.approx(7.3, abs=0.5)
    assert muscle["curve_degrees"] == pytest.approx(0.7, abs=0.1)


def test_enter_at_a_terminal_reaches_the_guide_once(run, wear, monkeypatch):
    wear()
    keyboard, terminal = os.openpty()
    with os.fdopen(terminal) as stdin, os.fdopen(keyboard, "wb", buffering=0) as keys:
        monkeypatch.setattr(sys, "stdin", stdin)
        with GloveSession("glove", None).guide(1, 1, "") as guide:
            assert not guide.pressed()
            keys.write(b"\n")
            wait_until(guide.pressed)
            assert not guide.pressed()


def test_the_report_compares_visits_and_survives_a_damaged_one(run, calibrated, wear, tmp_path):
    # The index finger's muscle works while the thumb is asked to bend, which must not count as its range.
    wear(held(1.5, spread=20), held(1.5, bent=20), held(15))
    assert "Thumb flexion     0° to 20°" in run("visit", "--seconds", 3, "--note", "<b>after</b> surgery")
    wear(held(1.5), held(1.5, bent=50), held(1))
    run("visit", "--seconds", 3, status=1)
    Visit(calibration="", seconds=1, spans={}).add_to(GloveSession("glove", None).records)
    run("report", tmp_path / "hand.html")
    page = (tmp_path / "hand.html").read_text()
    assert "<td>0° to 20°</td>" + "<td>0° to 0°</td>" * 5 in page
    assert "<td>0° to 50°*</td>" in page and "Change in range</th><td>+30°</td>" in page
    assert "&lt;b&gt;after" in page and "Left out: visit-" in page and str(tmp_path) not in page


def test_records_follow_a_renamed_profile_but_no_export_or_copy(run, calibrated, wear, tmp_path):
    wear(held(9))
    run("visit", "--seconds", 1, "--note", "in confidence")
    run("wise", status=1)
    assert [name[:16] for name in bundle.gather(store.require("glove")).files] == ["hand/calibration"]
    bundle.rename(store.require("glove"), "ann", lambda path: None)
    assert invoke(["glove", "report", str(tmp_path / "hand.html"), "-p", "ann"]) == 0
    assert "in confidence" in (tmp_path / "hand.html").read_text()


def test_a_finger_that_outgrows_its_calibration_has_not_lost_range(run, calibrated, wear, tmp_path):
    for bent in (40, 65):
        wear(held(1.5), held(1.5, bent=bent), held(15))
        printed = run("visit", "--seconds", 3)
    assert "Thumb flexion     beyond its calibration" in printed
    run("report", tmp_path / "hand.html")
    page = (tmp_path / "hand.html").read_text()
    assert "<td>beyond its calibration</td>" in page and "Change in range</th><td>–</td>" in page


def test_the_demo_measures_its_hand_and_leaves_only_its_report(capsys, tmp_path):
    assert invoke(["glove", "demo", "--headless", "--report", str(tmp_path / "demo.html")]) == 0
    lines = capsys.readouterr().out.partition("Measured\n")[2].splitlines()[:6]
    for *_, true, measured in (line.replace("°", "").split() for line in lines):
        assert float(measured) == pytest.approx(float(true), abs=2)
    assert len(lines) == 6 and "Change in range" in (tmp_path / "demo.html").read_text()
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["demo.html"]
