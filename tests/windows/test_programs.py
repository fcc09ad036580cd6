"""Windows and programs, with the real Notepad, and a floating window that is covered."""

import subprocess
import sys
from contextlib import closing

from emgd.desktop import connect
from emgd_programs.installed import installed, launch
from tests.support.programs import focused, windows
from tests.support.witness import wait_until

FLOATING = """
import sys
from emgd.ui import floating_application
app = floating_application()
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QRegion
from PySide6.QtWidgets import QWidget
from emgd.ui import Dock, FloatingWindow

def settle():
    from PySide6.QtTest import QTest
    QTest.qWait(300)

window = FloatingWindow()
window.setGeometry(100, 100, 400, 200)
window.show()
settle()
assert window.stay_in_sight(), "alone"

cover = QWidget(None, Qt.WindowType.WindowStaysOnTopHint | Qt.WindowType.FramelessWindowHint)
cover.setGeometry(50, 50, 600, 400)
cover.show()
cover.raise_()
settle()
assert not window.stay_in_sight(), "covered"
assert window.stay_in_sight(), "it comes back"
cover.setMask(QRegion(0, 0, 90, 90))
cover.raise_()
assert window.stay_in_sight(), "one corner is covered"
window.wake_screen()

dock, screen = Dock(), app.primaryScreen()
before = dock.free(screen)
dock.reserve(QRect(before.left(), before.bottom() - 199, before.width(), 200))
settle()
assert dock.free(screen) == before, "its own band is free for it"
dock.reserve(None)
"""


def change(title, wish):
    with closing(connect()) as desktop:
        desktop.change(windows()[title], wish)


def test_notepad_is_listed_fetched_sized_and_closed(tmp_path):
    titles = []
    for name in ("één.txt", "two.txt"):
        (tmp_path / name).touch()
        subprocess.Popen(["notepad", tmp_path / name])
        titles += wait_until(lambda name=name: [title for title in windows() if name in title])
    assert windows()[titles[0]].program.lower() == "notepad"
    for title in titles:
        change(title, "activate")
        wait_until(lambda title=title: focused() == title)
    change(titles[0], "maximise")
    wait_until(lambda: windows()[titles[0]].maximised)
    change(titles[0], "minimise")
    wait_until(lambda: windows()[titles[0]].hidden)
    change(titles[0], "activate")
    wait_until(lambda: focused() == titles[0] and not windows()[titles[0]].hidden)
    for title in titles:
        change(title, "close")
        wait_until(lambda title=title: title not in windows())


def test_a_shortcut_of_the_start_menu_is_listed_and_started(tmp_path, monkeypatch):
    from comtypes.client import CreateObject

    (folder := tmp_path / "Microsoft/Windows/Start Menu/Programs").mkdir(parents=True)
    for name in ("Notepad", "Uninstall Notepad"):
        link = CreateObject("WScript.Shell", dynamic=True).CreateShortcut(str(folder / f"{name}.lnk"))
        link.TargetPath = r"C:\Windows\notepad.exe"
        link.Arguments = f'"{tmp_path / "launched.txt"}"'  # a title that no other Notepad has
        link.Save()
    (tmp_path / "launched.txt").touch()
    monkeypatch.setenv("APPDATA", str(tmp_path))
    programs, before = {program.name: program for program in installed()}, set(windows())
    assert "Uninstall Notepad" not in programs
    launch(programs["Notepad"])
    [title] = wait_until(lambda: set(windows()) - before)
    change(title, "close")


def test_a_floating_window_knows_when_it_is_covered_and_comes_back():
    done = subprocess.run([sys.executable, "-c", FLOATING], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
