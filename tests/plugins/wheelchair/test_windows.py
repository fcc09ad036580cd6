"""The display, and the arena with keys in place of shoulders."""

from unittest.mock import Mock

import pytest
from PySide6.QtCore import Qt

from emgd.ui import Surroundings
from emgd_wheelchair.settings import WheelchairSettings
from emgd_wheelchair.window.arena import REPEAT_MS
from emgd_wheelchair.window.display import Display
from emgd_wheelchair.window.practice import Practice


@pytest.fixture(scope="session")
def qapp_args():
    return ["emgd", "-platform", "offscreen"]


def test_both_outlasts_a_repeating_key_and_ends_when_either_is_let_go(qtbot, monkeypatch):
    window, held = Practice(WheelchairSettings()), []
    qtbot.addWidget(window)
    monkeypatch.setattr("emgd_wheelchair.window.practice.TOGETHER_S", float("inf"))
    monkeypatch.setattr(window.pilot, "sense", lambda now, reading: held.append(reading.held))
    qtbot.keyPress(window, Qt.Key.Key_Z)
    qtbot.keyPress(window, Qt.Key.Key_M)
    held.clear()
    for _ in range(3):
        qtbot.keyRelease(window, Qt.Key.Key_M)
        qtbot.keyPress(window, Qt.Key.Key_M)
        qtbot.wait(REPEAT_MS)
    assert set(held) == {"both"}
    qtbot.keyRelease(window, Qt.Key.Key_M)
    qtbot.waitUntil(lambda: held[-1] is None, timeout=20_000)
    window._frames.stop()


@pytest.mark.parametrize(
    ("state", "seen", "wakes"), [("pressed", False, 1), ("ready", False, 0), ("pressed", True, 0)]
)
def test_a_contraction_wakes_a_dark_screen_without_which_the_chair_cannot_arm(qtbot, state, seen, wakes):
    qtbot.addWidget(display := Display("wheelchair"))
    display.stay_in_sight, display.wake_screen = Mock(return_value=seen), Mock()
    display._hear("status", {"sites": {"left": {"state": state, "fault": None}}})
    display._beat()
    assert display.wake_screen.call_count == wakes


@pytest.mark.parametrize("state", ["disarmed", "armed"])
def test_the_display_keeps_off_the_editor_but_a_driver_always_has_all_of_it(qtbot, state):
    qtbot.addWidget(display := Display("wheelchair"))
    view = {"state": state, "corner": "top right", "arena": None, "message": "", "mode": "", "rhythm": []}
    view |= {"directions": [], "lit": None, "scans": False, "at": 1.0}

    def place_beside(*editor):
        display.surroundings = lambda: Surroundings(own=editor)
        display._beat()
        display._hear("output:wheelchair", view)
        display._panel.repaint()
        return display.geometry()

    usual = place_beside()
    moved = place_beside(usual.getRect())
    assert moved.size() == usual.size() and not moved.intersects(usual)
    crowded = place_beside((0, 30, 5000, 5000))
    assert crowded == usual if state == "armed" else crowded.bottom() < 30
    assert place_beside() == usual
