"""The list of windows, under a real window manager and a real compositor."""

import json
import sys
from contextlib import closing
from typing import get_args

import pytest

from emgd import EmgdError
from emgd.desktop import Change, Desktop, Window, Wire, connect
from emgd.system.desktop import macos
from tests.support.background import running
from tests.support.overlay import window_manager
from tests.support.programs import choose, focused, open_window, windows
from tests.support.wayland import sway
from tests.support.witness import wait_until
from tests.support.x11 import xvfb

TWO_WINDOWS = """
from PySide6.QtWidgets import QApplication, QLabel
app = QApplication([])
labels = [QLabel(windowTitle=title, visible=True) for title in ("One", "Zwölf")]
app.exec()
"""


@pytest.fixture(scope="module")
def display():
    with xvfb() as display, window_manager(display):
        yield display


@pytest.fixture
def server(display, monkeypatch):
    monkeypatch.setenv("DISPLAY", display.name)
    with display.connect() as server:
        yield server
    wait_until(lambda: not windows())


def test_any_of_seven_windows_takes_four_presses_and_the_rest_six(server, make):
    titles = [f"Brief {number} – ü" for number in range(9)]
    for title in titles:
        open_window(server, title)
    open_window(server, "A panel", kind="DOCK")
    rig = make()
    choose(rig, "Programs", "More windows", titles[0])
    wait_until(lambda: focused() == titles[0])
    assert rig.presses == 6 and list(windows()) == [titles[0], *titles[:0:-1]]
    for title in titles[4:]:
        rig.presses = 0
        choose(rig, "Programs", title)
        wait_until(lambda title=title: focused() == title)
        assert rig.presses == 4 and rig.view["page"]["name"] == "letters"


def test_a_window_is_maximised_restored_minimised_and_fetched_back(server, make):
    open_window(server, "Letter")
    rig, before = make(), windows()["Letter"].place
    choose(rig, "Programs", "Maximise")
    wait_until(lambda: windows()["Letter"].place == (0, 0, 1366, 768))
    choose(rig, "Programs", "Restore")
    wait_until(lambda: windows()["Letter"].place == before)
    choose(rig, "Programs", "Minimise")
    wait_until(lambda: windows()["Letter"].hidden and not focused())
    choose(rig, "Programs", "Letter")
    wait_until(lambda: focused() == "Letter")


def test_closing_asks_first_and_then_only_asks_the_program(server, make):
    open_window(server, "Letter")
    rig = make()
    for row in (0, 1):  # stray presses take whatever is lit first
        choose(rig, "Programs", "Close")
        assert rig.view["page"]["title"] == "Close Letter?"
        rig.pick(row)
        if row:
            rig.pick(0)
        assert rig.view["page"]["name"] == "letters"
    choose(rig, "Programs")
    assert not server.pending_events()
    choose(rig, "Close", "Close it")
    wait_until(server.pending_events)
    assert server.next_event().data[1][0] == server.intern_atom("WM_DELETE_WINDOW") and "Letter" in windows()


def test_a_window_that_has_gone_is_told_of(server, make):
    gone, rig = open_window(server, "Gone"), make()
    open_window(server, "Letter")
    choose(rig, "Programs")
    gone.destroy()
    server.sync()
    wait_until(lambda: "Gone" not in windows())
    choose(rig, "Gone")
    wait_until(lambda: rig.host.notices == ["That window has gone"])


@pytest.mark.parametrize(
    ("program", "label", "key"),
    [
        ("firefox-esr", "Go back", "alt+left"),
        ("vlc", "Play or pause", "play_pause"),
        ("Mousepad", "Paste", "ctrl+v"),
    ],
)
def test_the_first_key_suits_the_program_that_has_the_focus(server, make, program, label, key):
    open_window(server, "Any title", program)
    rig = make()
    choose(rig, "Programs")
    assert rig.labels()[0] == label
    choose(rig, label)
    assert rig.presses == 4 and rig.sent == [("keyboard.press", {"key": key})]


def test_sway_lists_activates_and_closes_native_windows(monkeypatch):
    with sway() as session:
        session.enter(monkeypatch)
        with closing(Wire()) as wire:
            assert wire.offered("zwlr_foreign_toplevel_manager_v1")
        with closing(connect()) as desktop, running([sys.executable, "-c", TWO_WINDOWS]):
            wait_until(lambda: len(list(desktop.windows())) == 2 and next(desktop.windows()).focused)
            front, back = desktop.windows()
            assert {front.title, back.title} == {"One", "Zwölf"}
            desktop.change(back, "activate")
            wait_until(lambda: focused() == back.title)
            desktop.change(back, "close")
            wait_until(lambda: [window.title for window in desktop.windows()] == [front.title])


def test_with_no_desktop_there_is_an_error_and_the_keys_remain(make):
    with pytest.raises(EmgdError, match="does not answer"):
        connect()
    rig = make()
    choose(rig, "Programs", "Next window")
    assert rig.sent == [("keyboard.press", {"key": "alt+tab"})]


def test_macos_is_given_titles_only_as_arguments(tmp_path, monkeypatch):
    """Against a stand-in for osascript."""
    title = '-e "); quit'
    listed = [["Finder", "Safari"], [7, 9], [False, True], [[], [title]], [[], ["AXStandardWindow"]]]
    listed += [[[], [[1, 2]]], [[], [[30, 40]]]]
    (program := tmp_path / "osascript").write_text(
        f"#!{sys.executable}\nimport json, sys\njson.dump(sys.argv[4:], open({str(tmp_path / 'asked')!r}, 'w'))\n"
        f"print({json.dumps(listed)!r})"
    )
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    desktop = macos.MacOS()
    assert isinstance(desktop, Desktop) and set(desktop.changes) < set(get_args(Change))
    [window] = desktop.windows()
    assert window == Window(id=0, title=title, program="Safari", pid=9, place=(1, 2, 30, 40), focused=True)
    desktop.change(window, "close")
    script, *arguments = json.loads((tmp_path / "asked").read_text())
    assert title not in script and arguments == ["9", "close", json.dumps(title)]
