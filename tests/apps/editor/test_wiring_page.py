"""The wheelchair's wiring check by mouse, with a motor controller on a pseudo-terminal."""

import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog

from emgd_wheelchair import attended
from tests.plugins.wheelchair import rig
from tests.support.editor import control, press, run, turn_to, until, words
from tests.support.simulated_profile import simulated_profile

PLACE = ("outputs", "wheelchair")


@pytest.fixture
def window(editor, monkeypatch):
    monkeypatch.setattr("emgd_wheelchair.page.DEAF_S", 0)
    monkeypatch.setattr(attended, "UNWATCHED_S", 60)
    window = editor(profile=simulated_profile("wheelchair", 2))
    turn_to(window, "Wheelchair")
    return window


@pytest.fixture
def chair(window, tmp_path, monkeypatch):
    """`powers` is all that its motors have done."""
    chair = rig.controller("roboteq", tmp_path)
    chair.powers, passing = [], chair.run
    chair.run = lambda seconds: (passing(seconds), chair.powers.append(tuple(chair.motors)))
    monkeypatch.setattr(attended, "RealClock", lambda: rig.SharedClock(chair))
    window.session.document.set(PLACE, {"port": chair.port, "protocol": "roboteq", "speed": 1})
    run(window)
    yield chair
    window.bench.page.leave()
    chair.terminal.unplug()


def answer(window, *answers):
    page = window.bench.page.page
    for each in answers:
        until(window, lambda: page.check.question)
        press(window, each)


def finish(window):
    until(window, lambda: not window.bench.page.page.check)
    return words(window)


MOTORS = ("Yes", "Ready: go", "Right back", "Ready: go", "Left forward", "Ready: go")


@pytest.mark.parametrize("stops", ["Yes", "No"])
def test_the_wiring_is_written_only_if_the_chair_stops_by_itself(window, chair, stops):
    press(window, "Start the wiring check")
    answer(window, *MOTORS, stops)
    assert ("The check passed" if stops == "Yes" else "do not drive") in finish(window)
    motors = window.session.document.table(*PLACE).get("motors")
    assert motors == (["right reversed", "left"] if stops == "Yes" else None)
    assert 0 < max(max(map(abs, each)) for each in chair.powers) <= 0.151


def test_nothing_is_sent_until_the_wheels_are_off_the_ground_and_emgd_is_stopped(window, chair, monkeypatch):
    with monkeypatch.context() as running:
        running.setattr(type(window.bench.page), "status", {"state": "running"})
        press(window, "Start the wiring check")
    assert "emgd is running" in words(window).lower()
    press(window, "Start the wiring check")
    answer(window, "No")
    assert "on blocks" in finish(window) and not chair.powers


@pytest.mark.parametrize("how", ["button", "held", "escape", "dialog", "leaving", "frozen"])
def test_turning_wheels_are_stopped(window, chair, monkeypatch, qtbot, how):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    turning, passing, page = threading.Event(), chair.run, window.bench.page.page

    def keep_turning(seconds):
        passing(seconds)
        if chair.moving and not turning.is_set():
            if how == "frozen":
                monkeypatch.setattr(attended, "UNWATCHED_S", -1)
            stopped = page.check._stopped
            turning.set()
            stopped.wait(0 if how == "frozen" else 30)

    chair.run = keep_turning
    press(window, "Start the wiring check")
    answer(window, "Yes", "Ready: go")
    until(window, turning.is_set)
    dialog = QDialog(window, modal=True)
    {
        "button": lambda: press(window, "Stop (Esc)"),
        "held": lambda: QTest.mousePress(control(window, "Stop (Esc)"), Qt.MouseButton.LeftButton),
        "escape": lambda: QTest.keyClick(window, Qt.Key.Key_Escape),
        "dialog": lambda: (dialog.show(), window.tick(), dialog.close()),
        "leaving": page.leave,
        "frozen": lambda: None,
    }[how]()
    assert how == "frozen" or not page.check
    assert "was stopped" in finish(window)
    chair.run(0.02)
    assert not chair.moving and sum(map(any, chair.powers)) <= 2


@pytest.mark.parametrize("presses_stop", [True, False])
def test_a_bridge_passes_only_if_its_stop_switch_works(window, tmp_path, monkeypatch, presses_stop):
    page, closed = window.bench.page.page, []
    with rig.Bridge(tmp_path) as bridge:
        passing = bridge.run
        bridge.run = lambda seconds: (passing(seconds), closed.extend(bridge.closed))
        monkeypatch.setattr(attended, "RealClock", lambda: rig.SharedClock(bridge))
        order = ["reverse", "forward", "right", "left"]  # the check must not go by what is written
        window.session.document.set(PLACE, {"port": bridge.port, "protocol": "bridge", "pins": order})
        run(window)
        press(window, "Start the wiring check")
        answer(window, "Yes")
        seen = ["left", "forward", "right", "reverse"]
        for direction in seen:
            answer(window, "Ready: go", direction.capitalize())
        answer(window, "Ready: go", "Yes")
        until(window, lambda: page.check.question)
        bridge.set_pin(rig.STOP_PIN, int(presses_stop))
        answer(window, "Ready: go")
        assert ("normally-closed" if presses_stop else "did not see the stop switch") in finish(window)
        assert not bridge.moving and list(dict.fromkeys(closed)) == list(rig.PINS.values())
    assert window.session.document.table(*PLACE)["pins"] == (seen if presses_stop else order)


def test_a_check_does_not_pass_on_to_another_profile(window, asked, tmp_path):
    (other := tmp_path / "other.toml").write_text(window.session.document.text, encoding="utf-8")
    press(window, "Start the wiring check")
    answer(window, "Yes")
    assert window.file_actions.open(other)
    run(window)
    assert not window.bench.page.page.check and "was stopped" in words(window)


def test_the_simulated_chair_is_a_rehearsal(window, monkeypatch):
    monkeypatch.setattr(attended.RealClock, "sleep", lambda self, seconds: None)
    press(window, "Start the wiring check")
    answer(window, *MOTORS, "Yes")
    assert "rehearsal is over" in finish(window) and "motors" not in window.session.document.table(*PLACE)
