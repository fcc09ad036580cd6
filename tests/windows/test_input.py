"""Keys and clicks through the real SendInput, into a window of the test's own."""

from contextlib import closing

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPlainTextEdit

from emgd.desktop import OWN_INPUT
from emgd.testing import Host
from emgd_button import windows
from emgd_desktop.keyboard import Keyboard
from emgd_desktop.mouse import Mouse


class Page(QPlainTextEdit):
    def __init__(self):
        super().__init__()
        self.clicks, self.turns = [], []

    def mousePressEvent(self, event):
        self.clicks.append((event.button(), event.globalPosition().toPoint()))

    def wheelEvent(self, event):
        self.turns.append(event.angleDelta().toTuple())


@pytest.fixture
def page(qtbot):
    qtbot.addWidget(page := Page())
    with qtbot.waitActive(page):
        page.show()
        page.activateWindow()
    return page


@pytest.fixture
def opened(tmp_path):
    def open_one(kind):
        (output := Host(tmp_path).make(kind)).open()
        return closing(output)

    return open_one


def test_text_keys_and_chords_arrive(page, opened, qtbot):
    with opened(Keyboard) as keyboard:
        keyboard.type("gone")
        keyboard.press("ctrl+a")
        keyboard.type("Zoë\nあ")
        for key in ("left", "@"):
            keyboard.press(key)
        qtbot.waitUntil(lambda: page.toPlainText() == "Zoë\n@あ")
        keyboard.type("😀")  # apart, since Qt puts such a character ahead of keys that are still queued
        qtbot.waitUntil(lambda: page.toPlainText() == "Zoë\n@😀あ")


def test_a_click_lands_on_its_pixel_and_the_wheel_turns_the_right_way(page, opened, qtbot):
    place = page.mapToGlobal(page.rect().center())
    with opened(Mouse) as mouse:
        mouse.point_at(place.x(), place.y())
        mouse.click()
        mouse.scroll(1, 0)
        qtbot.waitUntil(lambda: len(page.turns) == 1)
    assert page.clicks == [(Qt.MouseButton.LeftButton, place)] and page.turns == [(0, -120)]


def test_emgd_s_own_typing_is_never_a_button(page, opened, qtbot, monkeypatch):
    reports, changes = [], windows.changes
    monkeypatch.setattr(windows, "changes", lambda report: reports.append(report) or changes(report))
    with closing(windows.WindowsKey(0x20)) as space, opened(Keyboard) as keyboard:
        space.look()
        keyboard.press("space")
        qtbot.waitUntil(lambda: sum(OWN_INPUT.to_bytes(4, "little") in report for report in reports) == 2)
        assert not space.was_down()
