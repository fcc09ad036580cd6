"""The glove by mouse, on the simulator."""

import time

from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QTabBar

from emgd_glove.assessment.wise import WiseTest
from emgd_glove.estimation.model import Model
from tests.support.editor import QuickDevice, control, fill, pick, press, run, turn_to, until, words
from tests.support.simulated_profile import simulated_profile


def opened(editor):
    window = editor(opener=QuickDevice(), profile=simulated_profile("glove", 7))
    page = turn_to(window, "Glove").page
    page.calibrating.move_s.setValue(2)
    return window, page


def follow(window, page, done=None):
    def keep_up():  # the simulator's time would outrun the guide's thread
        deadline = time.monotonic() + 0.5
        while page.task and not page.task.readings.empty() and time.monotonic() < deadline:
            time.sleep(0.001)

    until(window, done or (lambda: not page.task), keep_up)


def test_a_hand_is_calibrated_visited_and_reported(editor, monkeypatch):
    window, page = opened(editor)
    window.session.document.set(("interpreters", "hand"), {"thumb_abduction": 0, "middle_abduction": 0})
    run(window)
    assert not page.ready()
    pick(control(window, "Length"), "Short: three angles")
    press(window, "Calibrate")
    follow(window, page, lambda: page.task.shown[2] > 0.4)
    assert window.session.link.holding
    press(window, "Stop")
    assert "What was measured is kept" in words(window) and not window.session.link.holding
    press(window, "Go on with the unfinished one")
    follow(window, page)
    assert page.ready(), words(window)
    assert window.session.document.table("interpreters", "hand")["calibration"].endswith(".toml")

    (tabs := page.findChild(QTabBar)).setCurrentIndex(1)
    fill(control(window, "Note for the report"), "<b>Stiff</b>")
    control(window, "Time for each movement").setValue(8)
    press(window, "Start the visit")
    follow(window, page)
    assert "0° to 63°" in page.results.toPlainText()  # the simulator goes 70% of the way

    monkeypatch.setattr(QDesktopServices, "openUrl", (urls := []).append)
    tabs.setCurrentIndex(3)
    press(window, "Open the report")
    [sheet] = window.session.person.folder("sheets").iterdir()
    assert urls[0].toLocalFile() == sheet.as_posix()
    assert "&lt;b&gt;Stiff" in sheet.read_text(encoding="utf-8")


def test_a_wise_test_waits_for_new_electrodes_and_outlives_their_fault(editor):
    window, page = opened(editor)
    page.findChild(QTabBar).setCurrentIndex(2)
    pick(control(window, "Test"), "Reproducibility: new electrodes for each block")
    pick(control(window, "Fingers"), "Index finger")
    for name, value in (
        ("Blocks", 2),
        ("Trials in a block", 2),
        ("Rest between trials", 0),
        ("Rest between blocks", 0),
    ):
        control(window, name).setValue(value)
    press(window, "Start the test")
    follow(window, page, lambda: page.task.shown[0] == "wait")
    window.session._stream.fault = "it is unplugged"
    run(window)
    assert "it is unplugged. What was measured is kept." in words(window)
    window.session._stream.fault = None
    run(window)
    press(window, "Go on with the unfinished test")
    follow(window, page, lambda: page.task.shown[0] == "wait")
    press(window, "The hand is ready")
    follow(window, page)
    [path] = window.session.document.path.parent.rglob("wise-test-*.toml")
    assert not WiseTest.read(path).steps() and "4 in 2 blocks" in page.results.toPlainText()


def test_bends_are_recorded_and_trained(editor):
    window = editor(opener=QuickDevice(), profile=simulated_profile("bends", 7))
    page = turn_to(window, "Finger bends").page
    fill(control(window, "Channels of the bend sensors"), "3-5")
    press(window, "Record and train")
    assert "on channels of their own" in words(window)
    fill(control(window, "Channels of the bend sensors"), "5-7")
    control(window, "Length").setValue(45)
    press(window, "Record and train")
    until(window, page.cue.isHidden)
    assert page.ready(), words(window)
    document = window.session.document
    model = Model.read(document.path.parent / document.table("interpreters", "hand")["model"])
    assert (model.emg, len(model.sensors)) == ([1, 2, 3], 3)
